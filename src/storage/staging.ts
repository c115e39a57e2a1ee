import { EXTRA_PREFIX, type KeyValueStore, type StorageKey } from "./durable/kv.ts";
import { MARKER_KEY } from "./format-1/keys.ts";

/**
 * A graph that takes many commits to build must not be seen until it is whole. It is built in the same storage, but
 * with its marker and root records under other keys. All else is found from those, so an ordinary store finds no graph.
 * Moving them into place publishes it, in one small step.
 */

const STAGED_MARKER_KEY = `${EXTRA_PREFIX}staged`;
/** The root records are the stored keys below this. Their numbers are few, and are staged this much higher. */
const ROOT_SPACE_END = 2 ** 40;
const STAGED_OFFSET = 2 ** 16;
const KEYS_PER_PART = 2 ** 32;
const KEYS_PER_LISTING = 64;

/** The storage as the store that builds the graph sees it. That store must not list its keys. */
export function staged(kv: KeyValueStore): KeyValueStore {
  return {
    get: (key) => kv.get(stagedKey(key)),
    getMany: (keys) =>
      Array.from(kv.getMany(keys.map(stagedKey) as number[]), ([key, value]) => [publishedKey(key), value]),
    put: (key, value) => kv.put(stagedKey(key), value),
    delete: (key) => kv.delete(stagedKey(key)),
    keysAfter: (key, limit) => kv.keysAfter(key, limit),
    list: (options) => kv.list(options),
    transactionSync: (work) => kv.transactionSync(work),
  };
}

/** Both stores must then forget what they know. */
export function publishStaged(kv: KeyValueStore): void {
  const move = (from: StorageKey, to: StorageKey): void => {
    kv.put(to, kv.get(from) as Uint8Array);
    kv.delete(from);
  };
  kv.transactionSync(() => {
    const roots = kv.keysAfter(-1, KEYS_PER_LISTING).filter((key) => publishedKey(key) !== key);
    for (const key of roots) move(key, publishedKey(key));
    move(STAGED_MARKER_KEY, MARKER_KEY);
  });
}

function stagedKey(key: StorageKey): StorageKey {
  if (typeof key === "string") return key === MARKER_KEY ? STAGED_MARKER_KEY : key;
  return key < ROOT_SPACE_END ? key + STAGED_OFFSET : key;
}

function publishedKey(key: number): number {
  return key < ROOT_SPACE_END && key % KEYS_PER_PART >= STAGED_OFFSET ? key - STAGED_OFFSET : key;
}

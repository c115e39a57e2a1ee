import { unpack } from "../codec/msgpack.ts";
import { DamageError } from "../damage.ts";
import type { Counters, KeyValueStore } from "../durable/kv.ts";
import { joined, type Records } from "../durable/records.ts";

/**
 * Format 1 kept its catalogue here. Later formats keep a marker under the same key, which makes format 1's code refuse.
 */
export const MARKER_KEY = "catalog";

/** In the order of format 1's space ids, which its journal records use. */
const PAGE_PREFIXES = ["n", "e", "np", "ep", "ao", "ai", "h", "v", "ni", "ei", "t"] as const;
export type PagePrefix = (typeof PAGE_PREFIXES)[number];

const SPACE_COUNT = 16;
const JOURNAL_PREFIX = "j/";
/** A value of exactly this length continues under `KEY+1`, then `KEY+2`. */
const PART_BYTES = 1_000_000;
/** Listing loads the values too. */
const KEYS_PER_LISTING = 8;

export function oldKey(prefix: PagePrefix, number: number): string {
  return `${prefix}/${number.toString(16).padStart(7, "0")}`;
}

export function isOldPageKey(key: string): boolean {
  return PAGE_PREFIXES.some((prefix) => key.startsWith(`${prefix}/`));
}

function partKey(key: string, part: number): string {
  return part === 0 ? key : `${key}+${part}`;
}

export function* textKeys(kv: KeyValueStore, prefix: string, counters: Counters): Generator<string> {
  let keys = kv.list({ prefix, limit: KEYS_PER_LISTING });
  for (; keys.length > 0; keys = kv.list({ prefix, startAfter: keys.at(-1), limit: KEYS_PER_LISTING })) {
    counters.storageReads += keys.length;
    yield* keys;
  }
}

/** The text keys of format 1, whose values have no checksums. */
export class OldRecords {
  readonly #records: Records;
  readonly #kv: KeyValueStore;

  constructor(records: Records) {
    this.#records = records;
    this.#kv = records.kv;
  }

  read(key: string, counters: Counters): Uint8Array | null {
    const parts = this.#parts(key, counters);
    if (parts.at(-1)?.length === PART_BYTES)
      throw new DamageError(this.#records.graphName, `The record ${key} is cut short`);
    return parts.length === 0 ? null : joined(parts);
  }

  /** Null deletes the record. */
  write(key: string, bytes: Uint8Array | null, counters: Counters): void {
    const parts = bytes === null ? 0 : Math.floor(bytes.length / PART_BYTES) + 1;
    const mostParts = Math.max(parts, this.#parts(key, counters).length);
    for (let part = 0; part < mostParts; part++) {
      counters.storageWrites++;
      if (bytes === null || part >= parts) this.#kv.delete(partKey(key, part));
      else this.#kv.put(partKey(key, part), new Uint8Array(bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES)));
    }
  }

  /** The numbers of the pages that have a key. */
  *numbers(prefix: PagePrefix, counters: Counters): Generator<number> {
    for (const key of textKeys(this.#kv, `${prefix}/`, counters)) {
      if (!key.includes("+")) yield Number.parseInt(key.slice(prefix.length + 1), 16);
    }
  }

  /** Undoes a transaction that format 1's code left unfinished. A record's key is `j/COMMIT/N`. */
  recover(commit: number, counters: Counters): void {
    for (const record of [...textKeys(this.#kv, JOURNAL_PREFIX, counters)].filter((key) => !key.includes("+"))) {
      const isCommitted = Number(record.split("/")[1]) <= commit;
      const images = isCommitted
        ? []
        : unpack<[number, Uint8Array | null][]>(this.read(record, counters) as Uint8Array);
      this.#records.atomically(() => {
        for (const [page, image] of images) {
          this.write(oldKey(PAGE_PREFIXES[page % SPACE_COUNT], Math.floor(page / SPACE_COUNT)), image, counters);
        }
        this.write(record, null, counters);
      });
    }
  }

  /** Deletes up to so many keys of pages, and gives whether that was all of them. */
  sweep(most: number, counters: Counters): boolean {
    const all = PAGE_PREFIXES.values().flatMap((prefix) => textKeys(this.#kv, `${prefix}/`, counters));
    const keys = [...all.take(most)];
    this.#records.atomically(() => {
      for (const key of keys) this.#kv.delete(key);
    });
    counters.storageWrites += keys.length;
    return keys.length < most;
  }

  #parts(key: string, counters: Counters): Uint8Array[] {
    const parts: Uint8Array[] = [];
    do {
      counters.storageReads++;
      const part = this.#kv.get(partKey(key, parts.length));
      if (part === undefined) break;
      parts.push(part);
    } while (parts[parts.length - 1].length === PART_BYTES);
    return parts;
  }
}

import type { Counters, KeyValueStore } from "./kv.ts";

/** Half of what the platform allows in one value. */
const PART_BYTES = 1_000_000;

function partKey(key: string, part: number): string {
  return part === 0 ? key : `${key}+${part}`;
}

/** The record that a stored key is, or is a part of. */
export function recordKeyOf(storedKey: string): string {
  return storedKey.replace(/\+\d+$/, "");
}

/**
 * Records of any size, with every key counted. A value of exactly `PART_BYTES` continues under the next part's key.
 * A record must be read before it is first replaced, so that parts which it no longer needs are known.
 */
export class Records {
  readonly #kv: KeyValueStore;
  /** The most parts seen under each key that has had several. It never shrinks, so a rollback cannot falsify it. */
  readonly #mostParts = new Map<string, number>();

  constructor(kv: KeyValueStore) {
    this.#kv = kv;
  }

  read(key: string, counters: Counters): Uint8Array | null {
    counters.storageReads++;
    const first = this.#kv.get(key);
    if (first === undefined) return null;
    return first.length === PART_BYTES ? this.#readParts(key, first, counters) : first;
  }

  /** Null deletes the record. */
  write(key: string, bytes: Uint8Array | null, counters: Counters): void {
    const parts = bytes === null ? 0 : Math.floor(bytes.length / PART_BYTES) + 1;
    const mostParts = this.#noteParts(key, parts);
    for (let part = 0; part < mostParts; part++) {
      counters.storageWrites++;
      if (bytes === null || part >= parts) this.#kv.delete(partKey(key, part));
      else this.#kv.put(partKey(key, part), bytes.slice(part * PART_BYTES, (part + 1) * PART_BYTES));
    }
  }

  /** Stored keys in order, a few at a time because listing loads their values too. */
  *keys(prefix: string, counters: Counters): Generator<string> {
    let startAfter: string | undefined;
    do {
      const keys = Array.from(this.#kv.list({ prefix, startAfter, limit: 8 }), ([key]) => key);
      counters.storageReads += keys.length;
      yield* keys;
      startAfter = keys.at(-1);
    } while (startAfter !== undefined);
  }

  atomically<T>(work: () => T): T {
    return this.#kv.transactionSync(work);
  }

  #readParts(key: string, first: Uint8Array, counters: Counters): Uint8Array {
    const parts = [first];
    while (parts[parts.length - 1].length === PART_BYTES) {
      counters.storageReads++;
      const part = this.#kv.get(partKey(key, parts.length));
      if (part === undefined) throw new Error(`Part ${parts.length} of the record ${key} is missing`);
      parts.push(part);
    }
    this.#noteParts(key, parts.length);
    const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    for (const [index, part] of parts.entries()) whole.set(part, index * PART_BYTES);
    return whole;
  }

  #noteParts(key: string, parts: number): number {
    const most = Math.max(parts, this.#mostParts.get(key) ?? 1);
    if (most > 1) this.#mostParts.set(key, most);
    return most;
  }
}

import { viewOf } from "../codec/msgpack.ts";
import { DamageError, missingRecord } from "../damage.ts";
import { describeKey, keyOf, numberOf, spaceIdOf } from "../keys.ts";
import { checksum } from "./checksum.ts";
import type { Counters, KeyValueStore } from "./kv.ts";

/** Half of what the platform allows in one value. */
const PART_BYTES = 1_000_000;
/** The checksum follows the content as a msgpack int 32, so that a stored value is still msgpack. */
const INT_32 = 0xd2;
const TRAILER_BYTES = 5;
const KEYS_PER_LISTING = 4096;

/** Keeps the records of one space side by side in storage, in order of number. */
function storageKey(key: number, part = 0): number {
  return spaceIdOf(key) * 2 ** 40 + part * 2 ** 32 + numberOf(key);
}

/** The record that a stored key is, or is a part of. */
export function recordKeyOf(stored: number): number {
  return keyOf(Math.floor(stored / 2 ** 40), stored % 2 ** 32);
}

/** Supplies the records that a graph being upgraded still has in its earlier format. */
export interface EarlierFormat {
  read(key: number, counters: Counters): Uint8Array | null;
  /** Called when the record is written or deleted. */
  discard(key: number, counters: Counters): void;
}

/**
 * Records of any size, each with a checksum, and with every key counted. A part of exactly `PART_BYTES` continues under
 * the next part's key. A record must be read before it is first replaced, so that parts which it no longer needs are
 * known.
 */
export class Records {
  readonly kv: KeyValueStore;
  /** For errors. */
  graphName: string | null = null;
  earlierFormat: EarlierFormat | null = null;
  /** The most parts seen under each key that has had several. It never shrinks, so a rollback cannot falsify it. */
  readonly #mostParts = new Map<number, number>();

  constructor(kv: KeyValueStore) {
    this.kv = kv;
  }

  read(key: number, counters: Counters): Uint8Array | null {
    counters.storageReads++;
    const first = this.kv.get(storageKey(key));
    return first === undefined ? (this.earlierFormat?.read(key, counters) ?? null) : this.#whole(key, first, counters);
  }

  /** Leaves out a record that is missing, or is still in an earlier format. */
  readMany(keys: readonly number[], counters: Counters): Map<number, Uint8Array> {
    counters.storageReads += keys.length;
    const records = new Map<number, Uint8Array>();
    for (const [stored, first] of this.kv.getMany(keys.map((key) => storageKey(key)))) {
      const key = recordKeyOf(stored);
      records.set(key, this.#whole(key, first, counters));
    }
    return records;
  }

  /** Null deletes the record. */
  write(key: number, bytes: Uint8Array | null, counters: Counters): void {
    const parts = bytes === null ? 0 : Math.floor(bytes.length / PART_BYTES) + 1;
    const mostParts = this.#noteParts(key, parts);
    for (let part = 0; part < mostParts; part++) {
      counters.storageWrites++;
      const stored = storageKey(key, part);
      if (bytes === null || part >= parts) this.kv.delete(stored);
      else this.kv.put(stored, sealed(bytes.subarray(part * PART_BYTES, (part + 1) * PART_BYTES), key + part));
    }
    this.earlierFormat?.discard(key, counters);
  }

  /** Stands for the read that must come before a record is replaced, where its content is of no interest. */
  findParts(key: number, counters: Counters): void {
    let parts = 1;
    while (this.kv.get(storageKey(key, parts - 1))?.length === PART_BYTES + TRAILER_BYTES) parts++;
    counters.storageReads += parts;
    this.#noteParts(key, parts);
  }

  /** The record of each stored key, so a record comes once for each of its parts. */
  *keys(counters: Counters): Generator<number> {
    let stored = this.kv.keysAfter(-1, KEYS_PER_LISTING);
    for (; stored.length > 0; stored = this.kv.keysAfter(stored[stored.length - 1], KEYS_PER_LISTING)) {
      counters.storageReads += stored.length;
      yield* stored.map(recordKeyOf);
    }
  }

  /** Its record number 0 is the last to go. */
  deleteSpace(spaceId: number, counters: Counters): void {
    const first = storageKey(keyOf(spaceId, 0));
    for (;;) {
      const stored = this.kv.keysAfter(first, KEYS_PER_LISTING).filter((key) => key < first + 2 ** 40);
      for (const key of stored.length > 0 ? stored : [first]) this.kv.delete(key);
      counters.storageWrites += stored.length || 1;
      if (stored.length === 0) return;
    }
  }

  atomically<T>(work: () => T): T {
    return this.kv.transactionSync(work);
  }

  /** For a record that must exist. */
  require(key: number, counters: Counters): Uint8Array {
    const bytes = this.read(key, counters);
    if (bytes === null) throw missingRecord(this.graphName, key);
    return bytes;
  }

  #whole(key: number, first: Uint8Array, counters: Counters): Uint8Array {
    const parts = [this.#verified(key, 0, first)];
    while (parts[parts.length - 1].length === PART_BYTES) {
      counters.storageReads++;
      const part = this.kv.get(storageKey(key, parts.length));
      if (part === undefined) throw missingRecord(this.graphName, key);
      parts.push(this.#verified(key, parts.length, part));
    }
    if (parts.length > 1) this.#noteParts(key, parts.length);
    return joined(parts);
  }

  #verified(key: number, part: number, value: Uint8Array): Uint8Array {
    const length = value.length - TRAILER_BYTES;
    const view = viewOf(value);
    if (value[length] !== INT_32 || view.getInt32(length + 1) !== checksum(view, length, key + part)) {
      throw new DamageError(this.graphName, `The record ${describeKey(key)} fails its checksum`);
    }
    return value.subarray(0, length);
  }

  #noteParts(key: number, parts: number): number {
    const most = Math.max(parts, this.#mostParts.get(key) ?? 1);
    if (most > 1) this.#mostParts.set(key, most);
    return most;
  }
}

/** The seed comes from the key, so that a sound value under the wrong key fails too. */
function sealed(content: Uint8Array, seed: number): Uint8Array {
  const value = new Uint8Array(content.length + TRAILER_BYTES);
  const view = new DataView(value.buffer);
  value.set(content);
  value[content.length] = INT_32;
  view.setInt32(content.length + 1, checksum(view, content.length, seed));
  return value;
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  for (const [index, part] of parts.entries()) whole.set(part, index * parts[0].length);
  return whole;
}

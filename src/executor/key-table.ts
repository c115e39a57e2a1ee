import type { Budget } from "../common/budget.ts";
import { hashText, mix } from "../storage/hash.ts";
import type { GroupKey } from "../values/hash.ts";

/** A Map is quick to make, and knows the hash of a string that it has met. But a large one misses the cache often. */
const MOST_IN_MAP = 16_384;
const MOST_FILL = 0.7;
const CHUNK_SHIFT = 12;
const CHUNK_KEYS = 1 << CHUNK_SHIFT;

export const NO_KEY = -1;

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

/** Equal keys have equal hashes, and different seeds give unrelated ones. */
export function hashKey(key: GroupKey, seed: number): number {
  if (typeof key === "string") return hashText(key, seed);
  if (typeof key !== "number" || Number.isNaN(key)) return hashText(String(key), seed);
  if ((key | 0) === key) return mix(key ^ Math.imul(seed, 0x9e3779b1));
  float[0] = key;
  return mix(mix(floatWords[0] ^ seed) ^ floatWords[1]);
}

/**
 * Numbers different keys from 0, in the order in which they are added. A large table uses open addressing, with each
 * key's hash beside its number, so that a search reads one place in memory and then only the key that it wants.
 */
export class KeyTable {
  size = 0;
  readonly #budget: Budget;
  #map: Map<GroupKey, number> | null = new Map();
  /** Two words for each place: a hash, and one more than a key's number. Both are 0 in a free place. */
  #places: Int32Array | null = null;
  readonly #keys: GroupKey[][] = [];
  /** Of the last search, which `add` follows. */
  #hash = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  find(key: GroupKey): number {
    if (this.#map !== null) return this.#map.get(key) ?? NO_KEY;
    const places = this.#places as Int32Array;
    const mask = places.length - 2;
    const hash = hashKey(key, 0);
    this.#hash = hash;
    for (let at = (hash << 1) & mask, probes = 0; ; at = (at + 2) & mask, probes++) {
      const number = places[at + 1] - 1;
      if (number === NO_KEY || (places[at] === hash && isSameKey(this.#keyAt(number), key))) {
        // Keys that were chosen to collide pay for it.
        this.#budget.step(1 + (probes >> 3));
        return number;
      }
    }
  }

  /** For a key that `find` has just missed. Gives its number. */
  add(key: GroupKey): number {
    if (this.#map === null) this.#append(key, this.#hash);
    else if (this.#map.set(key, this.size++).size > MOST_IN_MAP) this.#leaveMap(this.#map);
    return this.size - 1;
  }

  #keyAt(number: number): GroupKey {
    return this.#keys[number >> CHUNK_SHIFT][number & (CHUNK_KEYS - 1)];
  }

  #leaveMap(map: Map<GroupKey, number>): void {
    this.#map = null;
    this.#places = new Int32Array(8 * MOST_IN_MAP);
    this.size = 0;
    for (const key of map.keys()) this.#append(key, hashKey(key, 0));
  }

  #append(key: GroupKey, hash: number): void {
    if (this.size % CHUNK_KEYS === 0) this.#keys.push([]);
    this.#keys[this.#keys.length - 1].push(key);
    const old = this.#places as Int32Array;
    this.#place(old, hash, ++this.size);
    if (2 * this.size <= old.length * MOST_FILL) return;
    const places = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.#place(places, old[at], old[at + 1]);
    this.#places = places;
  }

  #place(places: Int32Array, hash: number, numberPlusOne: number): void {
    const mask = places.length - 2;
    let at = (hash << 1) & mask;
    let probes = 0;
    for (; places[at + 1] !== 0; probes++) at = (at + 2) & mask;
    this.#budget.step(probes >> 3);
    places[at] = hash;
    places[at + 1] = numberPlusOne;
  }
}

function isSameKey(a: GroupKey, b: GroupKey): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

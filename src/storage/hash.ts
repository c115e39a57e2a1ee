import { groupKey } from "../values/hash.ts";
import { kindOf, type ValueKind } from "../values/type-of.ts";
import type { Value } from "../values/value.ts";

/** Hashes stay below this, where the JavaScript engine needs no box for them. */
export const HASH_RANGE = 2 ** 30;

export function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) & (HASH_RANGE - 1);
}

/** FNV-1a over UTF-16 code units, then mixed. Format 1 stored these, so they can never change. */
export function hashText(text: string, seed: number): number {
  let hash = 0x811c9dc5 ^ seed;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mix(hash);
}

export function hashValue(value: Value): number {
  const key = groupKey(value, "iso");
  if (typeof key === "number" && Number.isSafeInteger(key)) return mix(key ^ Math.imul(key / 2 ** 32, 0x9e3779b1));
  return hashText(String(key), 0);
}

/** The kinds that can equal a value of another kind with another hash: text is read as a date or an enum beside one. */
const CONVERTIBLE: ReadonlySet<ValueKind> = new Set([
  "STRING",
  "DATE",
  "TIME",
  "DATETIME",
  "TIMESTAMP",
  "INTERVAL",
  "ENUM",
]);

/** The kinds of value that an index has seen. */
export class ValueFamilies {
  readonly #convertible = new Set<ValueKind>();

  add(value: Value): void {
    const kind = kindOf(value);
    if (CONVERTIBLE.has(kind)) this.#convertible.add(kind);
  }

  /** Whether every value seen that equals this one also hashes like it. */
  hashesFind(value: Value): boolean {
    const kind = kindOf(value);
    if (kind === "STRUCT" || kind === "ARRAY") return false;
    return !CONVERTIBLE.has(kind) || this.#convertible.size === Number(this.#convertible.has(kind));
  }
}

/** Stands for a multiset of tuples, whatever their order, so that two can be compared without keeping either. */
export class MultisetHash {
  #count = 0;
  #sum = 0;

  add(...words: number[]): void {
    this.#count++;
    this.#sum = (this.#sum + words.reduce((hash, word) => mix(Math.imul(hash, 31) ^ word), 1)) % HASH_RANGE;
  }

  equals(other: MultisetHash): boolean {
    return this.#count === other.#count && this.#sum === other.#sum;
  }
}

import type { ElementKind, Value } from "../../values/value.ts";
import { hashValue, ValueFamilies } from "../hash.ts";
import { grown } from "../typed-arrays.ts";
import { CacheEntry } from "./cache.ts";

const END = -1;
const FIXED_BYTES = 1024;

/** An id, a link, a hash and half a chain head. */
const LOOKUP_ENTRY_BYTES = 14;

export interface LookupSubject {
  readonly kind: ElementKind;
  readonly label: string | null;
  readonly property: string;
}

/**
 * A chained hash table from a property's values to element ids. Entries are only ever added, and callers check what it
 * gives them. So one index serves every commit from `firstCommit` on, and an open transaction, and needs no rollback.
 * When node 7's age changes from 30 to 31, it is listed under both, and a search for 30 finds it and then rejects it.
 */
export class LookupIndex extends CacheEntry {
  readonly subject: LookupSubject;
  firstCommit = 0;
  /** Infinite while writers keep it up to date. */
  lastCommit = Number.POSITIVE_INFINITY;
  size = 0;
  readonly #families = new ValueFamilies();
  #heads = new Int32Array(0);
  #links = new Int32Array(0);
  #hashes = new Int32Array(0);
  #ids = new Int32Array(0);

  constructor(subject: LookupSubject, expected: number) {
    super(FIXED_BYTES);
    this.subject = subject;
    this.#reserve(expected + 16);
  }

  add(value: Value, id: number): void {
    if (value === null) return;
    if (this.size === this.#ids.length) this.#reserve(Math.ceil(this.size * 1.25));
    this.#families.add(value);
    const entry = this.size++;
    this.#hashes[entry] = hashValue(value);
    this.#ids[entry] = id;
    this.#link(entry);
  }

  /** Ids in order, each once. Null if the index cannot tell which values equal this one. */
  candidates(value: Value): number[] | null {
    if (!this.#families.hashesFind(value)) return null;
    const hash = hashValue(value);
    const ids: number[] = [];
    for (let entry = this.#heads[hash % this.#heads.length]; entry !== END; entry = this.#links[entry]) {
      if (this.#hashes[entry] === hash) ids.push(this.#ids[entry]);
    }
    if (ids.length < 2) return ids;
    return ids.sort((a, b) => a - b).filter((id, at) => at === 0 || id !== ids[at - 1]);
  }

  #link(entry: number): void {
    const chain = this.#hashes[entry] % this.#heads.length;
    this.#links[entry] = this.#heads[chain];
    this.#heads[chain] = entry;
  }

  #reserve(capacity: number): void {
    const added = capacity - this.#ids.length;
    this.#hashes = grown(this.#hashes, capacity);
    this.#ids = grown(this.#ids, capacity);
    this.#links = new Int32Array(capacity);
    this.#heads = new Int32Array(capacity >> 1).fill(END);
    for (let entry = 0; entry < this.size; entry++) this.#link(entry);
    this.grow(added * LOOKUP_ENTRY_BYTES);
  }
}

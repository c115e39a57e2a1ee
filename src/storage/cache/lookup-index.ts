import type { Value } from "../../values/value.ts";
import type { LookupSubject } from "../graph.ts";
import { hashValue, mix, ValueFamilies } from "../hash.ts";
import { grown } from "../typed-arrays.ts";
import { CacheEntry } from "./cache.ts";

const END = -1;
const FIXED_BYTES = 1024;

/** An id, a link, a hash and half a chain head. */
const LOOKUP_ENTRY_BYTES = 14;

interface Table {
  readonly heads: Int32Array;
  readonly links: Int32Array;
  readonly hashes: Int32Array;
  readonly ids: Int32Array;
}

const NO_CELLS = new Int32Array(0);

/**
 * A chained hash table from some properties' values to element ids. Entries are only ever added, and callers check what
 * it gives them. So one index serves every commit from `firstCommit` on, and an open transaction, and needs no
 * rollback. When node 7's age changes from 30 to 31, it is listed under both, and a search for 30 finds it and then
 * rejects it.
 *
 * A write may be stopped at any instant, so each change takes effect by one last assignment.
 */
export class LookupIndex extends CacheEntry {
  readonly subject: LookupSubject;
  firstCommit = 0;
  /** Infinite while writers keep it up to date. */
  lastCommit = Number.POSITIVE_INFINITY;
  size = 0;
  /** One for each property. */
  readonly #families: readonly ValueFamilies[];
  #table: Table = { heads: NO_CELLS, links: NO_CELLS, hashes: NO_CELLS, ids: NO_CELLS };

  constructor(subject: LookupSubject, expected: number) {
    super(FIXED_BYTES);
    this.subject = subject;
    this.#families = subject.properties.map(() => new ValueFamilies());
    this.#reserve(expected + 16);
  }

  add(values: readonly Value[], id: number): void {
    if (values.includes(null)) return;
    if (this.size === this.#table.ids.length) this.#reserve(Math.ceil(this.size * 1.25));
    for (let at = 0; at < values.length; at++) this.#families[at].add(values[at]);
    const table = this.#table;
    table.hashes[this.size] = hashOf(values);
    table.ids[this.size] = id;
    link(table, this.size++);
  }

  /** Whether every value of the property at this position that equals this one also hashes like it. */
  hashesFind(value: Value, position: number): boolean {
    return this.#families[position].hashesFind(value);
  }

  /** Ids in order, each once. Null if there are over `most` entries, or it cannot tell which values equal these. */
  candidates(values: readonly Value[], most: number): number[] | null {
    if (!values.every((value, at) => this.hashesFind(value, at))) return null;
    const { heads, links, hashes, ids } = this.#table;
    const hash = hashOf(values);
    const found: number[] = [];
    for (let entry = heads[hash % heads.length]; entry !== END; entry = links[entry]) {
      if (hashes[entry] === hash && found.push(ids[entry]) > most) return null;
    }
    if (found.length < 2) return found;
    return found.sort((a, b) => a - b).filter((id, at) => at === 0 || id !== found[at - 1]);
  }

  #reserve(capacity: number): void {
    const old = this.#table;
    const table: Table = {
      heads: new Int32Array(capacity >> 1).fill(END),
      links: new Int32Array(capacity),
      hashes: grown(old.hashes, capacity),
      ids: grown(old.ids, capacity),
    };
    for (let entry = 0; entry < this.size; entry++) link(table, entry);
    this.#table = table;
    this.grow((capacity - old.ids.length) * LOOKUP_ENTRY_BYTES);
  }
}

function hashOf(values: readonly Value[]): number {
  let hash = hashValue(values[0]);
  for (let at = 1; at < values.length; at++) hash = mix(Math.imul(hash, 31) + hashValue(values[at]));
  return hash;
}

function link({ heads, links, hashes }: Table, entry: number): void {
  const chain = hashes[entry] % heads.length;
  links[entry] = heads[chain];
  heads[chain] = entry;
}

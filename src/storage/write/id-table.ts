import type { ElementKind } from "../../values/value.ts";
import { fingerprint } from "../fingerprint.ts";
import { ABSENT } from "../graph.ts";
import { bucketOf, ELEMENT, ENTRY_WORDS, HIGH, IdPage, LOW } from "../pages/id-page.ts";
import { idBucketsOf } from "../pages/spaces.ts";
import { sortedPositions } from "../radix-sort.ts";
import { grown } from "../typed-arrays.ts";
import type { Draft } from "./draft.ts";
import { PositionTable } from "./position-table.ts";

/** Like leaves, buckets grow with the table, so that a part of an import rewrites a few thousand at most. */
const ENTRIES_PER_BUCKET = { least: 128, most: 1024 };
const BUCKETS_BEFORE_GROWING = 4096;
/** How far the buckets may fill before more are added. A load leaves this room, so that the next writes split none. */
const OVERFILL = 1.25;
/** Three words, and two places in the hash table. */
const WAITING_ENTRY_BYTES = 20;
/** Room for more than this is given back once the entries are merged. A power of two, as every capacity is. */
const MOST_KEPT_ENTRIES = 4096;

/**
 * Collects changes to the table from the fingerprint of a given `_id` to its element. They wait in an open-addressed
 * hash table, and are then sorted and merged into each bucket once.
 *
 * The stored table grows by linear hashing. With 4 buckets, the last two bits of a fingerprint pick one. Adding a fifth
 * splits bucket 0 alone: its entries that end in 100 move to bucket 4. The table shrinks only when it becomes empty.
 */
export class IdTableWriter {
  /** Whether the waiting changes include a removal, so that an element listed under a fingerprint may not have it. */
  hasRemovals = false;
  readonly #draft: Draft;
  readonly #kind: ElementKind;
  readonly #onCollision: (added: number, other: number) => void;
  #highs = new Int32Array(4);
  #lows = new Int32Array(4);
  /** A removal has the complement of its element. */
  #elements = new Int32Array(4);
  /** Positions in the three arrays, by the low word. */
  #positions: PositionTable;
  #count = 0;
  #growth = 0;

  /** `onCollision` hears of each added element whose fingerprint another has, as the changes are merged. */
  constructor(draft: Draft, kind: ElementKind, onCollision: (added: number, other: number) => void) {
    this.#draft = draft;
    this.#kind = kind;
    this.#onCollision = onCollision;
    this.#positions = new PositionTable(this.#lows.length, draft.pages.budget);
  }

  /** Adds the elements that are waiting to be listed under the fingerprint to `found`. */
  find(print: Int32Array, found: number[]): number[] {
    this.#positions.some(print[LOW], (at) => {
      const isMatch = this.#lows[at] === print[LOW] && this.#highs[at] === print[HIGH];
      if (isMatch && this.#elements[at] >= 0) found.push(this.#elements[at]);
      return false;
    });
    return found;
  }

  /**
   * For each `_id`, the one element that is listed under its fingerprint, or else ABSENT. It reads each bucket once.
   */
  findSole(externalIds: readonly string[]): Int32Array {
    const { pages } = this.#draft;
    const { idKey, [this.#kind]: totals } = pages.catalog.totals;
    const prints = new Int32Array(2 * externalIds.length);
    for (const [at, externalId] of externalIds.entries()) prints.set(fingerprint(externalId, idKey), 2 * at);
    const buckets = new Int32Array(externalIds.length).map((_, at) => bucketOf(prints[2 * at + LOW], totals.idBuckets));
    const sole = new Int32Array(externalIds.length);
    const print = new Int32Array(2);
    let bucket = -1;
    let page = IdPage.decode(null);
    pages.budget.step(6 * externalIds.length);
    for (const at of sortedPositions(buckets.length, [buckets])) {
      if (buckets[at] !== bucket) page = pages.peek(idBucketsOf(this.#kind), buckets[at]);
      bucket = buckets[at];
      print[HIGH] = prints[2 * at + HIGH];
      print[LOW] = prints[2 * at + LOW];
      const found = this.find(print, []);
      page.find(print[HIGH], print[LOW], found);
      sole[at] = found.length === 1 ? found[0] : ABSENT;
    }
    return sole;
  }

  add(print: Int32Array, id: number): void {
    this.#push(print[HIGH], print[LOW], id);
    this.#growth++;
  }

  remove(print: Int32Array, id: number): void {
    this.#push(print[HIGH], print[LOW], ~id);
    this.#growth--;
    this.hasRemovals = true;
  }

  settle(): void {
    if (this.#count === 0) return;
    const totals = this.#draft.pages.catalog.totals[this.#kind];
    const before = totals.idBuckets;
    totals.idCount += this.#growth;
    const buckets = bucketsFor(totals.idCount, before, this.#growth);
    const homes = this.#lows.slice(0, this.#count).map((low) => bucketOf(low, before));
    const order = sortedPositions(this.#count, [homes, this.#highs]);
    const toSplit = new Set(Array.from({ length: buckets - before }, (_, added) => bucketOf(before + added, before)));
    for (let start = 0, end = 0; start < order.length; start = end) {
      const bucket = homes[order[start]];
      while (end < order.length && homes[order[end]] === bucket) end++;
      this.#write(bucket, this.#merged(bucket, order.subarray(start, end)), toSplit.delete(bucket) ? buckets : null);
    }
    for (const bucket of toSplit) this.#write(bucket, this.#merged(bucket, order.subarray(0, 0)), buckets);
    totals.idBuckets = totals.idCount === 0 ? 1 : buckets;
    this.#count = 0;
    if (this.#lows.length > MOST_KEPT_ENTRIES) this.#resize(MOST_KEPT_ENTRIES);
    else this.#positions.clear();
    this.#growth = 0;
    this.hasRemovals = false;
  }

  #push(high: number, low: number, element: number): void {
    if (this.#count === this.#lows.length) {
      if (2 * this.#count * WAITING_ENTRY_BYTES > this.#draft.memoryBytes) this.settle();
      else this.#resize(2 * this.#count);
    }
    const at = this.#count++;
    this.#highs[at] = high;
    this.#lows[at] = low;
    this.#elements[at] = element;
    this.#positions.add(low, at);
  }

  #resize(capacity: number): void {
    const resized = (words: Int32Array): Int32Array<ArrayBuffer> => grown(words.subarray(0, capacity), capacity);
    this.#draft.memory.waitingBytes += (capacity - this.#lows.length) * WAITING_ENTRY_BYTES;
    this.#highs = resized(this.#highs);
    this.#lows = resized(this.#lows);
    this.#elements = resized(this.#elements);
    this.#positions = new PositionTable(capacity, this.#draft.pages.budget);
    for (let at = 0; at < this.#count; at++) this.#positions.add(this.#lows[at], at);
  }

  /** A bucket's entries with the changes at these positions, which are in the bucket's order. */
  #merged(bucket: number, changes: Int32Array): Int32Array {
    const { pages } = this.#draft;
    const old = pages.peek(idBucketsOf(this.#kind), bucket).words;
    const words = new Int32Array(old.length + changes.length * ENTRY_WORDS);
    pages.budget.step(2 * changes.length + (old.length >> 4));
    let length = 0;
    let next = 0;
    for (const change of changes) {
      const high = this.#highs[change];
      for (; next < old.length && old[next + HIGH] <= high; next += ENTRY_WORDS) {
        for (let word = 0; word < ENTRY_WORDS; word++) words[length++] = old[next + word];
      }
      length = this.#apply(change, words, length);
    }
    words.set(old.subarray(next), length);
    return words.subarray(0, length + old.length - next);
  }

  /** Any entries with the change's fingerprint are among the last. Gives the new length. */
  #apply(change: number, words: Int32Array, length: number): number {
    const high = this.#highs[change];
    const low = this.#lows[change];
    const element = this.#elements[change];
    for (let at = length - ENTRY_WORDS; at >= 0 && words[at + HIGH] === high; at -= ENTRY_WORDS) {
      if (words[at + LOW] !== low) continue;
      if (element >= 0) this.#onCollision(element, words[at + ELEMENT]);
      if (words[at + ELEMENT] !== ~element) continue;
      words.copyWithin(at, at + ENTRY_WORDS, length);
      return length - ENTRY_WORDS;
    }
    if (element < 0) throw new Error(`Expected the _id table to list ${this.#kind} ${~element}`);
    words[length + HIGH] = high;
    words[length + LOW] = low;
    words[length + ELEMENT] = element;
    return length + ENTRY_WORDS;
  }

  /** With `splitAmong`, the entries go to their buckets in a table of that many. */
  #write(bucket: number, words: Int32Array, splitAmong: number | null): void {
    const space = idBucketsOf(this.#kind);
    this.#draft.put(space, bucket, new IdPage(splitAmong === null ? words.slice() : new Int32Array(0)));
    for (const [home, members] of splitAmong === null ? [] : split(words, splitAmong)) {
      this.#draft.put(space, home, new IdPage(members));
      this.#draft.spillIfFull();
    }
    this.#draft.spillIfFull();
  }
}

function bucketsFor(count: number, before: number, growth: number): number {
  const { least, most } = ENTRIES_PER_BUCKET;
  const perBucket = Math.min(Math.max(count / BUCKETS_BEFORE_GROWING, least), most);
  const isLoad = growth > perBucket;
  return Math.max(before, Math.ceil(count / (isLoad ? perBucket : perBucket * OVERFILL)));
}

function* split(words: Int32Array, buckets: number): Generator<[bucket: number, words: Int32Array]> {
  const homes = new Int32Array(words.length / ENTRY_WORDS).map((_, at) =>
    bucketOf(words[at * ENTRY_WORDS + LOW], buckets),
  );
  const order = sortedPositions(homes.length, [homes]);
  for (let start = 0, end = 0; start < order.length; start = end) {
    while (end < order.length && homes[order[end]] === homes[order[start]]) end++;
    const members = new Int32Array((end - start) * ENTRY_WORDS);
    for (let at = start, length = 0; at < end; at++) {
      for (let word = 0; word < ENTRY_WORDS; word++) members[length++] = words[order[at] * ENTRY_WORDS + word];
    }
    yield [homes[order[start]], members];
  }
}

import type { Budget } from "../../../common/budget.ts";
import { sortedPositions } from "../../radix-sort.ts";

/** Elements in order of id, each with a score. */
export interface Hits {
  readonly ids: Int32Array;
  readonly scores: Float64Array;
}

const NO_HITS: Hits = { ids: new Int32Array(0), scores: new Float64Array(0) };
const HIT_BYTES = Int32Array.BYTES_PER_ELEMENT + Float64Array.BYTES_PER_ELEMENT;
const ALLOCATION_STEPS = 8;
const SMALLEST_CAPACITY = 128;

/** Which elements a combination keeps: those of only its first list, of only its second, or of both. */
export interface Keeping {
  readonly first: boolean;
  readonly second: boolean;
  readonly both: boolean;
}

export const UNION: Keeping = { first: true, second: true, both: true };
export const INTERSECTION: Keeping = { first: false, second: false, both: true };
export const DIFFERENCE: Keeping = { first: true, second: false, both: false };
/** The first list, with the scores of the second added. */
export const FIRST: Keeping = { first: true, second: false, both: true };

export function bytesOf({ ids }: Hits): number {
  return ids.length * HIT_BYTES;
}

/** Every list of hits is carried on the budget until it is released, or is used up by `combine`. */
function allocate(count: number, budget: Budget): Hits {
  budget.step(ALLOCATION_STEPS + (count >> 6));
  budget.carry(count * HIT_BYTES);
  const scores = new Float64Array(new ArrayBuffer(count * HIT_BYTES), 0, count);
  return { ids: new Int32Array(scores.buffer, scores.byteLength, count), scores };
}

export function release(hits: Hits, budget: Budget): void {
  budget.carry(-bytesOf(hits));
}

/** Merges two lists, and adds the scores of an element that is in both. */
export function combine(first: Hits, second: Hits, keeping: Keeping, budget: Budget): Hits {
  const [a, b] = [first.ids, second.ids];
  if ((b.length === 0 && keeping.first) || (a.length === 0 && keeping.second)) {
    const isFirst = b.length === 0 && keeping.first;
    release(isFirst ? second : first, budget);
    return isFirst ? first : second;
  }
  budget.step((a.length + b.length) >> 3);
  const both = countCommon(a, b);
  const count =
    (keeping.first ? a.length - both : 0) + (keeping.second ? b.length - both : 0) + (keeping.both ? both : 0);
  const { ids, scores } = allocate(count, budget);
  for (let inA = 0, inB = 0, out = 0; out < count; ) {
    const order = inA === a.length ? 1 : inB === b.length ? -1 : a[inA] - b[inB];
    if (order < 0 ? keeping.first : order > 0 ? keeping.second : keeping.both) {
      ids[out] = order <= 0 ? a[inA] : b[inB];
      scores[out++] = (order <= 0 ? first.scores[inA] : 0) + (order >= 0 ? second.scores[inB] : 0);
    }
    if (order <= 0) inA++;
    if (order >= 0) inB++;
  }
  release(first, budget);
  release(second, budget);
  return { ids, scores };
}

function countCommon(a: Int32Array, b: Int32Array): number {
  let count = 0;
  for (let inA = 0, inB = 0; inA < a.length && inB < b.length; ) {
    const order = a[inA] - b[inB];
    if (order === 0) count++;
    if (order <= 0) inA++;
    if (order >= 0) inB++;
  }
  return count;
}

/** Unites many lists. It merges those of like size first, so that no element is copied more than a few times. */
export class Union {
  readonly #budget: Budget;
  readonly #stack: Hits[] = [];

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  add(hits: Hits): void {
    let top = hits;
    while ((this.#stack.at(-1)?.ids.length ?? Number.POSITIVE_INFINITY) <= 2 * top.ids.length) {
      top = combine(this.#stack.pop() as Hits, top, UNION, this.#budget);
    }
    this.#stack.push(top);
  }

  result(): Hits {
    const budget = this.#budget;
    if (this.#stack.length === 0) return NO_HITS;
    return this.#stack.reduceRight((sum, hits) => combine(hits, sum, UNION, budget));
  }
}

/** Takes elements in any order. One that comes several times gets the sum of its scores. */
export class HitsBuilder {
  count = 0;
  readonly #budget: Budget;
  #hits: Hits;
  #isInOrder = true;

  constructor(budget: Budget) {
    this.#budget = budget;
    this.#hits = allocate(SMALLEST_CAPACITY, budget);
  }

  add(id: number, score: number): void {
    if (this.count === this.#hits.ids.length) this.#resize(this.count * (this.count < 4096 ? 8 : 2));
    const { ids, scores } = this.#hits;
    if (this.count > 0 && id <= ids[this.count - 1]) this.#isInOrder = false;
    ids[this.count] = id;
    scores[this.count++] = score;
  }

  result(): Hits {
    if (!this.#isInOrder) return this.#sorted();
    this.#resize(this.count);
    return this.#hits;
  }

  #sorted(): Hits {
    const { ids, scores } = this.#hits;
    const sorted = new HitsBuilder(this.#budget);
    this.#budget.step(this.count >> 1);
    const order = sortedPositions(this.count, [ids]);
    for (let at = 0; at < order.length; ) {
      const id = ids[order[at]];
      let sum = 0;
      while (at < order.length && ids[order[at]] === id) sum += scores[order[at++]];
      sorted.add(id, sum);
    }
    release(this.#hits, this.#budget);
    return sorted.result();
  }

  #resize(capacity: number): void {
    const old = this.#hits;
    this.#hits = allocate(capacity, this.#budget);
    this.#hits.ids.set(old.ids.subarray(0, this.count));
    this.#hits.scores.set(old.scores.subarray(0, this.count));
    release(old, this.#budget);
  }
}

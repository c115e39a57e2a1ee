import TinyQueue from "tinyqueue";
import type { Budget } from "../../../common/budget.ts";

export interface Candidate {
  readonly bound: number;
  /** Which of the lists offered it is in, and where. */
  readonly partition: number;
  readonly position: number;
}

/** The lowest bounds under a cutoff among the partitions offered so far, and how many of them each partition has. */
export class BestCandidates {
  readonly #size: number;
  readonly #budget: Budget;
  readonly #heap = new TinyQueue<Candidate>([], (a, b) => b.bound - a.bound);
  readonly #counts: number[] = [];
  /** What a bound must be under to get in. */
  #worst: number;

  constructor(size: number, cutoff: number, budget: Budget) {
    this.#size = size;
    this.#worst = cutoff;
    this.#budget = budget;
  }

  get isFull(): boolean {
    return this.#heap.length === this.#size;
  }

  /** Takes the next partition's bounds, which are at the even positions. */
  offer(bounds: Float32Array): void {
    const heap = this.#heap;
    const partition = this.#counts.push(0) - 1;
    this.#budget.step(1 + (bounds.length >> 7));
    for (let at = nextBelow(bounds, 0, this.#worst); at < bounds.length; at = nextBelow(bounds, at + 2, this.#worst)) {
      this.#budget.step(2);
      heap.push({ bound: bounds[at], partition, position: at });
      this.#counts[partition]++;
      if (heap.length > this.#size) this.#counts[(heap.pop() as Candidate).partition]--;
      if (this.isFull) this.#worst = (heap.peek() as Candidate).bound;
    }
  }

  /** How many are from this partition or a later one. */
  countFrom(partition: number): number {
    this.#budget.step(this.#counts.length >> 5);
    return this.#counts.slice(partition).reduce((sum, count) => sum + count, 0);
  }

  sorted(): Candidate[] {
    this.#budget.step(2 * this.#heap.length);
    return this.#heap.data.toSorted((a, b) => a.bound - b.bound);
  }
}

function nextBelow(bounds: Float32Array, start: number, limit: number): number {
  const { length } = bounds;
  let at = start;
  while (at < length && !(bounds[at] < limit)) at += 2;
  return at;
}

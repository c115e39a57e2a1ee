/*
 * Reachability: a breadth-first search over a bitmap, for when no path is wanted and the hop has no condition.
 *
 * With the edges a→b, a→c, b→c and c→d, the nodes within two hops of a are found as the queue grows:
 * [a], then [a, b, c], then [a, b, c, d]. The edge b→c adds nothing, since c's bit is already set.
 */
import type { Budget } from "../../common/budget.ts";
import { ledger } from "../../common/ledger.ts";
import type { Hops } from "../graph/hops.ts";

/** Past this, visiting a level in order of id repays the sort: each page is then needed only once. */
const SMALLEST_SORTED_LEVEL = 16_384;
const SMALLEST_SORTED_RESULT = 1024;
const LARGEST_KEPT_QUEUE = 256 * 1024;
const FIRST_QUEUE = 1024;

export interface ReachRequest {
  readonly hops: Hops;
  /** No node twice. */
  readonly starts: readonly number[];
  /** Whether the starts count as reached already, or may be reached by a path. */
  readonly marksStarts: boolean;
  readonly max: number;
  /** The search stops after the level that brings it to this many nodes. */
  readonly enough: number;
  /** Whether many nodes should come in order of id, which is the order of their properties' pages. */
  readonly inOrder: boolean;
  readonly nodeLimit: number;
  readonly budget: Budget;
}

/**
 * The isolate's spare search, whose bitmap is zero. It is taken out while in use and put back only once it is clean,
 * since the platform can stop a request at any instant, without running a `finally`.
 */
let spare: BitmapSearch | null = null;

ledger.track({
  get bytes(): number {
    return spare?.bytes ?? 0;
  },
  shrinkTo(): void {
    spare = null;
  },
});

/** The starts, and then each node within `max` hops. */
export function reachableNodes(request: ReachRequest): Int32Array {
  const search = spare ?? new BitmapSearch();
  spare = null;
  const nodes = search.run(request);
  spare = search;
  return nodes;
}

class BitmapSearch {
  #seen = new Int32Array(0);
  #queue = new Int32Array(FIRST_QUEUE);
  #size = 0;

  get bytes(): number {
    return this.#seen.byteLength + this.#queue.byteLength;
  }

  run({ hops, starts, marksStarts, max, enough, inOrder, nodeLimit, budget }: ReachRequest): Int32Array {
    if (this.#seen.length * 32 < nodeLimit) this.#seen = new Int32Array((nodeLimit >> 5) + 1);
    if (starts.length > this.#queue.length) this.#grow(starts.length, budget);
    this.#queue.set(starts);
    this.#size = starts.length;
    if (marksStarts) for (const start of starts) this.#seen[start >> 5] |= 1 << start;
    for (let depth = 0, head = 0; depth < max && head < this.#size && this.#size < enough; depth++) {
      const levelEnd = this.#size;
      if (levelEnd - head > SMALLEST_SORTED_LEVEL) this.#queue.subarray(head, levelEnd).sort();
      hops.expect(this.#queue, head, levelEnd);
      for (; head < levelEnd; head++) this.#visit(hops, this.#queue[head], budget);
    }
    if (inOrder && this.#size > SMALLEST_SORTED_RESULT) this.#sortEnds(starts, marksStarts);
    const nodes = this.#queue.slice(0, this.#size);
    this.#clean();
    return nodes;
  }

  #visit(hops: Hops, node: number, budget: Budget): void {
    hops.seek(node);
    while (hops.nextRun()) {
      const { neighbours, start, end } = hops.list;
      budget.step((end - start) >> 2);
      if (this.#size + end - start > this.#queue.length) this.#grow(this.#size + end - start, budget);
      const bits = this.#seen;
      const reached = this.#queue;
      let count = this.#size;
      // With no branch on whether a neighbour is new, which no processor can predict.
      for (let position = start; position < end; position++) {
        const neighbour = neighbours[position];
        const word = bits[neighbour >> 5];
        reached[count] = neighbour;
        count += ~(word >>> neighbour) & 1;
        bits[neighbour >> 5] = word | (1 << neighbour);
      }
      this.#size = count;
    }
  }

  /** Unless they are few among many, reading the bitmap from end to end is quicker than sorting. */
  #sortEnds(starts: readonly number[], areMarked: boolean): void {
    const bits = this.#seen;
    const queue = this.#queue;
    if (this.#size * 32 < bits.length) {
      queue.subarray(starts.length, this.#size).sort();
      return;
    }
    if (areMarked) for (const start of starts) bits[start >> 5] &= ~(1 << start);
    for (let index = 0, at = starts.length; index < bits.length; index++) {
      for (let word = bits[index]; word !== 0; word &= word - 1) {
        queue[at++] = (index << 5) + 31 - Math.clz32(word & -word);
      }
    }
  }

  #clean(): void {
    const bits = this.#seen;
    if (this.#size > bits.length) bits.fill(0);
    else for (let at = 0; at < this.#size; at++) bits[this.#queue[at] >> 5] = 0;
    if (this.#queue.length > LARGEST_KEPT_QUEUE) this.#queue = new Int32Array(FIRST_QUEUE);
  }

  #grow(needed: number, budget: Budget): void {
    // Only to check that it fits: the caller holds what it keeps.
    budget.hold(needed * 8);
    budget.release(needed * 8);
    const larger = new Int32Array(needed * 2);
    larger.set(this.#queue);
    this.#queue = larger;
  }
}

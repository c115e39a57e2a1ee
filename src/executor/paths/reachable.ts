/*
 * Reachability: a breadth-first search over a bitmap, for when no path is wanted and the hop has no condition.
 *
 * With the edges a→b, a→c, b→c and c→d, the nodes within two hops of a are found as the queue grows:
 * [a], then [a, b, c], then [a, b, c, d]. The edge b→c adds nothing, since c's bit is already set.
 */
import type { Budget } from "../../common/budget.ts";
import type { Hops } from "../graph/hops.ts";

/** Past this, visiting a level in order of id repays the sort: each page is then needed only once. */
const SMALLEST_SORTED_LEVEL = 16_384;
const LARGEST_KEPT_QUEUE = 256 * 1024;
const FIRST_QUEUE = 1024;

/** Shared by the isolate, since a search never pauses and runs no expression. The bitmap is zero between searches. */
let seen = new Int32Array(0);
let queue = new Int32Array(FIRST_QUEUE);
let size = 0;

export interface ReachRequest {
  readonly hops: Hops;
  readonly from: number;
  /** Whether the start counts as reached already, or may be reached by a path. */
  readonly marksStart: boolean;
  readonly max: number;
  readonly nodeLimit: number;
  readonly budget: Budget;
}

/** The start, and then each node within `max` hops. The array is valid until the next search. */
export function reachableNodes({ hops, from, marksStart, max, nodeLimit, budget }: ReachRequest): Int32Array {
  if (seen.length * 32 < nodeLimit) seen = new Int32Array((nodeLimit >> 5) + 1);
  if (queue.length > LARGEST_KEPT_QUEUE) queue = new Int32Array(FIRST_QUEUE);
  queue[0] = from;
  size = 1;
  if (marksStart) seen[from >> 5] = 1 << from;
  try {
    for (let depth = 0, head = 0; depth < max && head < size; depth++) {
      if (size - head > SMALLEST_SORTED_LEVEL) queue.subarray(head, size).sort();
      hops.expect(queue, head, size);
      for (const levelEnd = size; head < levelEnd; head++) visit(hops, queue[head], budget);
    }
    return queue.subarray(0, size);
  } finally {
    if (size > seen.length) seen.fill(0);
    else for (let at = 0; at < size; at++) seen[queue[at] >> 5] = 0;
  }
}

function visit(hops: Hops, node: number, budget: Budget): void {
  hops.seek(node);
  while (hops.nextRun()) {
    const { neighbours, start, end } = hops.list;
    budget.step((end - start) >> 2);
    if (size + end - start > queue.length) grow(size + end - start, budget);
    const bits = seen;
    const reached = queue;
    let count = size;
    // With no branch on whether a neighbour is new, which no processor can predict.
    for (let position = start; position < end; position++) {
      const neighbour = neighbours[position];
      const word = bits[neighbour >> 5];
      reached[count] = neighbour;
      count += ~(word >>> neighbour) & 1;
      bits[neighbour >> 5] = word | (1 << neighbour);
    }
    size = count;
  }
}

function grow(needed: number, budget: Budget): void {
  // Only to check that it fits: the caller holds what it keeps.
  budget.hold(needed * 8);
  budget.release(needed * 8);
  const larger = new Int32Array(needed * 2);
  larger.set(queue);
  queue = larger;
}

import type { Adjacency } from "./adjacency.ts";

const LAST_MARK = 255;

/** A hand-written breadth-first search, which allocates nothing for a query. */
export class ReachLoop {
  readonly #adjacency: Adjacency;
  readonly #queue: Int32Array;
  /** A node has been seen if it holds the present search's mark, so the array is rarely cleared. */
  readonly #marks: Uint8Array;
  #mark = 0;

  constructor(adjacency: Adjacency) {
    this.#adjacency = adjacency;
    this.#queue = new Int32Array(adjacency.offsets.length);
    this.#marks = new Uint8Array(adjacency.offsets.length);
  }

  /** How many nodes lie 1 to `hops` edges away. */
  count(from: number, hops: number): number {
    const { offsets, neighbours } = this.#adjacency;
    const queue = this.#queue;
    const marks = this.#marks;
    const mark = this.#nextMark();
    queue[0] = from;
    let head = 0;
    let tail = 1;
    for (let hop = 0; hop < hops; hop++) {
      for (const levelEnd = tail; head < levelEnd; head++) {
        for (let at = offsets[queue[head]], end = offsets[queue[head] + 1]; at < end; at++) {
          const neighbour = neighbours[at];
          if (marks[neighbour] === mark) continue;
          marks[neighbour] = mark;
          queue[tail++] = neighbour;
        }
      }
    }
    return tail - 1;
  }

  #nextMark(): number {
    if (this.#mark === LAST_MARK) {
      this.#marks.fill(0);
      this.#mark = 0;
    }
    return ++this.#mark;
  }
}

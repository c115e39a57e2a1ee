import { grown } from "../../storage/typed-arrays.ts";
import type { Run } from "../cursor.ts";
import type { Hops } from "./hops.ts";
import type { LabelTest } from "./label-test.ts";
import { NodeMap } from "./node-map.ts";
import { tryHoldSpare } from "./spare-memory.ts";

/** A longer list is better counted as a hub's. */
const LONGEST_LIST = 4096;
export const NO_LIST = -1;

/**
 * For a hop that starts from the same nodes again and again: the far node of each of its edges that has the label, side
 * by side in one array. Reading a list takes no page, no label test and no second direction.
 */
export class NeighbourLists {
  /** Each list is its length, and then its nodes. */
  cells = new Int32Array(0);
  readonly #hops: Hops;
  readonly #label: LabelTest;
  readonly #run: Run;
  readonly #starts: NodeMap;
  #used = 0;

  constructor(hops: Hops, label: LabelTest, run: Run) {
    this.#hops = hops;
    this.#label = label;
    this.#run = run;
    this.#starts = new NodeMap(run.budget);
  }

  /** The position of the node's list in `cells`, or NO_LIST if it is not worth its memory. */
  find(node: number): number {
    const known = this.#starts.get(node);
    if (known !== undefined) return known;
    if (!this.#starts.makeRoomFor(node)) return NO_LIST;
    const start = this.#add(node);
    this.#starts.set(node, start);
    return start;
  }

  #add(node: number): number {
    const hops = this.#hops;
    const degree = hops.degree(node);
    if (degree > LONGEST_LIST || !this.#reserve(1 + degree)) return NO_LIST;
    const { cells } = this;
    const start = this.#used;
    let used = start + 1;
    this.#run.budget.step(degree);
    for (hops.seek(node); hops.nextRun(); ) {
      const { neighbours, start: first, end } = hops.list;
      for (let position = first; position < end; position++) {
        const neighbour = neighbours[position];
        if (neighbour !== hops.skip && this.#label.accepts(neighbour)) cells[used++] = neighbour;
      }
    }
    cells[start] = used - start - 1;
    this.#used = used;
    return start;
  }

  #reserve(more: number): boolean {
    if (this.#used + more <= this.cells.length) return true;
    const length = 2 * (this.#used + more);
    const addedBytes = (length - this.cells.length) * this.cells.BYTES_PER_ELEMENT;
    if (!tryHoldSpare(this.#run.budget, addedBytes)) return false;
    this.cells = grown(this.cells, length);
    return true;
  }
}

/*
 * `MATCH (a {…})-[]->+(d) MATCH (b {…})-[]->+(d)` asks of each d whether the same b reaches it. A search from both ends
 * answers a few such questions best. Once they have cost as much as a pass over the edges, one search from the end that
 * they share answers all the rest.
 */

import { ABSENT } from "../../storage/graph.ts";
import { lowerBound } from "../../storage/search.ts";
import type { Run } from "../cursor.ts";
import type { Hops } from "../graph/hops.ts";
import { Reservation } from "../reservation.ts";
import { reachableNodes } from "./reachable.ts";

/** One end of the paths that are asked about, for as long as it stays the same node. */
export class SharedEnd {
  readonly #hops: Hops;
  readonly #max: number;
  readonly #run: Run;
  readonly #reservation: Reservation;
  #node = ABSENT;
  #steps = 0;
  /** In ascending order. */
  #reached: Int32Array | null = null;

  /** `hops` lead away from this end. */
  constructor(hops: Hops, max: number, run: Run) {
    this.#hops = hops;
    this.#max = max;
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
  }

  /** Whether a path joins the node at this end to the other. Undefined if the caller is to search. */
  reaches(node: number, other: number): boolean | undefined {
    if (node !== this.#node) {
      this.#node = node;
      this.#steps = 0;
      this.#reached = null;
      this.#reservation.clear();
    }
    if (this.#steps <= this.#run.graph.idLimit("edge")) return undefined;
    this.#reached ??= this.#search();
    return this.#reached[lowerBound(this.#reached, 0, this.#reached.length, other)] === other;
  }

  noteSearch(steps: number): void {
    this.#steps += steps;
  }

  #search(): Int32Array {
    const { budget, graph } = this.#run;
    const reached = reachableNodes({
      hops: this.#hops,
      starts: [this.#node],
      marksStarts: true,
      max: this.#max,
      enough: Number.POSITIVE_INFINITY,
      inOrder: false,
      nodeLimit: graph.idLimit("node"),
      budget,
    });
    this.#reservation.add(reached.byteLength);
    budget.step(reached.length);
    return reached.sort();
  }
}

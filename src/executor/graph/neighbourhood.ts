import type { Budget } from "../../common/budget.ts";
import type { NeighbourTest } from "../../plan/operators/expand.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { Hops } from "./hops.ts";

/** Fewer candidates than this are not worth even reading the centre's degree. */
const FEWEST_CANDIDATES = 8;
/** Marking a neighbour costs about this share of searching for an edge. */
const MARKS_PER_SEARCH = 16;
/** Searching a hub for one neighbour costs about as much as looping over this many of its edges. */
const EDGES_PER_SEARCH = 64;
const MEMBER_BYTES = 8;
const UNKNOWN = -1;

/**
 * Tells whether a node is a neighbour of one centre. It searches the centre's edges for each candidate, until that has
 * cost as much as listing them all would. Then it marks them, and each test is one load.
 */
export class Neighbourhood {
  readonly test: NeighbourTest;
  /** The bit that marks a member. */
  readonly bit: number;
  /** Null while they are not marked. */
  members: number[] | null = null;
  readonly #hops: Hops;
  readonly #budget: Budget;
  readonly #reservation: Reservation;
  #centre = ABSENT;
  #degree = UNKNOWN;
  #candidates = 0;

  constructor(test: NeighbourTest, bit: number, run: Run) {
    this.test = test;
    this.bit = bit;
    this.#hops = new Hops(test, run);
    this.#budget = run.budget;
    this.#reservation = new Reservation(run.budget);
  }

  /** ABSENT stands for NULL, which has no neighbours. */
  moveTo(centre: number, marks: Uint8Array | null): void {
    if (centre === this.#centre) return;
    if (marks !== null && this.members !== null) for (const member of this.members) marks[member] &= ~this.bit;
    this.members = null;
    this.#reservation.clear();
    this.#centre = centre;
    this.#degree = UNKNOWN;
    this.#candidates = 0;
  }

  /** Announces some candidates, and marks the members if that now pays. */
  expect(candidates: number, marks: Uint8Array): void {
    this.#candidates += candidates;
    if (this.members !== null || this.#candidates < FEWEST_CANDIDATES || this.#centre === ABSENT) return;
    if (this.#degree === UNKNOWN) this.#degree = this.#hops.degree(this.#centre);
    if (this.#candidates * MARKS_PER_SEARCH >= this.#degree) this.#mark(marks);
  }

  /** Whether searching a run of this length for each member beats reading the run. */
  isSmall(runLength: number): boolean {
    return this.members !== null && this.members.length * EDGES_PER_SEARCH <= runLength;
  }

  searchFor(node: number): boolean {
    if (this.#centre === ABSENT) return false;
    this.#hops.seek(this.#centre, node);
    return this.#hops.nextRun();
  }

  #mark(marks: Uint8Array): void {
    const hops = this.#hops;
    const members: number[] = [];
    this.#reservation.add(this.#degree * MEMBER_BYTES);
    this.#budget.step(1 + (this.#degree >> 2));
    for (hops.seek(this.#centre); hops.nextRun(); ) {
      const { neighbours, start, end } = hops.list;
      for (let position = start; position < end; position++) {
        const neighbour = neighbours[position];
        if ((marks[neighbour] & this.bit) === 0) members.push(neighbour);
        marks[neighbour] |= this.bit;
      }
    }
    this.members = members;
  }
}

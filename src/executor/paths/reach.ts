/*
 * The nodes that one quantified edge leads to from any of a set of starts, each once and with no path.
 *
 * Whether a start is also an end takes care. On a─b with the start a, `-[]-+` walks a b a, which is no trail. So where
 * a path may not simply turn round, the search takes the starts as visited, and then asks of each one whether another
 * start or a true cycle leads to it.
 */
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { type BothDirections, bidirectionalSearch, bothDirections, shortestCycles } from "./bidirectional.ts";
import { BreadthFirstSearch } from "./breadth-first.ts";
import type { PathFinder } from "./path-cursor.ts";
import { reachableNodes } from "./reachable.ts";
import { SharedEnd } from "./shared-end.ts";

/** For a reader that may stop early: how many nodes the first search looks for, and how many times more the next. */
const FIRST_STAGE = 32;
const STAGE_GROWTH = 16;

export class ReachFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #destination: Destination;
  readonly #directions: BothDirections;
  /** A path must have a hop, and any walk back to its start will do. */
  readonly #returnsFreely: boolean;
  /** The first end and the last, or neither. */
  readonly #sharedEnds: readonly SharedEnd[];
  #starts: number[] = [];
  /** The ends that a search found, and the first that is still to be given. */
  #ends: ArrayLike<number> = [];
  #position = 0;
  /** What the last search was told would be enough. */
  #enough = Infinity;
  /** The starts that may yet turn out to be ends. */
  #undecided: number[] = [];
  #startSet: ReadonlySet<number> | null = null;

  constructor(plan: Traverse, destination: Destination, run: Run) {
    const { min, hop, restriction } = plan;
    this.#plan = plan;
    this.#run = run;
    this.#destination = destination;
    this.#directions = bothDirections(hop, "none", run);
    const { forward, backward } = this.#directions;
    const mayShareEnds = plan.to.bound && plan.graphIsFixed && hop.condition === null;
    this.#sharedEnds = mayShareEnds ? [forward, backward].map(({ hops }) => new SharedEnd(hops, plan.max, run)) : [];
    this.#returnsFreely =
      min > 0 && restriction.nodes !== "acyclic" && !(restriction.edges && hop.direction === "both");
  }

  start(from: number): void {
    this.startFromAll([from]);
  }

  /** No node may be listed twice. Only an end that is not bound may have several starts. */
  startFromAll(starts: number[]): void {
    const { min, stopsEarly } = this.#plan;
    const to = this.#destination.required;
    this.#directions.forward.reservation.clear();
    this.#starts = starts;
    this.#startSet = null;
    this.#ends = [];
    this.#position = 0;
    this.#enough = Infinity;
    this.#undecided = [];
    if (to !== ABSENT && min <= 1 && (to !== starts[0] || min === 0)) {
      if (this.#areJoined(starts[0], to)) this.#ends = [to];
      return;
    }
    if (min > 0 && !this.#returnsFreely) this.#undecided = starts.slice();
    if (to === ABSENT && min <= 1 && this.#directions.forward.test === null) {
      this.#position = min * starts.length;
      this.#searchBitmap(stopsEarly ? starts.length + FIRST_STAGE : Infinity);
    } else if (to === ABSENT || this.#returnsFreely) {
      this.#searchWithTests(to);
    }
  }

  next(): boolean {
    const { countSlot } = this.#plan;
    if (countSlot === undefined) return this.#nextEnd();
    let count = 0;
    if (this.#destination.acceptsAll) {
      count = this.#ends.length - this.#position;
      this.#position = this.#ends.length;
    }
    while (this.#nextEnd()) count++;
    this.#run.frame[countSlot] = count;
    return count > 0;
  }

  #areJoined(from: number, to: number): boolean {
    const { budget } = this.#run;
    const [first, last] = this.#sharedEnds;
    const known = first?.reaches(from, to) ?? last?.reaches(to, from);
    if (known !== undefined) return known;
    const start = budget.steps;
    const found = bidirectionalSearch(this.#directions, from, to, this.#plan.max) !== null;
    for (const end of this.#sharedEnds) end.noteSearch(budget.steps - start);
    return found;
  }

  #nextEnd(): boolean {
    const destination = this.#destination;
    for (;;) {
      while (this.#position < this.#ends.length) if (destination.arrive(this.#ends[this.#position++])) return true;
      if (this.#ends.length < this.#enough) break;
      // The longer search finds the same nodes first.
      this.#searchBitmap(this.#ends.length * STAGE_GROWTH);
    }
    for (let start = this.#undecided.pop(); start !== undefined; start = this.#undecided.pop()) {
      if (destination.accepts(start) && this.#isAlsoAnEnd(start)) return destination.arrive(start);
    }
    return false;
  }

  #searchBitmap(enough: number): void {
    const { hops, reservation, budget } = this.#directions.forward;
    const { max, countSlot } = this.#plan;
    const reached = reachableNodes({
      hops,
      starts: this.#starts,
      marksStarts: !this.#returnsFreely,
      max,
      enough,
      inOrder: countSlot === undefined && enough === Infinity,
      nodeLimit: this.#run.graph.idLimit("node"),
      budget,
    });
    reservation.clear();
    reservation.add(reached.byteLength);
    budget.step(reached.length >> 2);
    this.#ends = reached;
    this.#enough = enough;
  }

  #searchWithTests(to: number): void {
    const { min, max } = this.#plan;
    let starts = this.#starts.slice();
    let skipped = 0;
    for (; skipped < min - 1 && starts.length > 0; skipped++) starts = this.#neighboursOf(starts);
    this.#position = min === 0 ? 0 : starts.length;
    const search = new BreadthFirstSearch(this.#directions.forward, starts, !this.#returnsFreely);
    search.runUntil(max - skipped, () => to !== ABSENT && search.entryOf(to) !== ABSENT);
    this.#ends = search.nodes;
  }

  #neighboursOf(nodes: number[]): number[] {
    const { forward } = this.#directions;
    const search = new BreadthFirstSearch(forward, nodes, false);
    search.runUntil(1, () => false);
    forward.reservation.clear();
    return search.nodes.slice(search.frontier);
  }

  #isAlsoAnEnd(start: number): boolean {
    const { max, restriction } = this.#plan;
    // The other ends have all been given.
    this.#ends = [];
    this.#position = 0;
    this.#directions.forward.reservation.clear();
    if (this.#starts.length > 1 && this.#isNearAnotherStart(start)) return true;
    return restriction.nodes !== "acyclic" && shortestCycles(this.#directions, start, max) !== null;
  }

  #isNearAnotherStart(start: number): boolean {
    this.#startSet ??= new Set(this.#starts);
    const starts = this.#startSet;
    const search = new BreadthFirstSearch(this.#directions.backward, [start], true);
    const found = (): boolean =>
      search.depth > 0 && search.nodes.slice(search.frontier).some((node) => starts.has(node));
    search.runUntil(this.#plan.max, found);
    return found();
  }
}

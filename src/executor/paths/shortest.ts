/*
 * Reachability and shortest paths over one quantified edge. This file picks the breadth-first search that fits:
 *
 *   ANY SHORTEST (a)-[]->+(b), b known       bidirectional.ts
 *   ANY SHORTEST (a)-[]->+(b), b unknown     breadth-first.ts, remembering parents
 *   (a)-[]->+(b) RETURN DISTINCT b           reachable.ts, or breadth-first.ts if the hop has a condition
 *   ANY SHORTEST TRAIL (a)-[]-+(a)           `shortestCycles`, which does not return by the edge that it left on
 *
 * A shortest path between two different nodes repeats nothing, so TRAIL, SIMPLE and ACYCLIC matter only for paths that
 * return to the start. The planner allows a minimum above 1 only for a reach with no restriction.
 */
import type { Traverse } from "../../plan/operators/traverse.ts";
import { opposite } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Hops } from "../graph/hops.ts";
import { Reservation } from "../reservation.ts";
import { type BothDirections, bidirectionalSearch, type Meeting, shortestCycles } from "./bidirectional.ts";
import { type BreadthFirstOptions, BreadthFirstSearch, type Walk } from "./breadth-first.ts";
import type { PathFinder } from "./path-cursor.ts";
import { reachableNodes } from "./reachable.ts";
import { compileHopTest, type HopTest, storePath } from "./repeated-hop.ts";

const PARENTS = { enumerate: "all", allShortest: "all", anyShortest: "one", reach: "none" } as const;

export class ShortestFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #destination: Destination;
  readonly #directions: BothDirections;
  /** The ends that a search found and that are still to be given. */
  #ends: ArrayLike<number> = [];
  #position = 0;
  #search: BreadthFirstSearch | null = null;
  #walks: Iterator<Walk> | null = null;

  constructor(plan: Traverse, destination: Destination, run: Run) {
    const { hop } = plan;
    const test = compileHopTest(hop, run);
    const testBackward: HopTest | null = test && ((far, edge, near) => test(near, edge, far));
    const forward: BreadthFirstOptions = {
      hops: new Hops(hop, run),
      test,
      parents: PARENTS[plan.strategy],
      budget: run.budget,
      reservation: new Reservation(run.budget),
    };
    const hopsBackward = new Hops({ direction: opposite(hop.direction), label: hop.label }, run);
    this.#directions = { forward, backward: { ...forward, hops: hopsBackward, test: testBackward } };
    this.#plan = plan;
    this.#run = run;
    this.#destination = destination;
  }

  start(from: number): void {
    const { min, max, hop, restriction } = this.#plan;
    const to = this.#destination.required;
    this.#directions.forward.reservation.clear();
    this.#ends = [];
    this.#position = 0;
    this.#walks = null;
    if (to !== ABSENT && min <= 1 && (to !== from || min === 0)) {
      this.#give(bidirectionalSearch(this.#directions, from, to, max), to);
      return;
    }
    const mayReturn = min > 0 && restriction.nodes !== "acyclic";
    const needsCycle = mayReturn && restriction.edges && hop.direction === "both";
    if (to === ABSENT || (mayReturn && !needsCycle)) this.#searchFrom(from, mayReturn && !needsCycle);
    if (needsCycle && this.#destination.accepts(from)) this.#give(shortestCycles(this.#directions, from, max), from);
  }

  next(): boolean {
    const { countSlot } = this.#plan;
    if (countSlot === undefined) return this.#nextEnd();
    let count = 0;
    if (this.#destination.label.filter === null) {
      count = this.#ends.length - this.#position;
      this.#position = this.#ends.length;
    }
    while (this.#nextEnd()) count++;
    this.#run.frame[countSlot] = count;
    return count > 0;
  }

  #nextEnd(): boolean {
    for (;;) {
      if (this.#walks !== null && this.#nextWalk(this.#walks)) return true;
      if (this.#position === this.#ends.length) return false;
      const entry = this.#position++;
      if (!this.#destination.arrive(this.#ends[entry])) continue;
      if (this.#plan.strategy === "reach") return true;
      this.#walks = this.#search?.pathsBack(entry).map(reverseWalk) ?? null;
    }
  }

  #nextWalk(walks: Iterator<Walk>): boolean {
    const walk = walks.next();
    if (walk.done) {
      this.#walks = null;
      return false;
    }
    const { nodes, edges } = walk.value;
    storePath(this.#plan, nodes, edges, this.#run);
    return this.#destination.arrive(nodes[nodes.length - 1]);
  }

  #give(meeting: Meeting | null, end: number): void {
    if (meeting === null || !this.#destination.accepts(end)) return;
    // A reach has no path to store, so its end stands in for one.
    this.#walks = this.#plan.strategy === "reach" ? [{ nodes: [end], edges: [] }].values() : meeting.walks();
  }

  #searchFrom(from: number, mayReturn: boolean): void {
    const { min, max } = this.#plan;
    const { forward } = this.#directions;
    const to = this.#destination.required;
    if (to === ABSENT && min <= 1 && forward.parents === "none" && forward.test === null) {
      this.#reachFrom(from, mayReturn);
      return;
    }
    let starts = [from];
    let skipped = 0;
    for (; skipped < min - 1 && starts.length > 0; skipped++) starts = this.#neighboursOf(starts);
    this.#position = min === 0 ? 0 : starts.length;
    const search = new BreadthFirstSearch(forward, starts, !mayReturn);
    try {
      const found = (): boolean => to !== ABSENT && search.entryOf(to) !== ABSENT;
      while (skipped + search.depth < max && search.frontierSize > 0 && !found()) search.advance();
    } finally {
      search.finish();
    }
    this.#run.budget.step(search.nodes.length);
    this.#search = search;
    this.#ends = search.nodes;
  }

  #reachFrom(from: number, mayReturn: boolean): void {
    const { min, max } = this.#plan;
    const { hops, reservation, budget } = this.#directions.forward;
    const reached = reachableNodes({
      hops,
      from,
      marksStart: !mayReturn,
      max,
      nodeLimit: this.#run.graph.idLimit("node"),
      budget,
    });
    reservation.add(reached.byteLength);
    budget.step(reached.length >> 2);
    this.#ends = reached.slice();
    this.#position = min;
  }

  #neighboursOf(nodes: number[]): number[] {
    const { forward } = this.#directions;
    const search = new BreadthFirstSearch(forward, nodes, false);
    try {
      search.advance();
    } finally {
      search.finish();
    }
    forward.reservation.clear();
    this.#run.budget.step(search.nodes.length);
    return search.nodes.slice(search.frontier);
  }
}

function reverseWalk({ nodes, edges }: Walk): Walk {
  return { nodes: nodes.reverse(), edges: edges.reverse() };
}

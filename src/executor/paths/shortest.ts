import type { Traverse } from "../../plan/graph-operator.ts";
import { opposite } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Hops } from "../graph/hops.ts";
import { Holding } from "../row-store.ts";
import { Flood, type FloodOptions, type Walk } from "./flood.ts";
import type { PathFinder } from "./path-cursor.ts";
import { plainReach } from "./plain-reach.ts";
import { compileHopTest, type HopTest, storePath } from "./repeated-hop.ts";
import { type FloodPair, type Meeting, meet, shortestCycles } from "./two-ended.ts";

const WAYS = { enumerate: "all", allShortest: "all", anyShortest: "one", reach: "none" } as const;

/**
 * Reach and shortest paths over a quantified edge, breadth first. A shortest path between two different nodes repeats
 * nothing, so restrictions matter only for the way back to the start. A minimum above 1 needs an unrestricted reach.
 */
export class ShortestFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #destination: Destination;
  readonly #floods: FloodPair;
  /** The ends that a flood found and that are still to be given. */
  #ends: ArrayLike<number> = [];
  #position = 0;
  #flood: Flood | null = null;
  #walks: Iterator<Walk> | null = null;

  constructor(plan: Traverse, destination: Destination, run: Run) {
    const { hop } = plan;
    const test = compileHopTest(hop, run);
    const testBackward: HopTest | null = test && ((far, edge, near) => test(near, edge, far));
    const forward: FloodOptions = {
      hops: new Hops(hop, run),
      test,
      ways: WAYS[plan.strategy],
      budget: run.budget,
      holding: new Holding(run.budget),
    };
    const hopsBackward = new Hops({ direction: opposite(hop.direction), label: hop.label }, run);
    this.#floods = { forward, backward: { ...forward, hops: hopsBackward, test: testBackward } };
    this.#plan = plan;
    this.#run = run;
    this.#destination = destination;
  }

  start(from: number): void {
    const { min, max, hop, restriction } = this.#plan;
    const to = this.#destination.required;
    this.#floods.forward.holding.clear();
    this.#ends = [];
    this.#position = 0;
    this.#walks = null;
    if (to !== ABSENT && min <= 1 && (to !== from || min === 0)) {
      this.#give(meet(this.#floods, from, to, max), to);
      return;
    }
    const mayReturn = min > 0 && restriction.nodes !== "acyclic";
    const needsCycle = mayReturn && restriction.edges && hop.direction === "both";
    if (to === ABSENT || (mayReturn && !needsCycle)) this.#floodFrom(from, mayReturn && !needsCycle);
    if (needsCycle && this.#destination.accepts(from)) this.#give(shortestCycles(this.#floods, from, max), from);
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
      this.#walks = this.#flood?.waysBack(entry).map(turnRound) ?? null;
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

  #floodFrom(from: number, mayReturn: boolean): void {
    const { min, max } = this.#plan;
    const { forward } = this.#floods;
    const to = this.#destination.required;
    if (to === ABSENT && min <= 1 && forward.ways === "none" && forward.test === null) {
      this.#reachFrom(from, mayReturn);
      return;
    }
    let starts = [from];
    let skipped = 0;
    for (; skipped < min - 1 && starts.length > 0; skipped++) starts = this.#neighboursOf(starts);
    this.#position = min === 0 ? 0 : starts.length;
    const flood = new Flood(forward, starts, !mayReturn);
    try {
      const found = (): boolean => to !== ABSENT && flood.entryOf(to) !== ABSENT;
      while (skipped + flood.depth < max && flood.frontierSize > 0 && !found()) flood.advance();
    } finally {
      flood.finish();
    }
    this.#run.budget.step(flood.nodes.length);
    this.#flood = flood;
    this.#ends = flood.nodes;
  }

  #reachFrom(from: number, mayReturn: boolean): void {
    const { min, max } = this.#plan;
    const { hops, holding, budget } = this.#floods.forward;
    const reached = plainReach({
      hops,
      from,
      marksStart: !mayReturn,
      max,
      nodeLimit: this.#run.graph.idLimit("node"),
      budget,
    });
    holding.add(reached.byteLength);
    budget.step(reached.length >> 2);
    this.#ends = reached.slice();
    this.#position = min;
  }

  #neighboursOf(nodes: number[]): number[] {
    const { forward } = this.#floods;
    const flood = new Flood(forward, nodes, false);
    try {
      flood.advance();
    } finally {
      flood.finish();
    }
    forward.holding.clear();
    this.#run.budget.step(flood.nodes.length);
    return flood.nodes.slice(flood.frontier);
  }
}

function turnRound({ nodes, edges }: Walk): Walk {
  return { nodes: nodes.reverse(), edges: edges.reverse() };
}

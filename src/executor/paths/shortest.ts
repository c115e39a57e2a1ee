/*
 * Shortest paths over one quantified edge. This file picks the breadth-first search that fits:
 *
 *   ANY SHORTEST (a)-[]->+(b), b known       bidirectional.ts
 *   ANY SHORTEST (a)-[]->+(b), b unknown     breadth-first.ts, remembering parents
 *   ANY SHORTEST TRAIL (a)-[]-+(a)           `shortestCycles`, which does not return by the edge that it left on
 *
 * A shortest path between two different nodes repeats nothing, so TRAIL, SIMPLE and ACYCLIC matter only for paths that
 * return to the start. The minimum is 0 or 1.
 */
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import {
  type BothDirections,
  bidirectionalSearch,
  bothDirections,
  type Meeting,
  shortestCycles,
} from "./bidirectional.ts";
import { BreadthFirstSearch, type Walk } from "./breadth-first.ts";
import type { PathFinder } from "./path-cursor.ts";
import { storePath } from "./repeated-hop.ts";

export class ShortestFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #destination: Destination;
  readonly #directions: BothDirections;
  #search: BreadthFirstSearch | null = null;
  /** The search's first entry whose paths are still to be given. */
  #entry = 0;
  #walks: Iterator<Walk> | null = null;

  constructor(plan: Traverse, destination: Destination, run: Run) {
    this.#directions = bothDirections(plan.hop, plan.strategy === "allShortest" ? "all" : "one", run);
    this.#plan = plan;
    this.#run = run;
    this.#destination = destination;
  }

  start(from: number): void {
    const { min, max, hop, restriction } = this.#plan;
    const to = this.#destination.required;
    this.#directions.forward.reservation.clear();
    this.#search = null;
    this.#walks = null;
    if (to !== ABSENT && (to !== from || min === 0)) {
      this.#give(bidirectionalSearch(this.#directions, from, to, max), to);
      return;
    }
    const mayReturn = min > 0 && restriction.nodes !== "acyclic";
    const needsCycle = mayReturn && restriction.edges && hop.direction === "both";
    if (to === ABSENT || (mayReturn && !needsCycle)) this.#searchFrom(from, mayReturn && !needsCycle);
    if (needsCycle && this.#destination.accepts(from)) this.#give(shortestCycles(this.#directions, from, max), from);
  }

  next(): boolean {
    const search = this.#search;
    for (;;) {
      if (this.#walks !== null && this.#nextWalk(this.#walks)) return true;
      if (search === null || this.#entry === search.nodes.length) return false;
      const entry = this.#entry++;
      if (this.#destination.accepts(search.nodes[entry])) this.#walks = search.pathsBack(entry).map(reverseWalk);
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
    if (meeting !== null && this.#destination.accepts(end)) this.#walks = meeting.walks();
  }

  #searchFrom(from: number, mayReturn: boolean): void {
    const to = this.#destination.required;
    const search = new BreadthFirstSearch(this.#directions.forward, [from], !mayReturn);
    search.runUntil(this.#plan.max, () => to !== ABSENT && search.entryOf(to) !== ABSENT);
    this.#search = search;
    this.#entry = this.#plan.min;
  }
}

function reverseWalk({ nodes, edges }: Walk): Walk {
  return { nodes: nodes.reverse(), edges: edges.reverse() };
}

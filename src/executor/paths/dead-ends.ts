/*
 * Keeps a depth-first search towards a known end out of the parts of the graph that cannot lead there. In
 * `(p)-[:DEP]->+(p)` on a graph with few cycles, nearly every trail is such a dead end, and they are exponentially
 * many.
 *
 * Once the search has gone a while without a result, breadth-first searches find the longest prefix of its path from
 * which the end can still be reached, and it backs up to that. It then waits for as long as that check took, so
 * checking at most doubles the work, and the time between two results is polynomial.
 */
import { absorbError } from "../../common/budget.ts";
import type { Traverse } from "../../plan/operators/traverse.ts";
import { firstReached } from "../../storage/search.ts";
import type { Run } from "../cursor.ts";
import { type BothDirections, bidirectionalSearch, bothDirections, shortestCycles } from "./bidirectional.ts";
import type { Walk } from "./breadth-first.ts";
import type { HopTest } from "./repeated-hop.ts";

const FIRST_PATIENCE = 128;

export class DeadEnds {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #test: HopTest | null;
  #directions: BothDirections | null = null;
  /** In steps. */
  #patience = FIRST_PATIENCE;
  #dueAt = 0;
  /** The position of each of the path's edges and nodes. Only those before `#length` are barred. */
  #edgePositions = new Map<number, number>();
  #nodePositions = new Map<number, number>();
  #length = 0;

  constructor(plan: Traverse, test: HopTest | null, run: Run) {
    this.#plan = plan;
    this.#test = test;
    this.#run = run;
  }

  get isCheckDue(): boolean {
    return this.#run.budget.steps >= this.#dueAt;
  }

  /** Call as the search starts, and as it goes on after a result. */
  wait(): void {
    this.#dueAt = this.#run.budget.steps + this.#patience;
  }

  /** How many of the path's first nodes may still be on a way to the end. */
  liveNodes({ nodes, edges }: Walk, end: number): number {
    const { budget } = this.#run;
    const { restriction } = this.#plan;
    const stepsBefore = budget.steps;
    budget.step(2 * nodes.length);
    this.#edgePositions = new Map(restriction.edges ? edges.map((edge, at) => [edge, at]) : []);
    this.#nodePositions = new Map(restriction.nodes === "free" ? [] : nodes.map((node, at) => [node, at]));
    this.#nodePositions.delete(end);
    const isDead = (length: number): boolean => !this.#leadsOn(nodes[length], length, end);
    let live = nodes.length;
    if (isDead(edges.length)) live = isDead(0) ? 0 : firstReached(1, edges.length, isDead);
    this.#patience = Math.max(FIRST_PATIENCE, budget.steps - stepsBefore);
    this.wait();
    return live;
  }

  /** Whether the prefix of this length, which ends at `node`, can go on to the end. It may err towards yes. */
  #leadsOn(node: number, length: number, end: number): boolean {
    this.#directions ??= bothDirections(this.#plan.hop, "none", this.#run, (...hop) => this.#mayTake(...hop));
    this.#length = length;
    const { hop, restriction, max } = this.#plan;
    const needsCycle = node === end && (restriction.edges || hop.direction !== "both");
    const meeting = needsCycle
      ? shortestCycles(this.#directions, end, max - length)
      : bidirectionalSearch(this.#directions, node, end, max - length);
    this.#directions.forward.reservation.clear();
    return meeting !== null;
  }

  #mayTake(near: number, edge: number, far: number): boolean {
    const isBarred = (position = Infinity): boolean => position < this.#length;
    if (isBarred(this.#edgePositions.get(edge))) return false;
    if (isBarred(this.#nodePositions.get(near)) || isBarred(this.#nodePositions.get(far))) return false;
    try {
      return this.#test === null || this.#test(near, edge, far);
    } catch (error) {
      // The search itself raises it, if it comes to this edge.
      absorbError(error, this.#run.budget);
      return true;
    }
  }
}

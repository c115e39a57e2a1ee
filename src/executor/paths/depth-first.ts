/*
 * Depth-first search with backtracking: every path of one quantified edge.
 *
 * For `(a)-[]->{1,2}(end)` on the edges a→b, a→c and b→c, the stack of nodes goes [a], [a, b], [a, b, c], and back to
 * [a, c]. Each stack of at least `min` hops is a path. When only the number of paths is wanted, the last hop is counted
 * from the node's degree instead of being walked. The number of paths can be exponential in `max`.
 */
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Hops } from "../graph/hops.ts";
import { DeadEnds } from "./dead-ends.ts";
import type { PathFinder } from "./path-cursor.ts";
import { compileHopTest, type HopTest, storePath, wantsPath } from "./repeated-hop.ts";

const LEVEL_BYTES = 500;
/** Paths this short have no dead end that would cost more to walk than to find. */
const LONGEST_UNCHECKED = 3;
const NO_EDGES: readonly number[] = [];

/** The stack is explicit, so that depth is bounded by memory alone. */
export class DepthFirstFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #run: Run;
  readonly #destination: Destination;
  readonly #test: HopTest | null;
  readonly #wantsPath: boolean;
  readonly #nodes = new IdStack();
  readonly #edges = new IdStack();
  /** The hops still to try from each node of the path. Levels are made when first reached, and reused. */
  readonly #levels: Hops[] = [];
  /** The longest path to walk: when counting, the last hop may be counted instead. */
  readonly #deepest: number;
  readonly #deadEnds: DeadEnds | null;
  #atStart = false;

  constructor(plan: Traverse, destination: Destination, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#destination = destination;
    this.#test = compileHopTest(plan.hop, run);
    this.#wantsPath = wantsPath(plan);
    const countsLastHop =
      plan.countSlot !== undefined && this.#test === null && plan.endTest === null && plan.restriction.nodes === "free";
    this.#deepest = countsLastHop && plan.max > 0 ? plan.max - 1 : plan.max;
    this.#deadEnds = plan.to.bound && plan.max > LONGEST_UNCHECKED ? new DeadEnds(plan, this.#test, run) : null;
  }

  start(from: number): void {
    this.#nodes.clear();
    this.#edges.clear();
    this.#enter(from);
    this.#atStart = true;
  }

  next(): boolean {
    this.#deadEnds?.wait();
    if (this.#plan.countSlot !== undefined) return this.#countAll(this.#plan.countSlot);
    while (this.#advance()) {
      if (this.#edges.ids.length < this.#plan.min || !this.#destination.arrive(this.#nodes.top())) continue;
      if (this.#wantsPath) storePath(this.#plan, this.#nodes.ids, this.#edges.ids, this.#run);
      return true;
    }
    return false;
  }

  #countAll(slot: number): boolean {
    const { min, max, restriction } = this.#plan;
    const used = restriction.edges ? this.#edges.ids : NO_EDGES;
    let count = 0;
    while (this.#advance()) {
      const depth = this.#edges.ids.length;
      const before = count;
      if (depth >= min && this.#destination.accepts(this.#nodes.top())) count++;
      if (depth === this.#deepest && depth < max) count += this.#levels[depth].count(this.#destination.label, used);
      if (count > before) this.#deadEnds?.wait();
    }
    this.#run.frame[slot] = count;
    return count > 0;
  }

  /** Moves to the next path in depth-first order. */
  #advance(): boolean {
    if (this.#atStart) {
      this.#atStart = false;
      return true;
    }
    if (this.#deadEnds?.isCheckDue && this.#nodes.ids.length > 0) {
      const path = { nodes: this.#nodes.ids, edges: this.#edges.ids };
      const live = this.#deadEnds.liveNodes(path, this.#destination.required);
      while (this.#nodes.ids.length > live) this.#backUp();
    }
    while (this.#nodes.ids.length > 0) {
      if (this.#extend()) return true;
      this.#backUp();
    }
    return false;
  }

  #backUp(): void {
    this.#nodes.pop();
    this.#edges.pop();
  }

  #extend(): boolean {
    const { restriction } = this.#plan;
    const depth = this.#edges.ids.length;
    const near = this.#nodes.top();
    const first = this.#nodes.ids[0];
    if (depth === this.#deepest || (restriction.nodes === "simple" && depth > 0 && near === first)) return false;
    const hops = this.#levels[depth];
    while (hops.next()) {
      const { edge, neighbour } = hops;
      if (restriction.edges && this.#edges.has(edge)) continue;
      const mayRepeat = restriction.nodes === "free" || (restriction.nodes === "simple" && neighbour === first);
      if (!mayRepeat && this.#nodes.has(neighbour)) continue;
      if (this.#test !== null && !this.#test(near, edge, neighbour)) continue;
      this.#edges.push(edge);
      this.#enter(neighbour);
      return true;
    }
    return false;
  }

  #enter(node: number): void {
    const depth = this.#edges.ids.length;
    this.#nodes.push(node);
    if (depth === this.#plan.max) return;
    if (depth === this.#levels.length) {
      this.#run.budget.hold(LEVEL_BYTES);
      this.#levels.push(new Hops(this.#plan.hop, this.#run));
    }
    this.#levels[depth].seek(node, depth === this.#plan.max - 1 ? this.#destination.required : ABSENT);
  }
}

/** Short paths are searched faster than they are hashed. */
const LONGEST_SEARCHED = 32;

class IdStack {
  readonly ids: number[] = [];
  #deep: Set<number> | null = null;

  top(): number {
    return this.ids[this.ids.length - 1];
  }

  push(id: number): void {
    if (this.ids.push(id) <= LONGEST_SEARCHED) return;
    this.#deep ??= new Set();
    this.#deep.add(id);
  }

  pop(): void {
    const id = this.ids.pop();
    if (id !== undefined && this.ids.length >= LONGEST_SEARCHED) this.#deep?.delete(id);
  }

  /** Right as long as no id is on the stack twice, which is what its callers use it to ensure. */
  has(id: number): boolean {
    const searched = Math.min(this.ids.length, LONGEST_SEARCHED);
    for (let index = 0; index < searched; index++) if (this.ids[index] === id) return true;
    return this.#deep?.has(id) ?? false;
  }

  clear(): void {
    while (this.ids.length > 0) this.pop();
  }
}

/*
 * One cheapest path to each end, over one quantified edge with a minimum of 0 or 1 and no maximum: Dijkstra's
 * algorithm. It needs a small part of the automaton's memory and steps.
 *
 * The path that it finds to another node repeats nothing, so TRAIL, SIMPLE and ACYCLIC matter only for a return to the
 * start. An undirected trail may not return by the edge that it left on, which takes a search for each such edge.
 */
import TinyQueue from "tinyqueue";
import type { Traverse } from "../../plan/operators/traverse.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Hops } from "../graph/hops.ts";
import { Reservation } from "../reservation.ts";
import type { Walk } from "./breadth-first.ts";
import { NodeMarks, UNMARKED } from "./node-marks.ts";
import type { PathFinder } from "./path-cursor.ts";
import { compileHopCost, type HopCost, storePath } from "./repeated-hop.ts";

const ENTRY_BYTES = 32;
const ENTRY_STEPS = 14;

interface Hop {
  readonly edge: number;
  readonly neighbour: number;
}

interface Goal {
  /** ABSENT for every node. */
  readonly to: number;
  /** Whether a path of at least one hop may end at the start. */
  readonly returns: boolean;
  /** Paths must leave by this hop, and not take its edge again. */
  readonly first?: Hop;
  /** Only a cheaper path is of use. */
  readonly below?: number;
}

/** An entry is a path, as its last hop and the entry before. Entry 0 is the start, and a cheaper way adds another. */
class PathTree {
  readonly nodes: number[];
  readonly costs = [0];
  readonly edges = [ABSENT];
  readonly parents = [ABSENT];
  /** The cheapest entry of each end, cheapest first. */
  readonly ends: number[] = [];

  constructor(start: number) {
    this.nodes = [start];
  }

  add(node: number, cost: number, edge: number, parent: number): number {
    this.costs.push(cost);
    this.edges.push(edge);
    this.parents.push(parent);
    return this.nodes.push(node) - 1;
  }

  walkTo(end: number): Walk {
    const entries: number[] = [];
    for (let entry = end; entry !== ABSENT; entry = this.parents[entry]) entries.push(entry);
    entries.reverse();
    return {
      nodes: entries.map((entry) => this.nodes[entry]),
      edges: entries.slice(1).map((entry) => this.edges[entry]),
    };
  }
}

export class CheapestFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #destination: Destination;
  readonly #run: Run;
  readonly #hops: Hops;
  readonly #costAfter: HopCost;
  readonly #reservation: Reservation;
  readonly #forFirstHops: Reservation;
  #walks: Iterator<Walk> = [].values();

  constructor(plan: Traverse, destination: Destination, run: Run) {
    this.#plan = plan;
    this.#destination = destination;
    this.#run = run;
    this.#hops = new Hops(plan.hop, run);
    this.#costAfter = compileHopCost(plan.hop, run);
    this.#reservation = new Reservation(run.budget);
    this.#forFirstHops = new Reservation(run.budget);
  }

  start(from: number): void {
    this.#walks = this.#walksFrom(from);
  }

  next(): boolean {
    const walk = this.#walks.next();
    if (walk.done) return false;
    const { nodes, edges } = walk.value;
    storePath(this.#plan, nodes, edges, this.#run);
    return this.#destination.arrive(nodes[nodes.length - 1]);
  }

  *#walksFrom(from: number): Generator<Walk> {
    const { min, hop, restriction } = this.#plan;
    const destination = this.#destination;
    const to = destination.required;
    const mayReturn = min > 0 && restriction.nodes !== "acyclic" && destination.accepts(from);
    const needsCycle = mayReturn && restriction.edges && hop.direction === "both";
    const returns = mayReturn && !needsCycle;
    if (to !== from || min === 0 || returns) {
      const tree = this.#search(from, { to, returns });
      for (const end of tree.ends) if (destination.accepts(tree.nodes[end])) yield tree.walkTo(end);
    }
    const cycle = needsCycle ? this.#cheapestCycle(from) : null;
    if (cycle !== null) yield cycle;
  }

  #cheapestCycle(from: number): Walk | null {
    const hops = this.#hops;
    const firstHops: Hop[] = [];
    this.#forFirstHops.clear();
    for (hops.seek(from); hops.next(); ) {
      this.#forFirstHops.add(ENTRY_BYTES);
      firstHops.push({ edge: hops.edge, neighbour: hops.neighbour });
    }
    let cycle: Walk | null = null;
    let below = Number.POSITIVE_INFINITY;
    for (const first of firstHops) {
      const tree = this.#search(from, { to: from, returns: true, first, below });
      for (const end of tree.ends) [cycle, below] = [tree.walkTo(end), tree.costs[end]];
    }
    return cycle;
  }

  #search(from: number, { to, returns, first, below = Number.POSITIVE_INFINITY }: Goal): PathTree {
    const hops = this.#hops;
    const { budget } = this.#run;
    const tree = new PathTree(from);
    const { nodes, costs } = tree;
    /** By node: one more than its cheapest entry so far. */
    const marks = new NodeMarks();
    const queue = new TinyQueue<number>([0], (a, b) => costs[a] - costs[b] || a - b);
    this.#reservation.clear();
    if (!returns) marks.set(from, 1);
    for (let entry = queue.pop(); entry !== undefined && costs[entry] < below; entry = queue.pop()) {
      const node = nodes[entry];
      if (entry > 0 && marks.get(node) !== entry + 1) continue;
      if ((entry > 0 || this.#plan.min === 0) && (to === ABSENT || node === to)) {
        tree.ends.push(entry);
        if (node === to) break;
      }
      if (entry > 0 && node === from) continue;
      for (hops.seek(node, entry === 0 ? first?.neighbour : ABSENT); hops.next(); ) {
        const { edge, neighbour } = hops;
        if (first !== undefined && (edge === first.edge) !== (entry === 0)) continue;
        const cost = this.#costAfter(costs[entry], node, edge, neighbour);
        const mark = marks.get(neighbour);
        if (cost === null || (mark !== UNMARKED && costs[mark - 1] <= cost)) continue;
        budget.step(ENTRY_STEPS);
        this.#reservation.add(ENTRY_BYTES);
        const added = tree.add(neighbour, cost, edge, entry);
        marks.set(neighbour, added + 1);
        queue.push(added);
      }
    }
    marks.release(nodes);
    return tree;
  }
}

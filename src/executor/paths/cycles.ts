/*
 * `(p)-[:DEP]->+(p)` searches from each node for a way back, which is quadratic where most have none. So once those
 * searches have cost as much as a pass over the graph, a node is first looked up among the strongly connected
 * components. Gabow's algorithm finds them as they are needed, with its depth-first path in arrays.
 */

import type { Traverse } from "../../plan/operators/traverse.ts";
import type { Run } from "../cursor.ts";
import { Hops } from "../graph/hops.ts";
import { tryHoldSpare } from "../graph/spare-memory.ts";
import { CELL_BYTES, Reservation } from "../reservation.ts";
import type { PathFinder } from "./path-cursor.ts";

const UNSEEN = 0;
const ON_NO_CYCLE = -1;
const ON_A_CYCLE = -2;

export function findsCycles({ from, to, min, hop, graphIsFixed }: Traverse): boolean {
  return to.slot === from && min > 0 && hop.direction !== "both" && graphIsFixed;
}

export class CycleFinder implements PathFinder {
  readonly #plan: Traverse;
  readonly #finder: PathFinder;
  readonly #run: Run;
  #stepsBeforeComponents: number;
  #components: Components | null = null;
  #isSearching = false;

  constructor(plan: Traverse, finder: PathFinder, run: Run) {
    this.#plan = plan;
    this.#finder = finder;
    this.#run = run;
    this.#stepsBeforeComponents = run.graph.idLimit("node") + run.graph.idLimit("edge");
  }

  start(from: number): void {
    const { budget, graph } = this.#run;
    if (this.#stepsBeforeComponents < 0) {
      this.#stepsBeforeComponents = Number.POSITIVE_INFINITY;
      if (tryHoldSpare(budget, graph.idLimit("node") * Int32Array.BYTES_PER_ELEMENT))
        this.#components = new Components(this.#plan, this.#run);
    }
    this.#isSearching = this.#components?.isOnCycle(from) ?? true;
    const start = budget.steps;
    if (this.#isSearching) this.#finder.start(from);
    this.#stepsBeforeComponents -= budget.steps - start;
  }

  next(): boolean {
    const { budget } = this.#run;
    const start = budget.steps;
    const found = this.#isSearching && this.#finder.next();
    this.#stepsBeforeComponents -= budget.steps - start;
    return found;
  }
}

/** It ignores the hop's condition, so a node on a cycle must still be searched from. */
class Components {
  readonly #hops: Hops;
  readonly #reservation: Reservation;
  /** By node: one of the constants, or its position from 1 among the nodes that wait for their component. */
  readonly #states: Int32Array;

  constructor({ hop }: Traverse, run: Run) {
    this.#hops = new Hops(hop, run);
    this.#reservation = new Reservation(run.budget);
    this.#states = new Int32Array(run.graph.idLimit("node"));
  }

  isOnCycle(node: number): boolean {
    if (this.#states[node] === UNSEEN) this.#searchFrom(node);
    return this.#states[node] === ON_A_CYCLE;
  }

  #searchFrom(root: number): void {
    const [states, hops, reservation] = [this.#states, this.#hops, this.#reservation];
    /** Nodes to go to, and the complements of nodes to leave. */
    const moves = [root];
    const waiting: number[] = [];
    /** The position of the first node of each component that is still open. */
    const firsts: number[] = [];
    for (let move = moves.pop(); move !== undefined; move = moves.pop()) {
      reservation.budget.step();
      if (move < 0) {
        if (firsts.at(-1) === states[~move]) this.#close(waiting.splice((firsts.pop() as number) - 1));
      } else if (states[move] === UNSEEN) {
        states[move] = waiting.push(move);
        firsts.push(states[move]);
        moves.push(~move);
        for (hops.seek(move); hops.next(); ) if (states[hops.neighbour] >= UNSEEN) moves.push(hops.neighbour);
        reservation.add(Math.max(0, (moves.length + 2 * waiting.length) * CELL_BYTES - reservation.bytes));
      } else if (states[move] > UNSEEN) {
        while ((firsts.at(-1) as number) > states[move]) firsts.pop();
      }
    }
    reservation.clear();
  }

  #close(component: readonly number[]): void {
    const [first] = component;
    this.#hops.seek(first, first);
    const state = component.length > 1 || this.#hops.next() ? ON_A_CYCLE : ON_NO_CYCLE;
    for (const node of component) this.#states[node] = state;
  }
}

/*
 * In `MERGE (hub)-[:Has]->(:Child {id: i})`, walking the hub's edges for each i is quadratic. Finding the children with
 * that id and checking their edges is not, unless the id is common. No estimate made beforehand can tell which, since
 * the statement itself makes the hub. So a hop that has an equality on its far node or its edge chooses row by row.
 *
 * It tries the index once walking has cost, or is about to cost, as much as the try may. A try that finds too many
 * candidates is dropped, and the next waits twice as long. The total is within a constant factor of the walks alone.
 */
import type { Expand, Shortcut } from "../../plan/operators/expand.ts";
import { ABSENT, type IdCursor } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { compileAccess } from "./access.ts";
import type { FoundHops, Hops } from "./hops.ts";
import { LabelTest } from "./label-test.ts";

/** A walk of fewer edges is always cheap enough. */
const SHORTEST_LONG_WALK = 32;
/** Checking one candidate costs about as much as walking this many edges. */
const EDGES_PER_CANDIDATE = 4;
/** Building an automatic index costs about this for each element. */
const EDGES_PER_INDEXED_ELEMENT = 0.5;
const MOST_CANDIDATES = 4096;
const MOST_KNOWN_HUBS = 1024;

export class HubShortcut {
  readonly #plan: Expand;
  readonly #shortcut: Shortcut;
  readonly #hops: Hops;
  readonly #run: Run;
  readonly #label: LabelTest;
  #access: (() => IdCursor) | null = null;
  /** The edges walked, in long walks, since the last try. */
  #credit = 0;
  /** What the credit must reach before the next try. Null until a long walk is first met. */
  #price: number | null = null;
  /** The degrees of the nodes where a try has succeeded, since the last that failed. */
  #hubs: Map<number, number> | null = null;

  constructor(plan: Expand, shortcut: Shortcut, hops: Hops, run: Run) {
    this.#plan = plan;
    this.#shortcut = shortcut;
    this.#hops = hops;
    this.#run = run;
    this.#label = new LabelTest(shortcut.element, shortcut.element === "node" ? plan.to.label : plan.label, run);
  }

  noteRun(length: number): void {
    if (length >= SHORTEST_LONG_WALK) this.#credit += length;
  }

  /** At least the hops that meet the equality, or null if the caller should walk. It ends any walk under way. */
  find(from: number, to: number): FoundHops | null {
    // The edges between two nodes cannot be counted without walking them.
    const ahead = to === ABSENT ? this.#degreeOf(from) : 0;
    if ((to === ABSENT ? ahead : this.#credit) < SHORTEST_LONG_WALK) return null;
    const funds = this.#credit + ahead;
    this.#price ??= this.#firstPrice();
    if (funds < this.#price) return null;

    const { budget } = this.#run;
    const stepsBefore = budget.steps;
    const candidates = this.#candidates(Math.min(MOST_CANDIDATES, (ahead || funds) / EDGES_PER_CANDIDATE));
    if (candidates === null) {
      this.#credit = 0;
      this.#hubs = null;
      this.#price = Math.max(2 * funds, budget.steps - stepsBefore);
      return null;
    }
    const excess = candidates.length * EDGES_PER_CANDIDATE - Math.max(ahead, SHORTEST_LONG_WALK);
    this.#credit = Math.max(0, this.#credit - Math.max(0, excess));
    this.#price = 0;
    if (this.#hubs === null || this.#hubs.size > MOST_KNOWN_HUBS) this.#hubs = new Map();
    if (to === ABSENT) this.#hubs.set(from, ahead);
    return this.#shortcut.element === "node"
      ? this.#hops.between(from, candidates)
      : this.#hopsBy(candidates, from, to);
  }

  /** Reading a degree makes a transaction merge its new edges into their pages, so a known hub's is not read again. */
  #degreeOf(node: number): number {
    return this.#hubs?.get(node) ?? this.#hops.degree(node);
  }

  #firstPrice(): number {
    return this.#shortcut.access.kind === "lookup" ? this.#label.refresh().count() * EDGES_PER_INDEXED_ELEMENT : 0;
  }

  #candidates(most: number): number[] | null {
    this.#label.refresh();
    this.#access ??= compileAccess(this.#shortcut, this.#label, this.#run);
    const ids = this.#access();
    const candidates: number[] = [];
    for (let id = ids.next(); id !== ABSENT; id = ids.next()) {
      this.#run.budget.step();
      if (candidates.push(id) > most) return null;
    }
    return candidates;
  }

  #hopsBy(edges: readonly number[], from: number, to: number): FoundHops {
    const { graph } = this.#run;
    const { direction } = this.#plan;
    const found: FoundHops = { neighbours: [], edges: [] };
    for (const edge of edges.filter((candidate) => this.#label.accepts(candidate))) {
      const [source, target] = [graph.edgeSource(edge), graph.edgeTarget(edge)];
      const leaves = direction !== "in" && source === from;
      const neighbour = leaves ? target : direction !== "out" && target === from ? source : ABSENT;
      if (neighbour === ABSENT || (to !== ABSENT && neighbour !== to)) continue;
      found.neighbours.push(neighbour);
      found.edges.push(edge);
    }
    return found;
  }
}

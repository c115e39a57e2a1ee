/*
 * The A* heuristic and the completion check of the restricted search in selection.ts.
 *
 * A backward breadth-first search from the end node gives each node's distance in hops, a lower bound on what a path
 * through it still needs. On a→b→c with the end c, those are c 0, b 1 and a 2, so the partial path a b is estimated at
 * 1 + 1. `bestCompletion` is the spur search of Yen's algorithm: the best path onward that avoids the given prefix.
 * When paths are ranked by cost, Dijkstra's algorithm then measures the same nodes' distances in cost.
 */
import TinyQueue from "tinyqueue";
import type { ActiveRestriction } from "../../plan/path-program.ts";
import { opposite, type Selector } from "../../plan/pattern.ts";
import type { Run } from "../cursor.ts";
import { Hops } from "../graph/hops.ts";
import { keyBytes } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import type { Automaton } from "./automaton.ts";
import { matchBytes, type PartialMatch, rankOf, wouldRepeat } from "./partial-match.ts";

const DISTANCE_BYTES = 40;
const COSTED_EDGE_STEPS = 6;
/** Costs that are added up from the far end round differently, and an estimate must never be too high. */
const ROUNDING_MARGIN = 1 - 1e-9;

export interface Estimated {
  readonly match: PartialMatch;
  /** No path that starts with the match has a lower rank. */
  readonly priority: number;
}

/** Steers a search towards one end node, and away from the paths that a restriction has cut off from it. */
export class Lookahead {
  readonly #automaton: Automaton;
  readonly #selector: Selector;
  readonly #run: Run;
  readonly #from: number;
  readonly #to: number;
  /** Those of subpaths are left out: whether they apply depends on more than a match's state. */
  readonly #restriction: ActiveRestriction | undefined;
  readonly #distances: Map<number, number>;

  constructor(
    automaton: Automaton,
    selector: Selector,
    ends: { from: number; to: number },
    reservation: Reservation,
    run: Run,
  ) {
    this.#automaton = automaton;
    this.#selector = selector;
    this.#run = run;
    this.#from = ends.from;
    this.#to = ends.to;
    this.#restriction = automaton.edgeSteps[0]?.restrictions.find(({ since }) => since === null);
    const backwardHops = automaton.edgeSteps.map(
      ({ direction, label }) => new Hops({ direction: opposite(direction), label }, run),
    );
    const hopCounts = this.#countHops(backwardHops, reservation);
    this.#distances = selector.by === "cost" ? this.#measureCosts(backwardHops, hopCounts, reservation) : hopCounts;
  }

  /** A lower bound on the rank of the whole path. Infinity if the end is out of reach. */
  estimate(match: PartialMatch): number {
    const remaining = this.#distances.get(match.path.node);
    if (remaining === undefined || (match.path.node !== this.#to && this.#automaton.isComplete(match)))
      return Number.POSITIVE_INFINITY;
    const rank = rankOf(match, this.#selector);
    return this.#selector.by === "cost" ? Math.max(rank, (rank + remaining) * ROUNDING_MARGIN) : rank + remaining;
  }

  /** The best path to the end that repeats nothing of the prefix, though it may repeat itself. Null if there is none. */
  bestCompletion(prefix: PartialMatch): PartialMatch | null {
    const automaton = this.#automaton;
    const reservation = new Reservation(this.#run.budget);
    const best = new Map<number | string, number>();
    // Marked as repeating, so that the automaton checks nothing itself.
    const queue = new TinyQueue<Estimated>(
      [{ match: { ...prefix, repeats: true }, priority: 0 }],
      byPriorityThenLongest,
    );
    let next = queue.pop();
    for (; next !== undefined && !automaton.isComplete(next.match); next = queue.pop()) {
      if (next.priority > (best.get(automaton.stateOf(next.match)) ?? 0)) continue;
      for (const match of automaton.extend(next.match, true)) {
        const priority = this.estimate(match);
        const state = automaton.stateOf(match);
        if (priority >= (best.get(state) ?? Number.POSITIVE_INFINITY) || this.#clashes(prefix, match)) continue;
        best.set(state, priority);
        reservation.add(keyBytes(state) + matchBytes(match));
        queue.push({ match, priority });
      }
    }
    reservation.clear();
    return next?.match ?? null;
  }

  #clashes(prefix: PartialMatch, { path }: PartialMatch): boolean {
    const restriction = this.#restriction;
    if (restriction === undefined) return false;
    const leavesStartAgain = path.length > 1 && path.previous?.node === this.#from;
    return (
      (restriction.nodes === "simple" && leavesStartAgain) || wouldRepeat(prefix, path.edge, path.node, restriction)
    );
  }

  /** The fewest edges of the pattern's kinds from each node to the end. */
  #countHops(backwardHops: readonly Hops[], reservation: Reservation): Map<number, number> {
    const distances = new Map([[this.#to, 0]]);
    for (const [node, distance] of distances) {
      if (distance >= this.#automaton.longestPath) break;
      for (const hops of backwardHops) {
        hops.seek(node);
        while (hops.next()) {
          if (distances.has(hops.neighbour)) continue;
          reservation.add(DISTANCE_BYTES);
          distances.set(hops.neighbour, distance + 1);
        }
      }
    }
    return distances;
  }

  /** The least that it costs to go from each of those nodes to the end. */
  #measureCosts(
    backwardHops: readonly Hops[],
    hopCounts: ReadonlyMap<number, number>,
    reservation: Reservation,
  ): Map<number, number> {
    const { leastCosts, longestPath } = this.#automaton;
    const costs = new Map([[this.#to, 0]]);
    const queue = new TinyQueue([{ node: this.#to, cost: 0 }], (left, right) => left.cost - right.cost);
    for (let next = queue.pop(); next !== undefined; next = queue.pop()) {
      const { node, cost } = next;
      if (cost !== costs.get(node) || hopCounts.get(node) === longestPath) continue;
      for (const [index, hops] of backwardHops.entries()) {
        for (hops.seek(node); hops.next(); ) {
          const known = costs.get(hops.neighbour) ?? Number.POSITIVE_INFINITY;
          if (known <= cost) continue;
          this.#run.budget.step(COSTED_EDGE_STEPS);
          const total = Math.min(cost + leastCosts[index](hops.edge), Number.MAX_VALUE);
          if (total >= known) continue;
          reservation.add(DISTANCE_BYTES);
          costs.set(hops.neighbour, total);
          queue.push({ node: hops.neighbour, cost: total });
        }
      }
    }
    return costs;
  }
}

function byPriorityThenLongest(left: Estimated, right: Estimated): number {
  return left.priority - right.priority || right.match.path.length - left.match.path.length;
}

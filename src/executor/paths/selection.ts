/*
 * Path selectors (ANY k, SHORTEST k, CHEAPEST k, ALL SHORTEST) by best-first search: Dijkstra's algorithm over pairs of
 * a node and an automaton state, where each pair keeps its k best partial matches rather than one.
 *
 * That pruning is unsound under TRAIL, SIMPLE or ACYCLIC, because what a path may do next depends on where it has been.
 * So there are two phases:
 *
 * 1. The relaxed search ignores the restriction, and only flags the paths that break it. If none of an end node's k
 *    best paths is flagged, they are the answer for that node.
 * 2. Each other end node gets a restricted search, an A* with no pruning by state. As in Yen's algorithm, a partial
 *    match is extended only once `Lookahead` has found a completion that avoids it.
 *
 * For `SHORTEST 2 ACYCLIC (a)-[]->+(c)` on the edges a→c, a→b, b→a and a→x→y→z→c, the relaxed search finds a c and
 * a b a c. The second repeats a, so c is searched for again: a b has no completion that avoids a, and is dropped, which
 * leaves a c and a x y z c.
 *
 * The restricted search is polynomial for one quantified edge with a minimum of 0 or 1, and may be exponential
 * otherwise.
 */
import TinyQueue from "tinyqueue";
import type { Selector } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { keyBytes } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import type { Automaton } from "./automaton.ts";
import { type Estimated, Lookahead } from "./lookahead.ts";
import { matchBytes, type PartialMatch, pathOf, rankOf } from "./partial-match.ts";
import { TopK } from "./top-k.ts";

/** A path's last step stays in memory for as long as any longer path starts with it. */
const PATH_STEP_BYTES = 32;
const TOP_K_BYTES = 80;

interface Queued extends Estimated {
  /** The k best ranks in the match's state. Null in a search that does not prune by state. */
  readonly bestInState: TopK | null;
  /** The edges of a path that the lookahead found, and that the match has kept to so far. */
  readonly route: readonly number[] | null;
}

/** The selected paths, by end node. */
type Picks = Map<number, TopK>;

/** Picks a selector's paths from one start node. */
export class PathSelection {
  readonly #automaton: Automaton;
  readonly #selector: Selector;
  readonly #readsHistory: boolean;
  readonly #destination: Destination;
  readonly #run: Run;
  readonly #picksReservation: Reservation;
  readonly #searchReservation: Reservation;
  #queue = new TinyQueue<Queued>();

  constructor(automaton: Automaton, selector: Selector, readsHistory: boolean, destination: Destination, run: Run) {
    this.#automaton = automaton;
    this.#selector = selector;
    this.#readsHistory = readsHistory;
    this.#destination = destination;
    this.#run = run;
    this.#picksReservation = new Reservation(run.budget);
    this.#searchReservation = new Reservation(run.budget);
  }

  *select(from: number): Generator<PartialMatch> {
    this.#picksReservation.clear();
    if (this.#selector.count === 0) return;
    const to = this.#destination.required;
    const picks =
      this.#readsHistory && to !== ABSENT ? this.#searchRestricted(from, to) : this.#searchRelaxed(from, to);
    for (const [end, { matches }] of picks) {
      const valid = matches.filter((match) => !match.repeats);
      if (this.#countTowardsK(valid) === this.#countTowardsK(matches)) yield* valid;
      else yield* this.#searchRestricted(from, end).get(end)?.matches ?? [];
    }
  }

  #countTowardsK(matches: readonly PartialMatch[]): number {
    if (!this.#selector.groups) return matches.length;
    return new Set(matches.map((match) => rankOf(match, this.#selector))).size;
  }

  /** For one end, or for all if `to` is ABSENT. Matches that read their history cannot stand in for each other. */
  #searchRelaxed(from: number, to: number): Picks {
    const automaton = this.#automaton;
    const allowRepeats = !this.#readsHistory;
    const states = new Map<number | string, TopK>();
    const offer = (match: PartialMatch): void => {
      const { node } = match.path;
      if (automaton.isComplete(match) && (to === ABSENT ? !this.#destination.accepts(node) : node !== to)) return;
      const priority = rankOf(match, this.#selector);
      const bestInState = allowRepeats ? this.#topK(states, automaton.stateOf(match)) : null;
      // A flagged match is never returned: it only shows that its rank is taken. A second one of the same rank shows
      // nothing new, and extending it could go round a cycle of zero cost for ever.
      if (match.repeats && this.#selector.groups && bestInState?.has(priority)) return;
      if (bestInState?.admit(priority, this.#selector) !== false)
        this.#push({ match, priority, bestInState, route: null });
    };
    this.#restart();
    for (const match of automaton.start(from)) offer(match);
    return this.#drain(to, ({ match }) => {
      for (const longer of automaton.extend(match, allowRepeats)) offer(longer);
    });
  }

  #searchRestricted(from: number, to: number): Picks {
    const automaton = this.#automaton;
    this.#restart();
    const lookahead = new Lookahead(automaton, this.#selector, { from, to }, this.#searchReservation, this.#run);
    const offer = (match: PartialMatch, atLeast: number, route: Queued["route"]): void => {
      const priority = Math.max(atLeast, lookahead.estimate(match));
      if (Number.isFinite(priority)) this.#push({ match, priority, bestInState: null, route });
    };
    for (const match of automaton.start(from)) offer(match, 0, null);
    return this.#drain(to, ({ match, priority, route }) => {
      if (route === null && !this.#readsHistory) {
        const whole = lookahead.bestCompletion(match);
        if (whole === null) return;
        this.#searchReservation.add(8 * whole.path.length);
        offer(match, rankOf(whole, this.#selector), pathOf(whole.path, 0, false).edges);
        return;
      }
      for (const longer of automaton.extend(match, false)) {
        offer(longer, priority, route?.at(match.path.length) === longer.path.edge ? route : null);
      }
    });
  }

  #restart(): void {
    this.#searchReservation.clear();
    this.#queue = new TinyQueue<Queued>([], compareQueued);
  }

  #push(queued: Queued): void {
    this.#searchReservation.add(matchBytes(queued.match) + PATH_STEP_BYTES);
    this.#queue.push(queued);
  }

  /** Takes matches best first: a complete one may be picked, and any other is advanced. */
  #drain(to: number, advance: (queued: Queued) => void): Picks {
    const picks: Picks = new Map();
    for (let next = this.#queue.pop(); next !== undefined; next = this.#queue.pop()) {
      const { match, bestInState, priority } = next;
      this.#searchReservation.remove(matchBytes(match));
      if (picks.get(to)?.isPast(priority, this.#selector)) break;
      this.#run.budget.step(8);
      if (bestInState?.hasDropped(priority)) continue;
      if (!this.#automaton.isComplete(match)) {
        advance(next);
        continue;
      }
      const topK = this.#topK(picks, match.path.node);
      if (!topK.admit(priority, this.#selector)) continue;
      this.#picksReservation.add(matchBytes(match));
      topK.matches.push(match);
    }
    return picks;
  }

  #topK<Key extends number | string>(byKey: Map<Key, TopK>, key: Key): TopK {
    let topK = byKey.get(key);
    if (topK === undefined) {
      topK = new TopK();
      byKey.set(key, topK);
      this.#searchReservation.add(keyBytes(key) + TOP_K_BYTES);
    }
    return topK;
  }
}

/** Among equals, a match that repeats nothing goes first, then one on a known route, then the one that has come furthest. */
function compareQueued(left: Queued, right: Queued): number {
  return (
    left.priority - right.priority ||
    Number(left.match.repeats) - Number(right.match.repeats) ||
    Number(left.route === null) - Number(right.route === null) ||
    right.match.path.length - left.match.path.length
  );
}

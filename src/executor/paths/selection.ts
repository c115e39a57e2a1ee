import TinyQueue from "tinyqueue";
import type { Selector } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { keyBytes } from "../key-set.ts";
import { Holding } from "../row-store.ts";
import type { Automaton } from "./automaton.ts";
import { type Estimated, Lookahead } from "./lookahead.ts";
import { matchBytes, type PartialMatch, pathOf, rankOf } from "./partial-match.ts";
import { Podium } from "./podium.ts";

/** Kept for as long as any longer path starts with it. */
const TRAIL_BYTES = 32;
const PODIUM_BYTES = 80;

interface Queued extends Estimated {
  /** The other matches in its state, if they compete. */
  readonly rivals: Podium | null;
  /** The edges of a path that the lookahead found, and that the match has kept to so far. */
  readonly route: readonly number[] | null;
}

/** The picks by end node. */
type Picks = Map<number, Podium>;

/**
 * Picks a selector's paths from one node. The first search ignores restrictions, so that only the best few matches in
 * each state need go on. Its picks for an end are right if none repeats anything. Any other end is searched for again,
 * with the restrictions, and there a match goes on only once a lookahead has shown a way from it to that end.
 */
export class PathSelection {
  readonly #automaton: Automaton;
  readonly #selector: Selector;
  readonly #readsHistory: boolean;
  readonly #destination: Destination;
  readonly #run: Run;
  readonly #picksHolding: Holding;
  readonly #searchHolding: Holding;
  #queue = new TinyQueue<Queued>();

  constructor(automaton: Automaton, selector: Selector, readsHistory: boolean, destination: Destination, run: Run) {
    this.#automaton = automaton;
    this.#selector = selector;
    this.#readsHistory = readsHistory;
    this.#destination = destination;
    this.#run = run;
    this.#picksHolding = new Holding(run.budget);
    this.#searchHolding = new Holding(run.budget);
  }

  *select(from: number): Generator<PartialMatch> {
    this.#picksHolding.clear();
    if (this.#selector.count === 0) return;
    const to = this.#destination.required;
    const picks = this.#readsHistory && to !== ABSENT ? this.#searchStrictly(from, to) : this.#searchBroadly(from, to);
    for (const [end, { matches }] of picks) {
      const valid = matches.filter((match) => !match.repeats);
      if (this.#places(valid) === this.#places(matches)) yield* valid;
      else yield* this.#searchStrictly(from, end).get(end)?.matches ?? [];
    }
  }

  #places(matches: readonly PartialMatch[]): number {
    if (!this.#selector.groups) return matches.length;
    return new Set(matches.map((match) => rankOf(match, this.#selector))).size;
  }

  /** For one end, or for all if `to` is ABSENT. Matches that read their history cannot stand in for each other. */
  #searchBroadly(from: number, to: number): Picks {
    const automaton = this.#automaton;
    const lenient = !this.#readsHistory;
    const states = new Map<number | string, Podium>();
    const offer = (match: PartialMatch): void => {
      const { node } = match.trail;
      if (automaton.isComplete(match) && (to === ABSENT ? !this.#destination.accepts(node) : node !== to)) return;
      const priority = rankOf(match, this.#selector);
      const rivals = lenient ? this.#podium(states, automaton.stateOf(match)) : null;
      // One that repeats is never given, and counts only for its rank. Going on with a tie could circle a free cycle.
      if (match.repeats && this.#selector.groups && rivals?.has(priority)) return;
      if (rivals?.admit(priority, this.#selector) !== false) this.#push({ match, priority, rivals, route: null });
    };
    this.#restart();
    for (const match of automaton.start(from)) offer(match);
    return this.#drain(to, ({ match }) => {
      for (const longer of automaton.extend(match, lenient)) offer(longer);
    });
  }

  #searchStrictly(from: number, to: number): Picks {
    const automaton = this.#automaton;
    this.#restart();
    const lookahead = new Lookahead(automaton, this.#selector, { from, to }, this.#searchHolding, this.#run);
    const offer = (match: PartialMatch, atLeast: number, route: Queued["route"]): void => {
      const priority = Math.max(atLeast, lookahead.estimate(match));
      if (Number.isFinite(priority)) this.#push({ match, priority, rivals: null, route });
    };
    for (const match of automaton.start(from)) offer(match, 0, null);
    return this.#drain(to, ({ match, priority, route }) => {
      if (route === null && !this.#readsHistory) {
        const whole = lookahead.bestCompletion(match);
        if (whole === null) return;
        this.#searchHolding.add(8 * whole.trail.length);
        offer(match, rankOf(whole, this.#selector), pathOf(whole.trail, 0, false).edges);
        return;
      }
      for (const longer of automaton.extend(match, false)) {
        offer(longer, priority, route?.at(match.trail.length) === longer.trail.edge ? route : null);
      }
    });
  }

  #restart(): void {
    this.#searchHolding.clear();
    this.#queue = new TinyQueue<Queued>([], compareQueued);
  }

  #push(queued: Queued): void {
    this.#searchHolding.add(matchBytes(queued.match) + TRAIL_BYTES);
    this.#queue.push(queued);
  }

  /** Takes matches best first: a complete one may be picked, and any other is advanced. */
  #drain(to: number, advance: (queued: Queued) => void): Picks {
    const picks: Picks = new Map();
    for (let next = this.#queue.pop(); next !== undefined; next = this.#queue.pop()) {
      const { match, rivals, priority } = next;
      this.#searchHolding.remove(matchBytes(match));
      if (picks.get(to)?.isPast(priority, this.#selector)) break;
      this.#run.budget.step(8);
      if (rivals?.hasDropped(priority)) continue;
      if (!this.#automaton.isComplete(match)) {
        advance(next);
        continue;
      }
      const podium = this.#podium(picks, match.trail.node);
      if (!podium.admit(priority, this.#selector)) continue;
      this.#picksHolding.add(matchBytes(match));
      podium.matches.push(match);
    }
    return picks;
  }

  #podium<Key extends number | string>(podiums: Map<Key, Podium>, key: Key): Podium {
    let podium = podiums.get(key);
    if (podium === undefined) {
      podium = new Podium();
      podiums.set(key, podium);
      this.#searchHolding.add(keyBytes(key) + PODIUM_BYTES);
    }
    return podium;
  }
}

/** Among equals, a match that repeats nothing goes first, then one on a known route, then the one that has come furthest. */
function compareQueued(left: Queued, right: Queued): number {
  return (
    left.priority - right.priority ||
    Number(left.match.repeats) - Number(right.match.repeats) ||
    Number(left.route === null) - Number(right.route === null) ||
    right.match.trail.length - left.match.trail.length
  );
}

import TinyQueue from "tinyqueue";
import { opposite, type Selector } from "../../plan/pattern.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import type { Destination } from "../graph/destination.ts";
import { Hops } from "../graph/hops.ts";
import { keyBytes } from "../key-set.ts";
import { Holding } from "../row-store.ts";
import type { Automaton } from "./automaton.ts";
import type { PartialMatch } from "./partial-match.ts";

const MATCH_BYTES = 96;
/** Kept for as long as any longer path starts with it. */
const TRAIL_BYTES = 32;
const DISTANCE_BYTES = 40;

interface Queued {
  readonly match: PartialMatch;
  readonly priority: number;
  /** Null if matches in one state do not compete. */
  readonly rivals: Podium | null;
}

/** The best matches that end at one node, or that wait in one state. */
class Podium {
  readonly matches: PartialMatch[] = [];
  /** Ascending. A group of equal ranks has one entry. */
  readonly #ranks: number[] = [];

  /** Whether a match of this rank is among the best so far. If so it is counted, and may push another out. */
  admit(rank: number, { kind, count }: Selector): boolean {
    const ranks = this.#ranks;
    if (kind === "shortestGroups" && ranks.includes(rank)) return true;
    const position = ranks.findLastIndex((other) => other <= rank) + 1;
    if (position >= count) return false;
    ranks.splice(position, 0, rank);
    if (ranks.length > count) ranks.pop();
    return true;
  }

  /** Whether a match of this rank, once admitted, has since been pushed out. */
  hasDropped(rank: number): boolean {
    return rank > this.#ranks[this.#ranks.length - 1];
  }

  /** Whether no match of this rank or worse could be admitted. */
  isPast(rank: number, { kind, count }: Selector): boolean {
    if (this.#ranks.length < count) return false;
    return kind === "shortestGroups" ? rank > this.#ranks[count - 1] : rank >= this.#ranks[count - 1];
  }
}

/**
 * Picks a selector's paths from one node. The first search ignores restrictions, so that only the best few matches in
 * each state need go on. Its picks for an end are right if none repeats anything. Any other end is searched for again,
 * in full and with the restrictions.
 */
export class PathSelection {
  readonly #automaton: Automaton;
  readonly #selector: Selector;
  readonly #readsHistory: boolean;
  readonly #destination: Destination;
  readonly #run: Run;
  readonly #picksHolding: Holding;
  readonly #searchHolding: Holding;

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
    const picks = this.#search(from, this.#destination.required, !this.#readsHistory);
    for (const [end, { matches }] of picks) {
      const valid = matches.filter((match) => !match.repeats);
      if (this.#places(valid) === this.#places(matches)) yield* valid;
      else yield* this.#search(from, end, false).get(end)?.matches ?? [];
    }
  }

  #places(matches: readonly PartialMatch[]): number {
    if (this.#selector.kind !== "shortestGroups") return matches.length;
    return new Set(matches.map((match) => match.trail.length)).size;
  }

  #rank(match: PartialMatch): number {
    return this.#selector.kind === "cheapest" ? match.cost : match.trail.length;
  }

  /** Gives the picks by end node: for one end, or for all if `to` is ABSENT. */
  #search(from: number, to: number, lenient: boolean): Map<number, Podium> {
    const automaton = this.#automaton;
    const selector = this.#selector;
    const picks = new Map<number, Podium>();
    const states = new Map<number | string, Podium>();
    const queue = new TinyQueue<Queued>([], compareQueued);
    this.#searchHolding.clear();
    const distances = lenient || to === ABSENT ? null : this.#distancesTo(to);

    const offer = (match: PartialMatch): void => {
      const { node } = match.trail;
      const remaining = distances === null ? 0 : distances.get(node);
      if (remaining === undefined) return;
      if (automaton.isComplete(match) && (to === ABSENT ? !this.#destination.accepts(node) : node !== to)) return;
      const rivals = lenient ? this.#podium(states, this.#stateOf(match)) : null;
      if (rivals?.admit(this.#rank(match), selector) === false) return;
      this.#searchHolding.add(queuedBytes(match) + TRAIL_BYTES);
      queue.push({ match, rivals, priority: this.#rank(match) + (selector.kind === "cheapest" ? 0 : remaining) });
    };

    for (const match of automaton.start(from)) offer(match);
    for (let next = queue.pop(); next !== undefined; next = queue.pop()) {
      const { match, rivals, priority } = next;
      this.#searchHolding.remove(queuedBytes(match));
      if (picks.get(to)?.isPast(priority, selector)) break;
      this.#run.budget.step(8);
      if (rivals?.hasDropped(priority)) continue;
      if (!automaton.isComplete(match)) {
        for (const longer of automaton.extend(match, lenient)) offer(longer);
        continue;
      }
      const podium = this.#podium(picks, match.trail.node);
      if (!podium.admit(priority, selector)) continue;
      this.#picksHolding.add(MATCH_BYTES);
      podium.matches.push(match);
    }
    return picks;
  }

  #podium<Key extends number | string>(podiums: Map<Key, Podium>, key: Key): Podium {
    let podium = podiums.get(key);
    if (podium === undefined) {
      podium = new Podium();
      podiums.set(key, podium);
      this.#searchHolding.add(keyBytes(key) + 80);
    }
    return podium;
  }

  #stateOf({ at, trail, registers }: PartialMatch): number | string {
    const { instructions } = this.#automaton;
    let state: number | string = trail.node * instructions.length + at;
    const step = instructions[at];
    for (const register of step.op === "edge" ? step.live : []) state = `${state} ${registers[register]}`;
    return state;
  }

  /** The fewest edges of the pattern's kinds from each node to one. It steers the search, and rules out dead ends. */
  #distancesTo(end: number): Map<number, number> {
    const ways = this.#automaton.instructions
      .filter((step) => step.op === "edge")
      .map(({ direction, label }) => new Hops({ direction: opposite(direction), label }, this.#run));
    const distances = new Map([[end, 0]]);
    for (const [node, distance] of distances) {
      if (distance >= this.#automaton.longestPath) break;
      for (const hops of ways) {
        hops.seek(node);
        while (hops.next()) {
          if (distances.has(hops.neighbour)) continue;
          this.#searchHolding.add(DISTANCE_BYTES);
          distances.set(hops.neighbour, distance + 1);
        }
      }
    }
    return distances;
  }
}

/** Among equals, a match that repeats nothing goes first, and then the one that has come furthest. */
function compareQueued(left: Queued, right: Queued): number {
  return (
    left.priority - right.priority ||
    Number(left.match.repeats) - Number(right.match.repeats) ||
    right.match.trail.length - left.match.trail.length
  );
}

function queuedBytes(match: PartialMatch): number {
  return MATCH_BYTES + 4 * match.registers.length;
}

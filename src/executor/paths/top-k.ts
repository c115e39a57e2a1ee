import type { Selector } from "../../plan/pattern.ts";
import type { PartialMatch } from "./partial-match.ts";

/**
 * The k lowest ranks among the matches that end at one node, or that wait in one state. With k = 2, offering the ranks
 * 3, 5, 4 and 6 leaves [3, 4]: the 4 pushed the 5 out, and the 6 was refused.
 */
export class TopK {
  readonly matches: PartialMatch[] = [];
  /** Ascending. A group of equal ranks has one entry. */
  readonly #ranks: number[] = [];

  /** Whether a match of this rank is among the best so far. If so it is counted, and may push another out. */
  admit(rank: number, { groups, count }: Selector): boolean {
    const ranks = this.#ranks;
    if (groups && this.has(rank)) return true;
    const position = ranks.findLastIndex((other) => other <= rank) + 1;
    if (position >= count) return false;
    ranks.splice(position, 0, rank);
    if (ranks.length > count) ranks.pop();
    return true;
  }

  has(rank: number): boolean {
    return this.#ranks.includes(rank);
  }

  /** Whether a match of this rank, once admitted, has since been pushed out. */
  hasDropped(rank: number): boolean {
    return rank > this.#ranks[this.#ranks.length - 1];
  }

  /** Whether no match of this rank or worse could be admitted. */
  isPast(rank: number, { groups, count }: Selector): boolean {
    if (this.#ranks.length < count) return false;
    return groups ? rank > this.#ranks[count - 1] : rank >= this.#ranks[count - 1];
  }
}

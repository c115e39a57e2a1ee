import { type Bounds, clamped } from "./bounds.ts";
import type { Mechanism } from "./noise.ts";

const HEIGHT = 4;
const BRANCH_BITS = 4;
const BRANCHES = 2 ** BRANCH_BITS;
const LEAVES = BRANCHES ** HEIGHT;
/** A branch with less than this share of its siblings' total is taken to hold only noise. */
const NOISE_SHARE = 0.0075;

/**
 * A quantile tree: the range is cut into 16 parts, each of those into 16, and so on four times, and every part has a
 * noisy count. A quantile is found by walking down. Any number of them costs no more privacy than one, and each is
 * within 1/65,536 of the range of the value at that rank, noise apart.
 */
export class QuantileTree {
  readonly #lower: number;
  readonly #upper: number;
  readonly #mechanism: Mechanism;
  /** By node. The root is 1, and a child is its parent's number followed by four bits. */
  readonly #counts = new Map<number, number>();
  readonly #noisyCounts = new Map<number, number>();

  constructor(values: readonly (number | bigint)[], bounds: Bounds, mechanism: Mechanism) {
    this.#lower = Number(bounds.lower);
    this.#upper = Number(bounds.upper);
    this.#mechanism = mechanism;
    for (const value of values) {
      // Halves, since the width of the range could overflow.
      const position = (Number(value) / 2 - this.#lower / 2) / (this.#upper / 2 - this.#lower / 2) || 0;
      const leaf = LEAVES + clamped(Math.floor(position * LEAVES), 0, LEAVES - 1);
      for (let node = leaf; node > 1; node >>= BRANCH_BITS) this.#counts.set(node, (this.#counts.get(node) ?? 0) + 1);
    }
  }

  quantile(fraction: number): number {
    let [node, width, rank] = [1, 1, fraction];
    while (node < LEAVES) {
      const counts = this.#childCounts(node);
      const total = counts.reduce((sum, count) => sum + count, 0);
      if (total === 0) break;
      const last = counts.findLastIndex((count) => count > 0);
      let [child, remaining] = [0, rank * total];
      for (; child < last && (counts[child] === 0 || remaining > counts[child]); child++) remaining -= counts[child];
      [node, width, rank] = [node * BRANCHES + child, width * BRANCHES, Math.min(1, remaining / counts[child])];
    }
    const position = (node - width + rank) / width;
    return clamped(this.#lower * (1 - position) + this.#upper * position, this.#lower, this.#upper);
  }

  #childCounts(node: number): number[] {
    this.#mechanism.budget.step(BRANCHES);
    const counts = Array.from({ length: BRANCHES }, (_, child) => this.#noisyCount(node * BRANCHES + child));
    const floor = counts.reduce((sum, count) => sum + count, 0) * NOISE_SHARE;
    return counts.map((count) => (count < floor ? 0 : count));
  }

  #noisyCount(node: number): number {
    let count = this.#noisyCounts.get(node);
    if (count === undefined) {
      // A value is counted once on each level.
      const noisy = this.#mechanism.noisy(BigInt(this.#counts.get(node) ?? 0), BigInt(HEIGHT));
      count = clamped(Number(noisy), 0, Number.MAX_SAFE_INTEGER);
      this.#noisyCounts.set(node, count);
    }
    return count;
  }
}

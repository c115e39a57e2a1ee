import type { Budget } from "../../common/budget.ts";

const FREE = 0;

/** An open-addressed hash table of positions in its owner's arrays, where the keys themselves stay. */
export class PositionTable {
  readonly #budget: Budget;
  /** Each place is FREE, or one more than a position. */
  readonly #places: Int32Array;

  /** `capacity` is a power of two. */
  constructor(capacity: number, budget: Budget) {
    this.#budget = budget;
    this.#places = new Int32Array(2 * capacity);
  }

  get capacity(): number {
    return this.#places.length / 2;
  }

  get bytes(): number {
    return this.#places.byteLength;
  }

  add(hash: number, position: number): void {
    const places = this.#places;
    const mask = places.length - 1;
    let probes = 0;
    while (places[(hash + probes) & mask] !== FREE) probes++;
    places[(hash + probes) & mask] = position + 1;
    this.#budget.step(1 + (probes >> 2));
  }

  /** Offers each position that may have been added with this hash, until one is accepted. */
  some(hash: number, accepts: (position: number) => boolean): boolean {
    const places = this.#places;
    const mask = places.length - 1;
    for (let place = hash & mask; places[place] !== FREE; place = (place + 1) & mask) {
      if (accepts(places[place] - 1)) return true;
    }
    return false;
  }

  clear(): void {
    this.#places.fill(FREE);
  }
}

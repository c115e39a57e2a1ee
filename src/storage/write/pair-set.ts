import type { Budget } from "../../common/budget.ts";
import { mix } from "../hash.ts";
import type { WriteMemory } from "./write-memory.ts";

const FREE = 0;

/**
 * Tells whether two growing lists have a pair of numbers at the same position. It is an open-addressed hash table of
 * positions, which takes in new ones only when it is asked, so a write that never asks pays nothing.
 */
export class PairSet {
  readonly #budget: Budget;
  readonly #memory: WriteMemory;
  /** Each place is FREE, or one more than a position. */
  #places: Int32Array | null = null;
  #listed = 0;

  constructor(budget: Budget, memory: WriteMemory) {
    this.#budget = budget;
    this.#memory = memory;
  }

  has(firsts: Int32Array, seconds: Int32Array, count: number, first: number, second: number): boolean {
    const places = this.#placesFor(count);
    const mask = places.length - 1;
    /** Where a pair is, or else the free place where it belongs. */
    const placeOf = (left: number, right: number): number => {
      for (let place = mix(mix(left) + right) & mask; ; place = (place + 1) & mask) {
        this.#budget.step();
        const at = places[place] - 1;
        if (places[place] === FREE || (firsts[at] === left && seconds[at] === right)) return place;
      }
    };
    for (; this.#listed < count; this.#listed++) {
      places[placeOf(firsts[this.#listed], seconds[this.#listed])] = this.#listed + 1;
    }
    return places[placeOf(first, second)] !== FREE;
  }

  /** Call when the lists are emptied. */
  clear(): void {
    this.#memory.waitingBytes -= this.#places?.byteLength ?? 0;
    this.#places = null;
    this.#listed = 0;
  }

  #placesFor(count: number): Int32Array {
    if (this.#places !== null && 2 * count <= this.#places.length) return this.#places;
    this.clear();
    this.#places = new Int32Array(2 ** (33 - Math.clz32(count)));
    this.#memory.waitingBytes += this.#places.byteLength;
    return this.#places;
  }
}

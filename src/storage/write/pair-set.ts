import type { Budget } from "../../common/budget.ts";
import { mix } from "../hash.ts";
import { PositionTable } from "./position-table.ts";
import type { WriteMemory } from "./write-memory.ts";

/**
 * Tells whether two growing lists have a pair of numbers at the same position. It takes in new positions only when it
 * is asked, so a write that never asks pays nothing.
 */
export class PairSet {
  readonly #budget: Budget;
  readonly #memory: WriteMemory;
  #table: PositionTable | null = null;
  #listed = 0;

  constructor(budget: Budget, memory: WriteMemory) {
    this.#budget = budget;
    this.#memory = memory;
  }

  has(firsts: Int32Array, seconds: Int32Array, count: number, first: number, second: number): boolean {
    const table = this.#tableFor(count);
    const isListed = (left: number, right: number): boolean =>
      table.some(hashOf(left, right), (at) => {
        this.#budget.step();
        return firsts[at] === left && seconds[at] === right;
      });
    for (; this.#listed < count; this.#listed++) {
      const [left, right] = [firsts[this.#listed], seconds[this.#listed]];
      if (!isListed(left, right)) table.add(hashOf(left, right), this.#listed);
    }
    return isListed(first, second);
  }

  /** Call when the lists are emptied. */
  clear(): void {
    this.#memory.waitingBytes -= this.#table?.bytes ?? 0;
    this.#table = null;
    this.#listed = 0;
  }

  #tableFor(count: number): PositionTable {
    if (this.#table !== null && count <= this.#table.capacity) return this.#table;
    this.clear();
    this.#table = new PositionTable(2 ** (32 - Math.clz32(count)), this.#budget);
    this.#memory.waitingBytes += this.#table.bytes;
    return this.#table;
  }
}

function hashOf(first: number, second: number): number {
  return mix(mix(first) + second);
}

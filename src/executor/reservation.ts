import type { Budget } from "../common/budget.ts";
import { sizeOf } from "../values/size.ts";
import type { Value } from "../values/value.ts";

/** An array cell, with the spare room that growing an array leaves. */
const CELL_BYTES = 12;
const ARRAY_BYTES = 32;

/** One operator's part of the query's memory budget, which it can give back all at once when it starts over. */
export class Reservation {
  readonly #budget: Budget;
  #bytes = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  add(bytes: number): void {
    this.#bytes += bytes;
    // Keeping a value takes time in proportion to its size, since it is measured and often hashed.
    this.#budget.step(bytes >> 6);
    this.#budget.hold(bytes);
  }

  /** Takes over bytes that something else has put on the budget, to give them back with its own. */
  adopt(bytes: number): void {
    this.#bytes += bytes;
  }

  addRow(values: readonly Value[]): void {
    this.add(rowBytes(values));
  }

  remove(bytes: number): void {
    this.#bytes -= bytes;
    this.#budget.release(bytes);
  }

  clear(): void {
    if (this.#bytes !== 0) this.remove(this.#bytes);
  }
}

export function cellBytes(value: Value): number {
  return typeof value === "number" || value === null ? CELL_BYTES : CELL_BYTES + sizeOf(value);
}

export function rowBytes(values: readonly Value[]): number {
  let bytes = ARRAY_BYTES;
  for (const value of values) bytes += cellBytes(value);
  return bytes;
}

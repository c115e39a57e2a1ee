import type { Budget } from "../common/budget.ts";
import type { Slot } from "../plan/expression.ts";
import { sizeOf } from "../values/size.ts";
import type { Value } from "../values/value.ts";
import type { Run } from "./cursor.ts";

/** An array cell, with the spare room that growing an array leaves. */
const CELL_BYTES = 12;
const ARRAY_BYTES = 32;

/** What an operator keeps, counted against the budget until the operator starts over. */
export class Holding {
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

/** Copies of some of the frame's slots, to be put back later. */
export class RowStore {
  readonly #frame: Value[];
  readonly #slots: readonly Slot[];
  readonly #holding: Holding;
  #cells: Value[] = [];
  #size = 0;

  constructor(run: Run, slots: readonly Slot[]) {
    this.#frame = run.frame;
    this.#slots = slots;
    this.#holding = new Holding(run.budget);
  }

  get size(): number {
    return this.#size;
  }

  /** Keeps the current row, and gives its position. */
  save(): number {
    let bytes = 0;
    for (const slot of this.#slots) {
      const value = this.#frame[slot];
      this.#cells.push(value);
      bytes += cellBytes(value);
    }
    this.#holding.add(bytes);
    return this.#size++;
  }

  restore(row: number): void {
    const slots = this.#slots;
    const start = row * slots.length;
    for (let index = 0; index < slots.length; index++) this.#frame[slots[index]] = this.#cells[start + index];
  }

  clear(): void {
    this.#cells = [];
    this.#size = 0;
    this.#holding.clear();
  }
}

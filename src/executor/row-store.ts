import type { Slot } from "../plan/expression.ts";
import type { Value } from "../values/value.ts";
import type { Run } from "./cursor.ts";
import { cellBytes, Reservation } from "./reservation.ts";

/** Copies of some of the frame's slots, to be put back later. */
export class RowStore {
  readonly #frame: Value[];
  readonly #slots: readonly Slot[];
  readonly #reservation: Reservation;
  #cells: Value[] = [];
  #size = 0;

  constructor(run: Run, slots: readonly Slot[]) {
    this.#frame = run.frame;
    this.#slots = slots;
    this.#reservation = new Reservation(run.budget);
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
    this.#reservation.add(bytes);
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
    this.#reservation.clear();
  }
}

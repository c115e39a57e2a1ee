import type { Budget } from "../../common/budget.ts";
import type { Owner } from "../codec/vector.ts";
import { lowerBound } from "../search.ts";
import type { Column } from "./column.ts";

const ENTRY_BYTES = 32;

/**
 * Which columns of a group each slot may have a value in. Where elements have a few properties each out of thousands,
 * this keeps reading one element from trying every column. It only ever gains entries.
 */
export class ColumnsBySlot {
  readonly #owner: Owner;
  /** Those with segments, which are not worth reading to find out. */
  readonly #everywhere = new Set<number>();
  readonly #bySlot = new Map<number, number[]>();

  constructor(columns: readonly Column[], owner: Owner, budget: Budget) {
    this.#owner = owner;
    for (const column of columns) {
      if (column.segments.length > 0) this.#everywhere.add(column.number);
      const slots = column.segments.length > 0 ? [] : column.inlineCells().slots;
      budget.step(10 + 2 * slots.length);
      for (const slot of slots) this.add(slot, column.number);
    }
  }

  add(slot: number, column: number): void {
    if (this.#everywhere.has(column)) return;
    const numbers = this.#bySlot.get(slot) ?? [];
    const position = lowerBound(numbers, 0, numbers.length, column);
    if (numbers[position] === column) return;
    numbers.splice(position, 0, column);
    this.#bySlot.set(slot, numbers);
    this.#owner.grow(ENTRY_BYTES);
  }

  /** In order. */
  numbersAt(slot: number): readonly number[] {
    return [...this.#everywhere, ...(this.#bySlot.get(slot) ?? [])].sort((a, b) => a - b);
  }
}

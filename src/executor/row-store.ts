import type { Slot } from "../plan/expression.ts";
import type { Value } from "../values/value.ts";
import type { Run } from "./cursor.ts";
import { saveRow } from "./relation-reader.ts";
import { RowBuffer } from "./row-buffer.ts";

/** Copies of some of the frame's slots, to be put back later in any order. */
export class RowStore {
  readonly #frame: Value[];
  readonly #slots: readonly Slot[];
  readonly #rows: RowBuffer;
  readonly #row: Value[] = [];

  constructor(run: Run, slots: readonly Slot[]) {
    this.#frame = run.frame;
    this.#slots = slots;
    this.#rows = new RowBuffer(slots.length, run.budget);
  }

  get size(): number {
    return this.#rows.size;
  }

  get bytes(): number {
    return this.#rows.bytes;
  }

  /** Keeps the current row, and gives its position. */
  save(): number {
    return this.#rows.add(saveRow(this.#frame, this.#slots, this.#row));
  }

  restore(row: number): void {
    const slots = this.#slots;
    const { columns } = this.#rows;
    for (let index = 0; index < slots.length; index++) this.#frame[slots[index]] = columns[index].at(row);
  }

  clear(): void {
    this.#rows.clear();
  }
}

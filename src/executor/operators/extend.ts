import type { Evaluator } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { sizeOf } from "../../values/size.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileUnboxed } from "../expressions/element.ts";
import { Reservation } from "../reservation.ts";

/** Smaller values are not worth counting one by one. */
const LARGE_VALUE_BYTES = 4096;

export class ExtendCursor implements Cursor {
  readonly #input: Cursor;
  readonly #slots: readonly Slot[];
  readonly #values: readonly Evaluator[];
  /** Whether each value may be newly built, rather than held by a page or an earlier slot already. */
  readonly #built: readonly boolean[];
  readonly #reservation: Reservation;
  readonly #run: Run;

  constructor(plan: Physical<"extend">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#slots = plan.assignments.map(({ slot }) => slot);
    this.#values = plan.assignments.map(({ value }) => compileUnboxed(value, run));
    this.#built = plan.assignments.map(({ value }) => !["column", "property", "parameter"].includes(value.kind));
    this.#reservation = new Reservation(run.budget);
    this.#run = run;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    if (!this.#input.next()) return false;
    const { frame, budget } = this.#run;
    const slots = this.#slots;
    budget.step(1 + (slots.length >> 2));
    this.#reservation.clear();
    for (let index = 0; index < slots.length; index++) {
      const value = this.#values[index]();
      frame[slots[index]] = value;
      if (this.#built[index] && typeof value !== "number") {
        const bytes = sizeOf(value);
        if (bytes > LARGE_VALUE_BYTES) this.#reservation.add(bytes);
      }
    }
    return true;
  }
}

import type { Budget } from "../../common/budget.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileFilter } from "../expressions/logic.ts";

export class FilterCursor implements Cursor {
  readonly #input: Cursor;
  readonly #condition: () => boolean;
  readonly #budget: Budget;

  constructor(plan: Physical<"filter">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#condition = compileFilter(plan.condition, run);
    this.#budget = run.budget;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    while (this.#input.next()) {
      this.#budget.step();
      if (this.#condition()) return true;
    }
    return false;
  }
}

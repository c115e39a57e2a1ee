import type { Budget } from "../../common/budget.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Filter } from "../../plan/operator.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileCondition } from "../expressions/logic.ts";

export class FilterCursor implements Cursor {
  readonly #input: Cursor;
  readonly #condition: Evaluator;
  readonly #budget: Budget;

  constructor(plan: Filter, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#condition = compileCondition(plan.condition, run);
    this.#budget = run.budget;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    while (this.#input.next()) {
      this.#budget.step();
      if (this.#condition() === true) return true;
    }
    return false;
  }
}

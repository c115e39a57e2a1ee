import type { Budget } from "../../common/budget.ts";
import type { Cursor, Run } from "../cursor.ts";

/** One row with no columns: where every query and subquery starts. */
export class SingleCursor implements Cursor {
  readonly #budget: Budget;
  #given = false;

  constructor(run: Run) {
    this.#budget = run.budget;
  }

  open(): void {
    this.#budget.step();
    this.#given = false;
  }

  next(): boolean {
    if (this.#given) return false;
    this.#given = true;
    return true;
  }
}

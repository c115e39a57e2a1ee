import type { Deferral } from "../../plan/expression.ts";
import type { RaiseDeferred } from "../../plan/operators/raise-deferred.ts";
import type { Cursor, Run } from "../cursor.ts";

export class RaiseDeferredCursor implements Cursor {
  readonly #input: Cursor;
  readonly #deferrals: readonly Deferral[];
  readonly #errors: Run["deferredErrors"];

  constructor(plan: RaiseDeferred, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#deferrals = plan.deferrals;
    this.#errors = run.deferredErrors;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    if (!this.#input.next()) return false;
    for (let index = 0; index < this.#deferrals.length; index++) {
      const error = this.#errors[this.#deferrals[index]];
      if (error) throw error;
    }
    return true;
  }
}

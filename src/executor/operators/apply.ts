import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { memoizedCursor } from "../memo.ts";

export class ApplyCursor implements Cursor {
  readonly #input: Cursor;
  readonly #body: Cursor;
  readonly #frame: Value[];
  /** The slots to set to NULL when the body gives nothing; null if such a row is dropped. */
  readonly #padding: readonly Slot[] | null;
  #inBody = false;

  constructor(plan: Physical<"apply">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#body = memoizedCursor(plan.body, plan.memoKeys, run);
    this.#frame = run.frame;
    this.#padding = plan.optional ? definedSlots(plan.body) : null;
  }

  open(): void {
    this.#input.open();
    this.#inBody = false;
  }

  next(): boolean {
    if (this.#inBody && this.#body.next()) return true;
    while (this.#input.next()) {
      this.#body.open();
      this.#inBody = this.#body.next();
      if (this.#inBody) return true;
      if (this.#padding !== null) {
        for (const slot of this.#padding) this.#frame[slot] = null;
        return true;
      }
    }
    return false;
  }
}

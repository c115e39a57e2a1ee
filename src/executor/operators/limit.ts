import { located, runtimeError } from "../../common/errors.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";

/** Evaluates a LIMIT or an OFFSET. */
export function compileRowCount(count: Expr, run: Run): () => number {
  const evaluate = run.evaluator(count);
  return () => {
    const value = evaluate();
    if ((typeof value === "bigint" || Number.isInteger(value)) && Number(value) >= 0) return Number(value);
    throw located(runtimeError("LIMIT and OFFSET need an INT64 that is neither NULL nor negative"), count.place);
  };
}

export class LimitCursor implements Cursor {
  readonly #input: Cursor;
  readonly #count: (() => number) | null;
  readonly #offset: (() => number) | null;
  #toSkip = 0;
  #remaining = 0;

  constructor(plan: Physical<"limit">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#count = plan.count && compileRowCount(plan.count, run);
    this.#offset = plan.offset && compileRowCount(plan.offset, run);
  }

  open(): void {
    this.#remaining = this.#count?.() ?? Number.POSITIVE_INFINITY;
    this.#toSkip = this.#offset?.() ?? 0;
    this.#input.open();
  }

  next(): boolean {
    if (this.#remaining === 0) return false;
    for (; this.#toSkip > 0; this.#toSkip--) {
      if (!this.#input.next()) return false;
    }
    this.#remaining--;
    return this.#input.next();
  }
}

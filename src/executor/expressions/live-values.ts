import type { Budget } from "../../common/budget.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Expr } from "../../plan/expression.ts";
import { sizeOf } from "../../values/size.ts";
import type { Type } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

/** Making a value costs at least a step for each 32 bytes, so one that took fewer steps than this is small. */
const STEPS_FOR_A_LARGE_VALUE = 128;
const SMALL_VALUE_BYTES = 2048;
/** A property takes 1 MiB at most, so a query that never waits may read this many without counting them. */
const UNCOUNTED_PROPERTIES = 4;

const MAKERS: ReadonlySet<Expr["kind"]> = new Set(["call", "cast", "array", "struct", "property", "member"]);
const UNBOUNDED: ReadonlySet<Type["kind"]> = new Set(["ANY", "STRING", "BYTES", "JSON", "ARRAY", "STRUCT", "PROTO"]);

/** Makes the budget count the expression's value, if that can be large. */
export function withCountedValue(evaluate: Evaluator, expr: Expr, run: Run): Evaluator {
  if (!MAKERS.has(expr.kind) || !UNBOUNDED.has(expr.type.kind)) return evaluate;
  const { budget, liveValues: values } = run;
  if (expr.kind === "property" && !budget.spansAwaits && ++values.properties <= UNCOUNTED_PROPERTIES) return evaluate;
  return () => {
    const start = budget.steps;
    const value = evaluate();
    if (budget.steps - start >= STEPS_FOR_A_LARGE_VALUE) values.note(evaluate, value, start);
    return value;
  };
}

/**
 * The large values of the current row. Each is within `valueBytes`, but a row can have thousands. Any that no operator
 * has kept is the latest value of some expression, so those are what is counted. In `LET a = UPPER(REPEAT(s, 9))`, the
 * value of REPEAT counts until UPPER has its own, and that one counts until the next row's takes its place.
 */
export class LiveValues {
  properties = 0;
  readonly #budget: Budget;
  /** By expression: its latest value's size, and the step at which it had been made. */
  #latest: Map<Evaluator, { readonly bytes: number; readonly madeAt: number }> | undefined;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** `start` is the step at which the expression began. What has been made since was only needed to make this. */
  note(expression: Evaluator, value: Value, start: number): void {
    const budget = this.#budget;
    this.#latest ??= new Map();
    const bytes = sizeOf(value);
    let growth = bytes > SMALL_VALUE_BYTES ? bytes : 0;
    budget.step((this.#latest.size >> 3) + (typeof value === "string" ? 0 : bytes >> 7));
    for (const [other, earlier] of this.#latest) {
      if (other !== expression && earlier.madeAt <= start) continue;
      this.#latest.delete(other);
      growth -= earlier.bytes;
    }
    if (bytes > SMALL_VALUE_BYTES) this.#latest.set(expression, { bytes, madeAt: budget.steps });
    budget.carry(growth);
  }
}

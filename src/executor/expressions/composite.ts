import type { Evaluator } from "../../functions/callable.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { allowNesting } from "../../values/nesting.ts";
import { StructValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { rowBytes } from "../reservation.ts";

export function compileArray(expr: ExprOf<"array">, run: Run): Evaluator {
  return compileItems(expr.items, run);
}

export function compileStruct(expr: ExprOf<"struct">, run: Run): Evaluator {
  const values = compileItems(expr.values, run);
  return () => new StructValue(expr.names, values());
}

export function compileField(expr: ExprOf<"field">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  const { index } = expr;
  return () => {
    const struct = operand();
    return struct instanceof StructValue ? struct.values[index] : null;
  };
}

/** Items may share one large value, so a few statements could otherwise build one that takes for ever to walk. */
function compileItems(items: readonly Expr[], run: Run): () => Value[] {
  const { budget } = run;
  const evaluators = items.map((item) => run.evaluator(item));
  return () => {
    const values = evaluators.map((evaluate) => evaluate());
    budget.allowValue(rowBytes(values));
    allowNesting(values, budget.limits);
    return values;
  };
}

import { located } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import { isElementType } from "../../plan/build.ts";
import type { ComparisonOperator, ExprOf } from "../../plan/expression.ts";
import { ABSENT } from "../../storage/graph.ts";
import { compareValues, equalValues } from "../../values/compare.ts";
import { sizeOf } from "../../values/size.ts";
import { categoryOf } from "../../values/types/index.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";

/** Strings up to this long compare within one step. */
const SHORT_TEXT = 256;

type General = (left: Value, right: Value) => boolean | null;

export function compileComparison(expr: ExprOf<"compare">, run: Run): Evaluator {
  const { operator } = expr;
  const isEquality = operator === "=" || operator === "<>";
  if (isEquality && isElementType(expr.left.type) && expr.left.type.kind === expr.right.type.kind) {
    return compileSameElement(run.elementId(expr.left), run.elementId(expr.right), operator === "=");
  }
  const left = run.evaluator(expr.left);
  const right = run.evaluator(expr.right);
  const general = generalComparison(expr, run);
  if (isEquality) return compileEquality(left, right, operator === "=", general);
  return () => {
    const a = left();
    const b = right();
    return typeof a === "number" && typeof b === "number" ? holds(operator, a, b) : general(a, b);
  };
}

function compileSameElement(left: () => number, right: () => number, wanted: boolean): Evaluator {
  return () => {
    const a = left();
    const b = right();
    return a === ABSENT || b === ABSENT ? null : (a === b) === wanted;
  };
}

function compileEquality(left: Evaluator, right: Evaluator, wanted: boolean, general: General): Evaluator {
  return () => {
    const a = left();
    const b = right();
    if (typeof a === "number" && typeof b === "number") return (a === b) === wanted;
    if (typeof a === "string" && typeof b === "string" && a.length < SHORT_TEXT) return (a === b) === wanted;
    return general(a, b);
  };
}

function generalComparison(expr: ExprOf<"compare">, { budget, dialect, timeZone }: Run): General {
  const { operator, place } = expr;
  const category = categoryOf(expr.left.type.kind);
  const isSmall = category === "number" || category === "temporal";
  return (left, right) => {
    if (left === null || right === null) return null;
    try {
      budget.step(isSmall ? 1 : 1 + (sizeOf(left) >> 8));
      if (operator === "=" || operator === "<>") {
        const equal = equalValues(left, right, dialect, timeZone);
        return equal === null ? null : equal === (operator === "=");
      }
      const order = compareValues(left, right, dialect, timeZone);
      return order === null ? null : holds(operator, order, 0);
    } catch (error) {
      throw located(error, place);
    }
  };
}

function holds(operator: ComparisonOperator, left: number, right: number): boolean {
  if (operator === "<") return left < right;
  if (operator === ">") return left > right;
  return operator === "<=" ? left <= right : left >= right;
}

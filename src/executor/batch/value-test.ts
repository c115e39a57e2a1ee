/*
 * A condition that reads one property and nothing else of the element, such as `n.name CONTAINS 'x'`, is a test of a
 * value. Storage runs it over a segment: once for each entry of a dictionary, or on text that it decodes in one piece.
 */

import { absorbError } from "../../common/budget.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import { isPropertyRead, isSameRead, type PropertyRead } from "../../plan/reads.ts";
import { mapExpr, operandsOf } from "../../plan/traverse.ts";
import { FALSE, NULL, TRUE, UNKNOWN, type ValueTest } from "../../values/number-batch.ts";
import type { Run } from "../cursor.ts";
import { standIn } from "../spill/overflow.ts";

/** A costlier condition is left to its rows, of which a LIMIT may need only the first few. */
const MOST_STEPS_FOR_A_ROW = 64;

/** Whether the expression is the value in one stored column. */
export function isColumnRead(expr: Expr): expr is PropertyRead {
  return isPropertyRead(expr) && expr.names.length === 1 && expr.names[0] !== "_id";
}

/** The one property by which a condition depends on the element in the slot, if it is such a condition. */
export function onlyPropertyOf(condition: Expr, slot: Slot): PropertyRead | null {
  const reads: PropertyRead[] = [];
  const isPlain = (expr: Expr): boolean => {
    if (isColumnRead(expr) && expr.element.slot === slot) {
      if (reads.length === 0) reads.push(expr);
      return isSameRead(expr, reads[0]);
    }
    if (expr.kind === "cached") return !exprDependencies(expr).slots.has(slot);
    if (expr.kind === "subplan" || expr.kind === "tentative") return false;
    return expr.kind === "column" ? expr.slot !== slot : operandsOf(expr).every(isPlain);
  };
  return condition.type.kind === "BOOL" && isPlain(condition) ? (reads[0] ?? null) : null;
}

/** Gives a function that makes the test for a batch of so many rows. */
export function compileValueTest(condition: Expr, property: PropertyRead, run: Run): (rows: number) => ValueTest {
  const { frame, budget } = run;
  const column = standIn(property.type, run);
  const replace = (expr: Expr): Expr =>
    isSameRead(expr, property) ? column : mapExpr(expr, { expr: replace, plan: (plan) => plan });
  const evaluate = run.evaluator(replace(condition));
  return (rows) => {
    const lastStep = budget.steps + rows * MOST_STEPS_FOR_A_ROW;
    return (value) => {
      if (budget.steps > lastStep) return UNKNOWN;
      frame[column.slot] = value;
      try {
        const result = evaluate();
        return result === null ? NULL : result ? TRUE : FALSE;
      } catch (error) {
        absorbError(error, budget);
        return UNKNOWN;
      }
    };
  };
}

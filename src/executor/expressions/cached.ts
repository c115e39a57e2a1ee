import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf, Slot } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { tryHoldSpare } from "../graph/spare-memory.ts";
import { cellBytes, Reservation } from "../reservation.ts";

export function compileCached(expr: ExprOf<"cached">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  // A subquery holds its own rows.
  if (expr.operand.kind === "subplan") return whileUnchanged(expr.dependsOn, operand, run);
  const { budget } = run;
  const reservation = new Reservation(budget);
  const compute = (): Value => {
    reservation.clear();
    return operand();
  };
  const hold = (result: Value): boolean => {
    const bytes = cellBytes(result);
    if (expr.dependsOn.length === 0) {
      reservation.add(bytes);
      return true;
    }
    // No later row may have the same inputs, so this one is kept only in spare memory.
    budget.step(bytes >> 6);
    const isHeld = tryHoldSpare(budget, bytes);
    if (isHeld) reservation.adopt(bytes);
    return isHeld;
  };
  return whileUnchanged(expr.dependsOn, compute, run, hold);
}

/** Calls `compute` again only when one of the slots has changed, or `keeps` refused the last result. */
export function whileUnchanged<Result>(
  slots: readonly Slot[],
  compute: () => Result,
  { frame }: Run,
  keeps = (_: Result): boolean => true,
): () => Result {
  const inputs: Value[] = [];
  let kept: Result | undefined;
  return () => {
    for (let index = 0; index < slots.length; index++) {
      const input = frame[slots[index]];
      if (input !== inputs[index]) {
        inputs[index] = input;
        kept = undefined;
      }
    }
    if (kept !== undefined) return kept;
    const result = compute();
    if (keeps(result)) kept = result;
    return result;
  };
}

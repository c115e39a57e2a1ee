import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf, Slot } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { cellBytes, Reservation } from "../reservation.ts";

export function compileCached(expr: ExprOf<"cached">, run: Run): Evaluator {
  const operand = run.evaluator(expr.operand);
  // A subquery holds its own rows.
  if (expr.operand.kind === "subplan") return whileUnchanged(expr.dependsOn, operand, run);
  const reservation = new Reservation(run.budget);
  const computeAndHold = (): Value => {
    reservation.clear();
    const result = operand();
    reservation.add(cellBytes(result));
    return result;
  };
  return whileUnchanged(expr.dependsOn, computeAndHold, run);
}

/** Calls `compute` again only when one of the slots has changed. */
export function whileUnchanged<Result>(slots: readonly Slot[], compute: () => Result, { frame }: Run): () => Result {
  const inputs: Value[] = [];
  let result: Result | undefined;
  return () => {
    for (let index = 0; index < slots.length; index++) {
      const input = frame[slots[index]];
      if (input !== inputs[index]) {
        inputs[index] = input;
        result = undefined;
      }
    }
    if (result === undefined) result = compute();
    return result;
  };
}

import { located, runtimeError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf, Slot } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { memoizedCursor } from "../memo.ts";
import { cellBytes, Reservation } from "../reservation.ts";

export function compileSubquery(expr: ExprOf<"subplan">, run: Run): Evaluator {
  const rows = memoizedCursor(expr.relation.plan, expr.memoKeys, run, expr.mode === "exists" ? 1 : undefined);
  if (expr.mode === "exists") {
    return () => {
      rows.open();
      return rows.next();
    };
  }
  const column = run.evaluator(expr.relation.columns[0]);
  if (expr.mode !== "scalar") return collectRows(rows, column, run);
  return () => {
    rows.open();
    if (!rows.next()) return null;
    const value = column();
    if (rows.next()) throw located(runtimeError("A scalar subquery gave more than one row"), expr.place);
    return value;
  };
}

function collectRows(rows: Cursor, column: Evaluator, { budget }: Run): Evaluator {
  const reservation = new Reservation(budget);
  return () => {
    const items: Value[] = [];
    let bytes = 0;
    reservation.clear();
    rows.open();
    while (rows.next()) {
      const item = column();
      const itemBytes = cellBytes(item);
      bytes += itemBytes;
      if (bytes > budget.limits.valueBytes) throw limitExceeded("valueBytes", budget.limits);
      reservation.add(itemBytes);
      items.push(item);
    }
    return items;
  };
}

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

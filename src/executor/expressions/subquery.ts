import { located, runtimeError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { memoizedCursor } from "../memo.ts";
import { cellBytes, Reservation } from "../reservation.ts";
import { compileExists } from "./exists.ts";

export function compileSubquery(expr: ExprOf<"subplan">, run: Run): Evaluator {
  if (expr.mode === "exists") return compileExists(expr, run);
  const rows = memoizedCursor(expr.relation.plan, expr.memoKeys, run);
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

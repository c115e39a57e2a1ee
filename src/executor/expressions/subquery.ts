import { located, runtimeError } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { ExprOf } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { cellBytes, Reservation } from "../reservation.ts";
import { collectMembers } from "./membership.ts";

export function compileSubquery(expr: ExprOf<"subplan">, run: Run): Evaluator {
  const rows = run.cursor(expr.relation.plan);
  if (expr.mode === "exists") {
    return () => {
      rows.open();
      return rows.next();
    };
  }
  const column = run.evaluator(expr.relation.columns[0]);
  if (expr.mode === "array") return collectRows(rows, column, run);
  if (expr.mode === "members") return collectMembers(rows, column, run);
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
  const { frame } = run;
  const { dependsOn } = expr;
  const operand = run.evaluator(expr.operand);
  const reservation = new Reservation(run.budget);
  const inputs: Value[] = [];
  let result: Value | undefined;
  return () => {
    for (let index = 0; index < dependsOn.length; index++) {
      const input = frame[dependsOn[index]];
      if (input !== inputs[index]) {
        inputs[index] = input;
        result = undefined;
      }
    }
    if (result === undefined) {
      reservation.clear();
      result = operand();
      // A subquery holds its own rows.
      if (expr.operand.kind !== "subplan") reservation.add(cellBytes(result));
    }
    return result;
  };
}

import type { GqlStatementOf } from "../../language/ast.ts";
import { filtered } from "../../plan/build.ts";
import { BOOL, STRING } from "../../values/type.ts";
import { asCondition, constant, convert } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { callFunction, choose } from "../expression/operators.ts";
import { scopeOf, type WorkingTable } from "./working-table.ts";

/** `FILTER IF(condition, FALSE, ERROR(message))`: it gives no row, and fails unless the condition is true. */
export function bindAssert(
  context: BindContext,
  { condition, message, place }: GqlStatementOf<"assert">,
  table: WorkingTable,
): WorkingTable {
  const holds = asCondition(context, context.bind.expression(context, condition, scopeOf(table, "ASSERT")), "ASSERT");
  const text = constant(message === null ? "Assertion failed" : `Assertion failed: ${message}`, STRING);
  const failure = convert(context, callFunction(context, "ERROR", [text], place), BOOL);
  return { ...table, plan: filtered(table.plan, [choose(holds, constant(false, BOOL), failure)]) };
}

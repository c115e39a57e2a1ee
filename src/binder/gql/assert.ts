import { GqlError } from "../../common/errors.ts";
import type { ResolvedScalar } from "../../functions/callable.ts";
import { scalarOnDemand } from "../../functions/on-demand.ts";
import type { GqlStatementOf } from "../../language/ast.ts";
import { filtered } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { BOOL } from "../../values/type.ts";
import { asCondition, constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { choose } from "../expression/operators.ts";
import { scopeOf, type WorkingTable } from "./working-table.ts";

/** `FILTER IF(condition, FALSE, fail)`: it gives no row, and fails unless the condition is true. */
export function bindAssert(
  context: BindContext,
  { condition, message, place }: GqlStatementOf<"assert">,
  table: WorkingTable,
): WorkingTable {
  const holds = asCondition(context, context.bind.expression(context, condition, scopeOf(table, "ASSERT")), "ASSERT");
  const failure: Expr = { kind: "call", callee: failing(message ?? ""), args: [], type: BOOL, place };
  return { ...table, plan: filtered(table.plan, [choose(holds, constant(false, BOOL), failure)]) };
}

/** It is volatile so that it is called only when the condition has failed, and never folded to a constant. */
function failing(assertion: string): ResolvedScalar {
  const message = assertion === "" ? "Assertion failed" : `Assertion failed: ${assertion}`;
  const fail = (): never => {
    throw new GqlError("runtime_error", message, { assertion });
  };
  return { ...scalarOnDemand("$assertion_failed", assertion, BOOL, () => fail), volatile: true };
}

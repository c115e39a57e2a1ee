import { invalidQuery } from "../../common/errors.ts";
import { resolveAggregate } from "../../functions/index.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { arrayOf, BOOL, INT64 } from "../../values/type.ts";
import { typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";

export function bindSubquery(context: BindContext, syntax: ExpressionOf<"subquery">, scope: Scope): Expr {
  const { mode, query, place } = syntax;
  const added = syntax.outerVariables?.find(({ text }) => scope.find(text) === undefined);
  if (added !== undefined) {
    const hint = "A pattern that is a condition cannot add a variable, but one in EXISTS { … } can.";
    throw invalidQuery(`Unknown name ${added.text}`, added.place, hint);
  }
  const { plan, columns } =
    query.kind === "sqlQuery"
      ? context.bind.sqlQuery(context, query, scope.forQuery("sql"))
      : context.bind.gqlSubquery(context, query, scope.forQuery("gql"));
  if (mode === "exists") return { kind: "subquery", mode, relation: { plan, columns: [] }, type: BOOL, place };
  if (mode === "count") return { ...countRows(context, plan), place };
  if (columns.length !== 1) {
    const hint = query.kind === "sqlQuery" ? "SELECT AS STRUCT makes one of several." : "RETURN one value.";
    throw invalidQuery(`A subquery in an expression must give one column, not ${columns.length}`, place, hint);
  }
  const value = typeNulls(context, columns[0].value);
  const type = mode === "array" ? arrayOf(value.type) : value.type;
  return { kind: "subquery", mode, relation: { plan, columns: [value] }, type, place };
}

function countRows(context: BindContext, input: LogicalPlan): Expr {
  const count = context.newColumn("COUNT", INT64);
  const callee = resolveAggregate("COUNT", [], context.dialect);
  const calls = [{ slot: count.slot, callee, args: [], distinct: false, ignoreNulls: false }];
  const plan: LogicalPlan = { kind: "aggregate", input, keys: [], calls };
  return { kind: "subquery", mode: "scalar", relation: { plan, columns: [count] }, type: INT64 };
}

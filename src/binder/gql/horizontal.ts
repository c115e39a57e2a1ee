import { invalidQuery } from "../../common/errors.ts";
import { functionKind } from "../../functions/index.ts";
import type { Expression, ExpressionOf, Lambda } from "../../language/ast.ts";
import { column, SINGLE } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { itemType } from "../expression/access.ts";
import { bindAggregateCall } from "../expression/aggregate.ts";
import { choose, isNull } from "../expression/operators.ts";
import type { Scope } from "../scope.ts";

interface Mention {
  readonly name: string;
  readonly readsField: boolean;
}

/**
 * An aggregate over the items of an array variable, as in `SUM(e.amount)`. Where rows may be aggregated too, only
 * reading a field of the array makes it horizontal, so that `COUNT(e)` in RETURN still counts rows.
 */
export function bindHorizontalAggregate(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr | null {
  const arrays = new Map<string, { readonly name: string; readonly array: Expr }>();
  for (const { name, readsField } of mentionsIn([call.args, call.orderBy, call.having, call.where])) {
    const binding = scope.find(name);
    if (binding?.kind !== "value" || binding.value.type.kind !== "ARRAY") continue;
    if (readsField || scope.clause.aggregates === undefined)
      arrays.set(context.nameKey(name), { name, array: binding.value });
  }
  if (arrays.size === 0) return null;
  const { place } = call;
  if (arrays.size > 1) throw invalidQuery(`${call.name} can aggregate over only one array variable at a time`, place);
  const [{ name, array }] = arrays.values();
  const item = context.newColumn(name, itemType(array.type));
  const bound = bindAggregateCall(context, call, scope.withColumns([{ name, value: item }]));
  const input: LogicalPlan = { kind: "unnest", input: SINGLE, array, slot: item.slot, offsetSlot: null };
  const { type } = bound.callee;
  const relation = {
    plan: { kind: "aggregate", input, keys: [], calls: [bound] } as const,
    columns: [column(bound.slot, type)],
  };
  const result: Expr = { kind: "subquery", mode: "scalar", relation, type, place };
  // A NULL array has no items to count.
  return call.name === "COUNT" ? result : choose(isNull(array), constant(null, type), result);
}

/** The names in a piece of syntax, but for a lambda's own and those in subqueries and in other aggregates. */
function mentionsIn(syntax: unknown): Mention[] {
  if (typeof syntax !== "object" || syntax === null || syntax instanceof Uint8Array) return [];
  const node = syntax as Expression | Lambda | { readonly kind?: "sqlQuery" | "gqlQuery" };
  if (node.kind === "name") return [{ name: node.name, readsField: false }];
  if (node.kind === "dot" && node.operand.kind === "name") return [{ name: node.operand.name, readsField: true }];
  if (node.kind === "lambda") {
    return mentionsIn(node.body).filter(({ name }) => !node.parameters.some(({ text }) => text === name));
  }
  if (node.kind === "sqlQuery" || node.kind === "gqlQuery") return [];
  if (node.kind === "call" && (node.name === "FLATTEN" || functionKind(node.name) === "aggregate")) return [];
  return Object.values(node).flatMap(mentionsIn);
}

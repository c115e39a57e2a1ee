import { invalidQuery } from "../common/errors.ts";
import type { Expression, OrderItem } from "../language/ast.ts";
import { isElementType } from "../plan/build.ts";
import { exprDependencies } from "../plan/dependencies.ts";
import type { Expr } from "../plan/expression.ts";
import type { SortKey } from "../plan/operators/sort.ts";
import type { LogicalPlan } from "../plan/plan.ts";
import { INT64, STRING, type Type } from "../values/type.ts";
import { coerce, requireOrderable } from "./coercion.ts";
import type { BindContext } from "./context.ts";
import { splitCollation } from "./expression/collation.ts";
import type { Scope } from "./scope.ts";

export function bindSortKeys(context: BindContext, items: readonly OrderItem[], scope: Scope): SortKey[] {
  return items.map((item) => sortKey(context, item, context.bind.expression(context, item.value, scope), scope));
}

/** A key whose value is already bound. */
export function sortKey(context: BindContext, item: OrderItem, value: Expr, scope: Scope): SortKey {
  const { descending, nulls, collation } = item;
  const { place } = item.value;
  const { operands, collation: inherited } = splitCollation([value]);
  requireOrderable(context, operands[0], "ORDER BY", place);
  const nullsFirst = nulls === null ? context.rules.nullsFirst !== descending : nulls === "first";
  if (collation === null) {
    const key = isElementType(value.type) ? context.bind.property(context, value, "_id", place) : value;
    return { value: key, descending, nullsFirst, collation: inherited };
  }
  return {
    value: coerce(context, value, STRING, "A key with COLLATE", place),
    descending,
    nullsFirst,
    collation: bindConstant(context, collation, STRING, "The collation", scope),
  };
}

/** `outer` is the scope around the query: a count cannot read the rows that it limits. */
export function bindLimit(
  context: BindContext,
  input: LogicalPlan,
  limit: Expression | null,
  offset: Expression | null,
  outer: Scope,
): LogicalPlan {
  if (limit === null && offset === null) return input;
  const count = limit && bindCount(context, limit, "LIMIT", outer);
  return { kind: "limit", input, count, offset: offset && bindCount(context, offset, "OFFSET", outer) };
}

export function bindCount(context: BindContext, syntax: Expression, keyword: string, scope: Scope): Expr {
  const count = coerce(context, context.bind.expression(context, syntax, scope.in(keyword)), INT64, keyword);
  if (syntax.kind === "integer" && syntax.value < 0n) throw invalidQuery(`${keyword} cannot be negative`, syntax.place);
  return count;
}

/** An expression that is the same for the whole query. `subject` starts the errors. */
export function bindConstant(
  context: BindContext,
  syntax: Expression,
  type: Type,
  subject: string,
  scope: Scope,
): Expr {
  const value = context.bind.expression(context, syntax, scope.in("a constant"));
  requireConstant(value, subject);
  return coerce(context, value, type, subject, syntax.place);
}

export function requireConstant(value: Expr, subject: string): void {
  const { slots, tables, volatile } = exprDependencies(value);
  if (slots.size === 0 && tables.size === 0 && !volatile) return;
  throw invalidQuery(`${subject} must be a constant, such as a literal or a parameter`, value.place);
}

import { invalidQuery, type Place, unsupported } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { ExpressionOf, ValueSource } from "../../language/ast.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { BOOL, EDGE, typeName } from "../../values/type.ts";
import { asCondition, coerce, constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import type { Scope } from "../scope.ts";
import { isColumnPath } from "../table.ts";
import { bindArrayPath } from "./access.ts";
import { splitCollation } from "./collation.ts";
import { compare, compareCollated, inArray, inItems } from "./comparison.ts";
import { choose, connect, isNull, not } from "./operators.ts";
import { isRow } from "./row-comparison.ts";
import { bindSubquery } from "./subquery.ts";

export function bindBetween(context: BindContext, syntax: ExpressionOf<"between">, scope: Scope): Expr {
  const parts = [syntax.operand, syntax.low, syntax.high].map((part) => context.bind.expression(context, part, scope));
  const { operands, collation } = splitCollation(parts);
  const [operand, low, high] = operands;
  return withShared(context, operand, (shared) =>
    connect("and", [
      compareCollated(context, ">=", { operands: [shared, low], collation }, syntax.place),
      compareCollated(context, "<=", { operands: [shared, high], collation }, syntax.place),
    ]),
  );
}

/** Each operand in the middle is evaluated once. */
export function bindComparisonChain(
  context: BindContext,
  { first, links }: ExpressionOf<"comparisonChain">,
  scope: Scope,
): Expr {
  if (links.length > context.limits.nesting) throw limitExceeded("nesting", context.limits, first.place);
  const from = (left: Expr, index: number): Expr => {
    const { operator, right, place } = links[index];
    if (isRow(right) && operator !== "=" && operator !== "<>")
      throw unsupported("A chain of comparisons of rows", place, "Join the comparisons with AND.");
    const value = context.bind.expression(context, right, scope);
    if (index === links.length - 1) return compare(context, operator, left, value, place);
    // A property is read twice instead, so that the planner sees both of its bounds.
    const both = (shared: Expr): Expr =>
      connect("and", [compare(context, operator, left, shared, place), from(shared, index + 1)]);
    return isColumnPath(value) ? both(value) : withShared(context, value, both);
  };
  return from(context.bind.expression(context, first, scope), 0);
}

export function bindIn(context: BindContext, { operand, source, place }: ExpressionOf<"in">, scope: Scope): Expr {
  const sought = context.bind.expression(context, operand, scope);
  if (source.kind !== "values") return inArray(context, sought, bindCandidates(context, source, place, scope), place);
  const items = source.items.map((item) => context.bind.expression(context, item, scope));
  const { operands, collation } = splitCollation([sought, ...items]);
  const [value, ...candidates] = operands;
  if (collation === null || candidates.length === 0) return inItems(context, value, candidates, place);
  return withShared(context, value, (shared) => {
    const tests = candidates.map((item) =>
      compareCollated(context, "=", { operands: [shared, item], collation }, place),
    );
    return connect("or", tests);
  });
}

export function bindCandidates(
  context: BindContext,
  source: Exclude<ValueSource, { kind: "values" }>,
  place: Place,
  scope: Scope,
): Expr {
  if (source.kind === "query") {
    const rows = bindSubquery(context, { kind: "subquery", mode: "array", query: source.query, place }, scope);
    return rows.kind === "subquery" ? { ...rows, mode: "members" } : rows;
  }
  const bind = source.unnest ? bindArrayPath : context.bind.expression;
  return bind(context, source.array, scope);
}

export function bindIs(context: BindContext, { operand, test, place }: ExpressionOf<"is">, scope: Scope): Expr {
  const value = context.bind.expression(context, operand, scope);
  if (test === "null") return isNull(value);
  const subject = `The operand of IS ${test.toUpperCase()}`;
  if (test === "directed") {
    // Every stored edge has a direction.
    return choose(isNull(coerce(context, value, EDGE, subject, place)), constant(null, BOOL), constant(true, BOOL));
  }
  const truth = asCondition(context, value, subject, place);
  if (test === "unknown") return isNull(truth);
  return choose(test === "true" ? truth : not(truth), constant(true, BOOL), constant(false, BOOL));
}

export function bindIsLabeled(context: BindContext, syntax: ExpressionOf<"isLabeled">, scope: Scope): Expr {
  const element = context.bind.expression(context, syntax.operand, scope);
  const { type } = element;
  if (!isElementType(type) && type.kind !== "ANY" && type.kind !== "NULL") {
    throw invalidQuery(`Only a node or an edge has labels, not ${typeName(type)}`, syntax.place);
  }
  return { ...context.bind.labelTest(context, syntax.label, element, scope), place: syntax.place };
}

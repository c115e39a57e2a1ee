/*
 * A condition must not raise an error on a row that something written before it had removed. In
 *
 *   MATCH (a)<-[:R]-() FILTER a.d <> 0 FILTER 10 / a.d > 1
 *
 * both the pattern and the first FILTER guard the division. The planner still wants to test each condition as early as
 * it can. So it moves freely only those that cannot fail, and tests any other early as a `tentative` condition, which
 * lets a row pass where it fails. The error is raised only if that row reaches the condition's own place.
 */

import type { DialectRules } from "../common/dialect.ts";
import { isElementType } from "../plan/build.ts";
import type { Deferral, Expr } from "../plan/expression.ts";
import type { PathPattern } from "../plan/pattern.ts";
import type { Plan } from "../plan/plan.ts";
import { mapPlan, operandsOf, visitor } from "../plan/traverse.ts";
import { sameType } from "../values/coercion.ts";
import { BOOL, type Type } from "../values/type.ts";
import { containsType, isNumberType, isOrderable } from "../values/type-rules.ts";
import { hasSubquery } from "./rewrite.ts";

/** Operators that raise no error but those of their expressions. Any other is taken to raise its own. */
const INFALLIBLE_OPERATORS: ReadonlySet<Plan["kind"]> = new Set([
  "single",
  "match",
  "filter",
  "extend",
  "apply",
  "join",
  "distinct",
]);

/** False only if the condition can raise no run-time error on any row. */
export function mayFail(condition: Expr, rules: DialectRules): boolean {
  return condition.type.kind === "ANY" || exprMayFail(condition, rules);
}

/**
 * What can be tested in place of the condition, earlier: itself if it cannot fail, or else a tentative copy. Null if it
 * may fail and has a subquery, since a subquery's plan can stand in only one place.
 */
export function earlyForm(condition: Expr, rules: DialectRules): Expr | null {
  if (!mayFail(condition, rules)) return condition;
  return hasSubquery(condition) ? null : tentative(condition, null);
}

export function tentative(operand: Expr, deferral: Deferral | null): Expr {
  return { kind: "tentative", operand, deferral, type: BOOL };
}

/** The condition as the query wrote it, whether or not it is tested tentatively. */
export function asWritten(condition: Expr): Expr {
  return condition.kind === "tentative" ? condition.operand : condition;
}

function exprMayFail(expr: Expr, rules: DialectRules): boolean {
  if (expr.kind === "tentative") return false;
  return failsItself(expr, rules) || operandsOf(expr).some((operand) => exprMayFail(operand, rules));
}

function failsItself(expr: Expr, rules: DialectRules): boolean {
  switch (expr.kind) {
    case "call":
      return !expr.safe && !expr.callee.infallible;
    case "cast":
      return expr.mode !== "safe";
    case "member":
    case "score":
      return true;
    case "hasLabel":
      return !isElementType(expr.element.type);
    case "compare":
      return expr.operator === "=" || expr.operator === "<>"
        ? equalityMayFail(expr.left.type, expr.right.type, rules)
        : !areComparable(expr.left.type, expr.right.type) || !isOrderable(expr.left.type);
    case "in":
      return expr.list.type.kind !== "ARRAY" || equalityMayFail(expr.operand.type, expr.list.type.element, rules);
    // A schemaless operand may turn out not to be a BOOL.
    case "and":
    case "or":
    case "not":
      return operandsOf(expr).some(({ type }) => type.kind === "ANY");
    case "case":
      return expr.branches.some(({ when }) => when.type.kind === "ANY");
    case "subquery":
    case "subplan":
      return expr.mode === "scalar" || planMayFail(expr.relation.plan, rules);
    case "constant":
    case "parameter":
    case "column":
    case "property":
    case "field":
    case "lambda":
    case "isNull":
    case "let":
    case "array":
    case "struct":
    case "cached":
    case "tentative":
      return false;
  }
}

function planMayFail(plan: Plan, rules: DialectRules): boolean {
  let fails = !INFALLIBLE_OPERATORS.has(plan.kind) || (plan.kind === "match" && plan.pattern.paths.some(ranksByCost));
  const look = visitor(
    (expr) => {
      fails ||= mayFail(expr, rules);
    },
    (child) => {
      fails ||= planMayFail(child, rules);
    },
  );
  mapPlan(plan, look);
  return fails;
}

/** A COST that is not a positive number is an error, whatever expression gave it. */
export function ranksByCost({ selector }: PathPattern): boolean {
  return selector?.by === "cost";
}

function equalityMayFail(left: Type, right: Type, rules: DialectRules): boolean {
  return rules.unrelatedEquality === "error" && !areComparable(left, right);
}

function areComparable(left: Type, right: Type): boolean {
  if (left.kind === "NULL" || right.kind === "NULL" || (isNumberType(left) && isNumberType(right))) return true;
  return sameType(left, right) && !containsType(left, ({ kind }) => kind === "ANY");
}

import type { Expr } from "../plan/expression.ts";
import { mapRelation } from "../plan/operators/definition.ts";
import type { Assignment } from "../plan/operators/extend.ts";
import type { Plan, Relation } from "../plan/plan.ts";
import { type Mapper, mapExpr, mapPlan, operandsOf } from "../plan/traverse.ts";

/** Applies a rewrite to every operator, those in subqueries too, after its children. */
export function rewriteBottomUp<Phase extends Plan>(
  relation: Relation<Phase>,
  rewrite: (plan: Phase) => Phase,
): Relation<Phase> {
  const mapper: Mapper<Phase> = {
    expr: (expr) => mapExpr(expr, mapper),
    plan: (plan) => rewrite(mapPlan(plan, mapper)),
  };
  return mapRelation(relation, mapper);
}

/** Whether the expression or any part of it passes the test. It does not look inside subqueries' plans. */
export function someExpr(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || operandsOf(expr).some((operand) => someExpr(operand, test));
}

export function hasSubquery(expr: Expr): boolean {
  return someExpr(expr, (part) => part.kind === "subquery" || part.kind === "subplan");
}

/** Writes out the assignments that merely rename a column or a property. */
export function inlineRenames(expr: Expr, assignments: readonly Assignment[]): Expr {
  if (hasSubquery(expr)) return expr;
  const mapper: Mapper<Plan> = {
    plan: (plan) => plan,
    expr(part: Expr): Expr {
      if (part.kind !== "column") return mapExpr(part, mapper);
      const value = assignments.find(({ slot }) => slot === part.slot)?.value;
      const renames = value?.kind === "column" || (value?.kind === "property" && value.element.kind === "column");
      return renames ? mapper.expr(value) : part;
    },
  };
  return mapper.expr(expr);
}

import { exprDependencies } from "../plan/dependencies.ts";
import type { Expr } from "../plan/expression.ts";
import type { Assignment, Plan } from "../plan/operator.ts";
import { type Mapper, mapExpr, mapPlan, visitor } from "../plan/traverse.ts";

/** Applies a rewrite to every operator, those in subqueries too, after its children. */
export function bottomUp(rewrite: (plan: Plan) => Plan): Mapper {
  const mapper: Mapper = {
    expr: (expr) => mapExpr(expr, mapper),
    plan: (plan) => rewrite(mapPlan(plan, mapper)),
  };
  return mapper;
}

/** Whether the expression or any part of it passes the test. It does not look inside subqueries' plans. */
export function someExpr(expr: Expr, test: (part: Expr) => boolean): boolean {
  let found = test(expr);
  const visit = (part: Expr): void => {
    found ||= someExpr(part, test);
  };
  if (!found) {
    mapExpr(
      expr,
      visitor(visit, () => {}),
    );
  }
  return found;
}

export function hasSubquery(expr: Expr): boolean {
  return someExpr(expr, (part) => part.kind === "subquery");
}

/** Such a condition must not meet rows that an earlier one was written to keep from it. */
export function mayFail(condition: Expr): boolean {
  const computes = (part: Expr): boolean => part.kind === "call" || part.kind === "cast" || part.kind === "subquery";
  return someExpr(condition, (part) => computes(part) && exprDependencies(part).slots.size > 0);
}

/** Writes out the assignments that merely rename a column or a property. */
export function inlineRenames(expr: Expr, assignments: readonly Assignment[]): Expr {
  if (hasSubquery(expr)) return expr;
  const mapper: Mapper = {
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

import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import { mapRelation } from "../../plan/operators/definition.ts";
import type { PhysicalPlan, Relation } from "../../plan/plan.ts";
import { type Mapper, mapExpr, mapPlan } from "../../plan/traverse.ts";
import type { PlanningContext } from "../context.ts";

/**
 * Marks the expressions whose value can be kept. `DATE(@day)` reads no row, and is computed once. The subquery in
 * `MATCH (a)-[]->(b) RETURN COUNT { (a)-[]->() }` is computed again only when `a` changes. A correlated EXISTS is left
 * alone, since it stops at its first row.
 */
export function cacheExpressions(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  if (!context.mayCache) return relation;
  const mapper: Mapper<PhysicalPlan> = {
    plan: (plan) => mapPlan(plan, mapper),
    expr(expr: Expr): Expr {
      const operand = mapExpr(expr, mapper);
      if (!isWorthCaching(expr, context)) return operand;
      return { kind: "cached", operand, dependsOn: [...exprDependencies(expr).slots], type: expr.type };
    },
  };
  return mapRelation(relation, mapper);
}

function isWorthCaching(expr: Expr, context: PlanningContext): boolean {
  const isComputed = expr.kind === "call" || expr.kind === "cast" || expr.kind === "array" || expr.kind === "struct";
  if (!isComputed && expr.kind !== "subplan") return false;
  const dependencies = exprDependencies(expr);
  const mayVaryByRow = expr.kind === "subplan" && expr.mode !== "exists";
  return context.isFixed(mayVaryByRow ? { ...dependencies, slots: new Set() } : dependencies);
}

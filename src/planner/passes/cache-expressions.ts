import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { PhysicalPlan, Relation } from "../../plan/plan.ts";
import { type Mapper, mapExpr, mapPlan } from "../../plan/traverse.ts";
import type { PlanningContext } from "../context.ts";
import { memoKeys } from "../memo-keys.ts";

/**
 * Marks what can be kept instead of being computed again. `DATE(@day)` reads no row, and is computed once. The subquery
 * in `MATCH (a)-[]->(b) RETURN COUNT { (a)-[]->() }` is computed again only when `a` changes. A correlated subquery, or
 * the body of a CALL or an OPTIONAL MATCH, also gets the keys under which its rows can be remembered.
 */
export function cacheExpressions(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  const mapper: Mapper<PhysicalPlan> = {
    plan(plan: PhysicalPlan): PhysicalPlan {
      const mapped = context.during(plan, () => mapPlan(plan, mapper));
      if (mapped.kind !== "apply") return mapped;
      return { ...mapped, memoKeys: context.during(plan, () => memoKeys(mapped.body, context)) };
    },
    expr(expr: Expr): Expr {
      if (!context.mayCache) return expr;
      const operand = withMemoKeys(mapExpr(expr, mapper), context);
      if (!isWorthCaching(expr, context)) return operand;
      return { kind: "cached", operand, dependsOn: [...exprDependencies(expr).slots], type: expr.type };
    },
  };
  return context.overQuery(relation.plan, () => ({
    plan: mapper.plan(relation.plan),
    columns: relation.columns.map(mapper.expr),
  }));
}

function withMemoKeys(expr: Expr, context: PlanningContext): Expr {
  if (expr.kind !== "subplan" || exprDependencies(expr).slots.size === 0) return expr;
  return { ...expr, memoKeys: memoKeys(expr.relation.plan, context) };
}

/** A correlated EXISTS is left alone, since it stops at its first row. */
function isWorthCaching(expr: Expr, context: PlanningContext): boolean {
  const isComputed = expr.kind === "call" || expr.kind === "cast" || expr.kind === "array" || expr.kind === "struct";
  if (!isComputed && expr.kind !== "subplan") return false;
  const dependencies = exprDependencies(expr);
  const mayVaryByRow = expr.kind === "subplan" && expr.mode !== "exists";
  return context.isFixed(mayVaryByRow ? { ...dependencies, slots: new Set() } : dependencies);
}

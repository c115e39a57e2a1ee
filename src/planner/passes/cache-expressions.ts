import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Physical, PhysicalPlan, Relation } from "../../plan/plan.ts";
import { type Mapper, mapExpr, mapPlan } from "../../plan/traverse.ts";
import type { PlanningContext } from "../context.ts";
import { memoKeys } from "../memo-keys.ts";
import { hasSubquery } from "../rewrite.ts";
import { isUnaffectedBy } from "../steady-subqueries.ts";

/**
 * Marks what can be kept instead of being computed again. `DATE(@day)` reads no row, and is computed once. The subquery
 * in `MATCH (a)-[]->(b) RETURN COUNT { (a)-[]->() }` is computed again only when `a` changes. A correlated subquery, or
 * the body of a CALL or an OPTIONAL MATCH, also gets the keys under which its rows can be remembered.
 */
export function cacheExpressions(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  const marker = new CacheMarker(context);
  return context.overQuery(relation.plan, () => ({
    plan: marker.plan(relation.plan),
    columns: relation.columns.map(marker.expr),
  }));
}

class CacheMarker implements Mapper<PhysicalPlan> {
  readonly #context: PlanningContext;

  constructor(context: PlanningContext) {
    this.#context = context;
  }

  readonly plan = (plan: PhysicalPlan): PhysicalPlan =>
    this.#context.during(plan, () => {
      const isOnlyChange = plan.kind === "write" && this.#context.runsOnce(plan);
      const mapped = mapPlan(plan, isOnlyChange ? this.#within(plan) : this);
      return mapped.kind === "apply" ? { ...mapped, memoKeys: memoKeys(mapped.body, this.#context) } : mapped;
    });

  readonly expr = (expr: Expr): Expr => {
    const context = this.#context;
    if (!context.mayCache) return withConstantList(mapExpr(expr, this));
    const mapped = mapExpr(expr, this);
    const isCorrelated = mapped.kind === "subplan" && exprDependencies(mapped).slots.size > 0;
    const operand = isCorrelated ? { ...mapped, memoKeys: memoKeys(mapped.relation.plan, context) } : mapped;
    return isWorthCaching(expr, context) ? cached(operand) : operand;
  };

  /** For a write's own expressions. */
  #within(write: Physical<"write">): Mapper<PhysicalPlan> {
    const mapper: Mapper<PhysicalPlan> = {
      plan: this.plan,
      expr: (expr) => {
        if (expr.kind !== "subplan") return withConstantList(mapExpr(expr, mapper));
        return isUnaffectedBy(write, expr) ? this.#context.inState("changed", () => this.expr(expr)) : this.expr(expr);
      },
    };
    return mapper;
  }
}

function cached(operand: Expr): Expr {
  return { kind: "cached", operand, dependsOn: [...exprDependencies(operand).slots], type: operand.type };
}

/** Even while the graph changes, a list that reads nothing of it is kept, so that IN can hash it. */
function withConstantList(expr: Expr): Expr {
  if (expr.kind !== "in" || (expr.list.kind !== "call" && expr.list.kind !== "array")) return expr;
  const { slots, volatile } = exprDependencies(expr.list);
  return slots.size > 0 || volatile || hasSubquery(expr.list) ? expr : { ...expr, list: cached(expr.list) };
}

/** A correlated EXISTS is left alone, since it stops at its first row. */
function isWorthCaching(expr: Expr, context: PlanningContext): boolean {
  const isComputed = expr.kind === "call" || expr.kind === "cast" || expr.kind === "array" || expr.kind === "struct";
  if (!isComputed && expr.kind !== "subplan") return false;
  const dependencies = exprDependencies(expr);
  const mayVaryByRow =
    expr.kind === "subplan" ? expr.mode !== "exists" : dependencies.slots.size === 1 && walksList(expr);
  return context.isFixed(mayVaryByRow ? { ...dependencies, slots: new Set() } : dependencies);
}

/** Many rows may share a collected list, as in `x / REDUCE(sum = 0, y IN xs | sum + y)`. */
function walksList(expr: Expr): boolean {
  if (expr.kind !== "call" || !expr.args.some(({ kind, type }) => kind === "column" && type.kind === "ARRAY"))
    return false;
  return expr.type.kind === "ARRAY" || expr.args.some(({ kind }) => kind === "lambda");
}

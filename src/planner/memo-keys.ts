import { column } from "../plan/build.ts";
import { planDependencies } from "../plan/dependencies.ts";
import type { Expr } from "../plan/expression.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import { isPropertyRead, isSameRead, type PropertyRead } from "../plan/reads.ts";
import { type Mapper, mapExpr, mapPlan } from "../plan/traverse.ts";
import { ANY } from "../values/type.ts";
import type { PlanningContext } from "./context.ts";

/**
 * The values of the outer row that decide an inner plan's rows, or undefined if the same values may give other rows.
 * `MATCH (v {city: u.city})` has the key `u.city` rather than `u`, so that all the people of a city share one run.
 */
export function memoKeys(inner: PhysicalPlan, context: PlanningContext): Expr[] | undefined {
  const dependencies = planDependencies(inner);
  if (!context.isFixed({ ...dependencies, slots: new Set() })) return undefined;
  const reads: PropertyRead[] = [];
  const withoutReads: Mapper<PhysicalPlan> = {
    plan: (plan) => mapPlan(plan, withoutReads),
    expr(expr: Expr): Expr {
      if (!isPropertyRead(expr) || !dependencies.slots.has(expr.element.slot)) return mapExpr(expr, withoutReads);
      context.budget.step(reads.length);
      if (!reads.some((read) => isSameRead(expr, read))) reads.push(expr);
      return { kind: "constant", value: null, type: expr.type };
    },
  };
  const readWhole = planDependencies(withoutReads.plan(inner)).slots;
  return [
    ...[...readWhole].map((slot) => column(slot, ANY)),
    ...reads.filter(({ element }) => !readWhole.has(element.slot)),
  ];
}

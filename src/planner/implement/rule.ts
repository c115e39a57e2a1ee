import { ownDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { Logical, LogicalPlan, PhysicalPlan, Relation, WithInput } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";

/** Plans one kind of logical operator, given what is demanded of it. */
export type Rule<Kind extends LogicalPlan["kind"]> = (plan: Logical<Kind>, demand: Demand, planner: Planner) => Planned;

/** What a rule plans its children and expressions through. */
export interface Planner {
  readonly context: PlanningContext;
  plan(plan: LogicalPlan, demand: Demand): Planned;
  relation(relation: Relation<LogicalPlan>, rows: Demand["rows"]): { relation: Relation<PhysicalPlan>; rows: number };
  /** Plans the subqueries in an expression. */
  readonly expr: (expr: Expr) => Expr;
}

/** A guess, where the catalogue says nothing. */
export const FILTER_SELECTIVITY = 0.5;

/** For an operator whose rows have no weights and no useful order. */
export function plain(plan: PhysicalPlan, rows: number): Planned {
  return { plan, rows, weights: [], ordered: false };
}

/** What an operator demands of its input: what is demanded of it, and what it reads itself. */
export function demandBelow(plan: WithInput<LogicalPlan>, demand: Demand): Demand {
  const { slots, volatile } = ownDependencies(plan);
  return { ...demand, slots: demand.slots.union(slots), rows: volatile ? "all" : demand.rows };
}

export function planInput(plan: WithInput<LogicalPlan>, demand: Demand, planner: Planner): Planned {
  return planner.plan(plan.input, demandBelow(plan, demand));
}

/** Puts an operator over its planned input, whose weights and order it keeps. */
export function over(input: Planned, operator: PhysicalPlan, planner: Planner, rows = input.rows): Planned {
  return { ...input, plan: mapOwnExprs(operator, planner.expr), rows };
}

/** The slots of a plan's rows that are among those read later. */
export function carried(plan: PhysicalPlan, readLater: ReadonlySet<Slot>): Slot[] {
  return [...new Set(definedSlots(plan)).intersection(readLater)];
}

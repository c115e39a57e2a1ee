/*
 * Chooses the physical operators. It walks down the logical plan with a `Demand`, which says what the operators above
 * need, and builds the physical plan on the way back up. For `MATCH (a)-[]->(b) RETURN a.city, COUNT(*)`, the aggregate
 * demands the slot of `a`, and only a count of the rows. The match then counts each node's edges instead of listing
 * them.
 */

import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan, PhysicalPlan, Relation } from "../../plan/plan.ts";
import { mapExpr } from "../../plan/traverse.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";
import { decorrelatedForms } from "../decorrelation.ts";
import { implementAggregate, implementSampleOrWindow, implementSort, implementWrite } from "./blocking.ts";
import { implementApply, implementJoin, implementMatch } from "./joins.ts";
import { type Planner, plain, type Rule } from "./rule.ts";
import {
  implementDistinct,
  implementExtend,
  implementFilter,
  implementLimit,
  implementProcedureCall,
  implementUnnest,
} from "./streaming.ts";
import { implementRecursive, implementSetOperation, implementTableScan, implementWithTable } from "./tables.ts";

/** One row for each logical operator. A kind that has none does not compile. */
const RULES: { readonly [Kind in LogicalPlan["kind"]]: Rule<Kind> } = {
  aggregate: implementAggregate,
  apply: implementApply,
  distinct: implementDistinct,
  extend: implementExtend,
  filter: implementFilter,
  join: implementJoin,
  limit: implementLimit,
  match: implementMatch,
  procedureCall: implementProcedureCall,
  recursive: implementRecursive,
  sample: implementSampleOrWindow,
  setOperation: implementSetOperation,
  single: (plan) => plain(plan, 1),
  sort: implementSort,
  tableScan: implementTableScan,
  unnest: implementUnnest,
  window: implementSampleOrWindow,
  withTable: implementWithTable,
  write: implementWrite,
};

export function implement(relation: Relation<LogicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  // With no columns, the rows themselves are never seen.
  const rows = relation.columns.length === 0 ? "distinct" : "all";
  return context.overQuery(relation.plan, () => new RulePlanner(context).relation(relation, rows).relation);
}

class RulePlanner implements Planner {
  readonly context: PlanningContext;

  constructor(context: PlanningContext) {
    this.context = context;
  }

  plan(plan: LogicalPlan, demand: Demand): Planned {
    return this.context.during(plan, () => this.#applyRule(plan, demand));
  }

  #applyRule(plan: LogicalPlan, demand: Demand): Planned {
    this.context.budget.step(20 + demand.slots.size);
    const rule = RULES[plan.kind] as Rule<LogicalPlan["kind"]>;
    const planned = rule(plan, this.context.optimize ? demand : { slots: demand.slots, rows: "all" }, this);
    return { ...planned, plan: { ...planned.plan, estimatedRows: planned.rows } };
  }

  relation(
    { plan, columns }: Relation<LogicalPlan>,
    rows: Demand["rows"],
    stopsEarly = false,
  ): { relation: Relation<PhysicalPlan>; rows: number } {
    const volatile = columns.some((column) => exprDependencies(column).volatile);
    const planned = this.plan(plan, { slots: slotsRead(columns), rows: volatile ? "all" : rows, stopsEarly });
    return { relation: { plan: planned.plan, columns: columns.map(this.expr) }, rows: planned.rows };
  }

  readonly expr = (expr: Expr): Expr => {
    if (expr.kind !== "subquery") return mapExpr(expr, { expr: this.expr, plan: (plan) => plan });
    if (expr.mode === "exists") {
      const { plan } = expr.relation;
      const { relation } = this.relation({ plan, columns: [] }, "distinct", true);
      return { ...expr, kind: "subplan", relation, decorrelated: decorrelatedForms(plan, this) };
    }
    const { relation } = this.relation(expr.relation, expr.mode === "members" ? "distinct" : "all");
    return { ...expr, kind: "subplan", relation };
  };
}

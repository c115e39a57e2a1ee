/*
 * Rows reach a sort roughly in the order in which their elements are stored, and leave it in another. So the properties
 * that are read just after a sort become part of it, and it reads them while their pages are at hand:
 *
 *   result n.name                 result #1
 *   └─ sort by n.age, with n  →   └─ sort by n.age, with #1 = n.name
 */

import { column } from "../../plan/build.ts";
import { exprDependencies, ownDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { EarlyRead } from "../../plan/operators/sort.ts";
import type { Physical, PhysicalPlan, Relation } from "../../plan/plan.ts";
import { isPropertyRead, isSameRead } from "../../plan/reads.ts";
import { type Mapper, mapExpr, mapOwnExprs, mapPlan } from "../../plan/traverse.ts";
import type { PlanningContext } from "../context.ts";

/** These pass on their input's rows in order, and change nothing in the graph. */
type Passing = Physical<"extend" | "filter" | "limit">;

export function readBeforeSorting(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  const mapper: Mapper<PhysicalPlan> = {
    expr(expr: Expr): Expr {
      const mapped = mapExpr(expr, mapper);
      return mapped.kind === "subplan" ? { ...mapped, relation: inRelation(mapped.relation, context) } : mapped;
    },
    plan(plan: PhysicalPlan): PhysicalPlan {
      const mapped = mapPlan(plan, mapper);
      return mapped.kind === "aggregate" ? inAggregate(mapped, context) : mapped;
    },
  };
  return inRelation({ plan: mapper.plan(relation.plan), columns: relation.columns.map(mapper.expr) }, context);
}

function inRelation(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  const reads = readsOver(relation.plan, context);
  if (reads === null) return relation;
  const columns = relation.columns.map(reads.replace);
  const slotsRead = columns.flatMap((expr) => [...exprDependencies(expr).slots]);
  return { plan: reads.rewrite(relation.plan, slotsRead), columns };
}

function inAggregate(aggregate: Physical<"aggregate">, context: PlanningContext): PhysicalPlan {
  const reads = readsOver(aggregate.input, context);
  if (reads === null) return aggregate;
  const replaced = mapOwnExprs(aggregate, reads.replace);
  return { ...replaced, input: reads.rewrite(aggregate.input, [...ownDependencies(replaced).slots]) };
}

/** Null unless the plan's rows come straight from a sort. */
function readsOver(plan: PhysicalPlan, context: PlanningContext): Reads | null {
  let below = plan;
  let isLimited = false;
  for (; isPassing(below); below = below.input) isLimited ||= below.kind === "limit";
  // A sort that does not know of its limit would read for every row what only a few need.
  return below.kind !== "sort" || (isLimited && below.top === undefined) ? null : new Reads(below, context);
}

function isPassing(plan: PhysicalPlan): plan is Passing {
  return plan.kind === "extend" || plan.kind === "filter" || plan.kind === "limit";
}

class Reads {
  readonly #sort: Physical<"sort">;
  readonly #context: PlanningContext;
  readonly #reads: EarlyRead[] = [];

  constructor(sort: Physical<"sort">, context: PlanningContext) {
    this.#sort = sort;
    this.#context = context;
  }

  readonly replace = (expr: Expr): Expr => {
    if (expr.kind === "subplan") return expr;
    if (!isPropertyRead(expr) || !this.#sort.carry.includes(expr.element.slot))
      return mapExpr(expr, { expr: this.replace, plan: (plan) => plan });
    this.#context.budget.step(this.#reads.length);
    let read = this.#reads.find(({ value }) => isSameRead(expr, value));
    if (read === undefined) {
      read = { slot: this.#context.newSlot(), value: expr };
      this.#reads.push(read);
    }
    return column(read.slot, expr.type);
  };

  /** The chain from `plan` down to the sort, which now carries only the slots that are still read. */
  rewrite(plan: PhysicalPlan, slotsRead: readonly Slot[]): PhysicalPlan {
    if (!isPassing(plan)) {
      const carry = this.#sort.carry.filter((slot) => slotsRead.includes(slot));
      return { ...this.#sort, carry, reads: this.#reads };
    }
    const replaced = mapOwnExprs(plan, this.replace);
    return { ...replaced, input: this.rewrite(plan.input, [...slotsRead, ...ownDependencies(replaced).slots]) };
  }
}

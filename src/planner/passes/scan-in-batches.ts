/*
 * Makes one operator of a large scan and the filter over it, where that pays: under a filter, which it can test on a
 * column of numbers at a time, or under an aggregate, which can take its batches whole.
 */

import { conjunction, conjuncts } from "../../plan/build.ts";
import type { BatchScan } from "../../plan/operators/batch-scan.ts";
import type { PhysicalPlan, Relation } from "../../plan/plan.ts";
import type { PlanningContext } from "../context.ts";
import { rewriteBottomUp } from "../rewrite.ts";

/** A smaller scan is over before the buffers for its batches would have paid for themselves. */
const FEWEST_ELEMENTS = 2048;

export function scanInBatches(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  return rewriteBottomUp(relation, (plan): PhysicalPlan => {
    if (plan.kind !== "filter" && plan.kind !== "aggregate") return plan;
    const scan = inBatches(plan.input, context);
    if (scan === null) return plan;
    if (plan.kind === "aggregate") return { ...plan, input: scan };
    const condition = conjunction([...conjuncts(scan.condition), ...conjuncts(plan.condition)]);
    return { ...scan, condition, estimatedRows: plan.estimatedRows };
  });
}

function inBatches(plan: PhysicalPlan, context: PlanningContext): BatchScan | null {
  if (plan.kind === "batchScan") return plan;
  if (plan.kind !== "scan") return null;
  const { access, ...scan } = plan;
  if (access.kind !== "all") return null;
  const { statistics } = context;
  const isLarge = statistics.count(plan.element, statistics.filter(plan.element, plan.label)) >= FEWEST_ELEMENTS;
  return isLarge ? { ...scan, kind: "batchScan", condition: null } : null;
}

import { type AggregateCall, isPlainCount } from "../../plan/operators/aggregate.ts";
import type { Physical, PhysicalPlan, Relation } from "../../plan/plan.ts";
import type { PlanningContext } from "../context.ts";
import { rewriteBottomUp } from "../rewrite.ts";

/**
 * A reach from one node gives each end once, so `MATCH ({_id: 'a'})-[]->{1,4}(b) RETURN COUNT(DISTINCT b)` needs only
 * the number of ends. It misses a start that is found by a property, since that may be several nodes.
 */
export function countReachedNodes(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  return rewriteBottomUp(relation, (plan) => (plan.kind === "aggregate" ? countingEnds(plan, context) : plan));
}

function countingEnds(plan: Physical<"aggregate">, context: PlanningContext): PhysicalPlan {
  const { input, calls, keys, weights } = plan;
  const reach = input.kind === "raiseDeferred" ? input.input : input;
  if (reach.kind !== "traverse" || reach.strategy !== "reach" || reach.to.bound) return plan;
  const countsEnds = (call: AggregateCall): boolean =>
    call.distinct &&
    isPlainCount({ ...call, distinct: false }) &&
    call.args[0]?.kind === "column" &&
    call.args[0].slot === reach.to.slot;
  if (keys.length > 0 || weights.length > 0 || !calls.every(countsEnds) || !givesAtMostOneRow(reach.input)) return plan;
  const countSlot = context.newSlot();
  const counted = { ...reach, countSlot };
  return {
    ...plan,
    input: input.kind === "raiseDeferred" ? { ...input, input: counted } : counted,
    calls: calls.map((call) => ({ ...call, distinct: false, args: [] })),
    weights: [countSlot],
  };
}

function givesAtMostOneRow(plan: PhysicalPlan): boolean {
  const findsOne = plan.kind === "scan" && plan.access.kind === "id" && !plan.access.probe.many;
  if (findsOne || plan.kind === "filter" || plan.kind === "extend") return givesAtMostOneRow(plan.input);
  return plan.kind === "single";
}

import type { Expr, Slot } from "../../plan/expression.ts";
import { type AggregateCall, isPlainCount } from "../../plan/operators/aggregate.ts";
import type { Physical, PhysicalPlan, Relation } from "../../plan/plan.ts";
import type { PlanningContext } from "../context.ts";
import { inlineRenames, rewriteBottomUp } from "../rewrite.ts";

/**
 * A reach from one node, or from all of its starts at once, gives each end once. So a DISTINCT that includes the end
 * has nothing to do, and `MATCH ({team: 1})-[]->{1,4}(b) RETURN COUNT(DISTINCT b)` needs only the number of ends.
 */
export function countReachedNodes(relation: Relation<PhysicalPlan>, context: PlanningContext): Relation<PhysicalPlan> {
  return rewriteBottomUp(relation, (plan) => {
    if (plan.kind === "distinct") return plan.keys.some((key) => isUniqueEnd(key, plan.input)) ? plan.input : plan;
    return plan.kind === "aggregate" ? countingEnds(plan, context) : plan;
  });
}

function countingEnds(plan: Physical<"aggregate">, context: PlanningContext): PhysicalPlan {
  const { input, keys, weights } = plan;
  const countsEnds = (call: AggregateCall): boolean =>
    call.distinct && isPlainCount({ ...call, distinct: false }) && isUniqueEnd(call.args[0], input);
  if (weights.length > 0 || !plan.calls.some(countsEnds)) return plan;
  const calls = plan.calls.map((call) => (countsEnds(call) ? { ...call, distinct: false, args: [] } : call));
  const reach = input.kind === "raiseDeferred" ? input.input : input;
  if (reach.kind !== "traverse" || keys.length > 0 || !plan.calls.every(countsEnds)) return { ...plan, calls };
  const countSlot = context.newSlot();
  const counted = { ...reach, countSlot };
  const countedInput = input.kind === "raiseDeferred" ? { ...input, input: counted } : counted;
  return { ...plan, input: countedInput, calls, weights: [countSlot] };
}

/** Whether the value is the end of a reach, and so different in each of the plan's rows. */
function isUniqueEnd(value: Expr, plan: PhysicalPlan): boolean {
  if (value.kind !== "column") return false;
  if (plan.kind === "extend") return isUniqueEnd(inlineRenames(value, plan.assignments), plan.input);
  if (plan.kind === "filter" || plan.kind === "raiseDeferred" || plan.kind === "factor")
    return isUniqueEnd(value, plan.input);
  return plan.kind === "traverse" && givesEachOnce(plan, value.slot);
}

function givesEachOnce({ strategy, to, merged, stopsEarly, input }: Physical<"traverse">, slot: Slot): boolean {
  if (strategy !== "reach" || to.bound || to.slot !== slot) return false;
  return (merged !== null && !stopsEarly) || givesAtMostOneRow(input);
}

function givesAtMostOneRow(plan: PhysicalPlan): boolean {
  const findsOne = plan.kind === "scan" && plan.access.kind === "id" && !plan.access.probe.many;
  if (findsOne || plan.kind === "filter" || plan.kind === "extend") return givesAtMostOneRow(plan.input);
  return plan.kind === "single";
}

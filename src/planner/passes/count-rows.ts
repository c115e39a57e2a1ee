import type { Slot } from "../../plan/expression.ts";
import { type AggregateCall, isPlainCount } from "../../plan/operators/aggregate.ts";
import type { PatternPart } from "../../plan/pattern.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";

/** Turns `COUNT(x)` into `COUNT(*)` where a pattern always binds `x`, so that nothing has to list it. */
export function countRows(plan: LogicalPlan): LogicalPlan {
  return plan.kind === "aggregate" ? countingRows(plan) : plan;
}

function countingRows(plan: Logical<"aggregate">): Logical<"aggregate"> {
  const neverNull = new Set(alwaysBound(plan.input));
  const simplify = (call: AggregateCall): AggregateCall => {
    const [argument] = call.args;
    const countsRows = isPlainCount(call) && argument?.kind === "column" && neverNull.has(argument.slot);
    return countsRows ? { ...call, args: [] } : call;
  };
  return { ...plan, calls: plan.calls.map(simplify) };
}

function alwaysBound(plan: LogicalPlan): Slot[] {
  if (plan.kind === "match")
    return [...plan.pattern.paths.flatMap((path) => singletons(path.body)), ...alwaysBound(plan.input)];
  return plan.kind === "filter" || plan.kind === "extend" || plan.kind === "apply" ? alwaysBound(plan.input) : [];
}

function singletons(part: PatternPart): Slot[] {
  if (part.kind === "node" || part.kind === "edge") return [part.slot];
  if (part.kind === "union" || part.quantifier !== null) return [];
  return [...part.parts.flatMap(singletons), ...(part.pathSlot === null ? [] : [part.pathSlot])];
}

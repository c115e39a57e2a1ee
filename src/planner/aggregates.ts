import type { Slot } from "../plan/expression.ts";
import { type AggregateCall, isPlainCount, type Plan, type PlanOf } from "../plan/operator.ts";
import type { PatternPart } from "../plan/pattern.ts";
import type { Demand } from "./context.ts";

/** Whether an aggregate needs each input row, or only the different ones, or only how many there are. */
export function aggregateInputRows({ calls }: PlanOf<"aggregate">): Demand["rows"] {
  if (calls.every((call) => call.distinct || (call.callee.ignoresDuplicates && !call.limit))) return "distinct";
  return calls.every(isPlainCount) ? "count" : "all";
}

/** Turns `COUNT(x)` into `COUNT(*)` where a pattern always binds `x`, so that nothing has to list it. */
export function countingRows(plan: PlanOf<"aggregate">): PlanOf<"aggregate"> {
  const neverNull = new Set(alwaysBound(plan.input));
  const simplify = (call: AggregateCall): AggregateCall => {
    const [argument] = call.args;
    const countsRows = isPlainCount(call) && argument?.kind === "column" && neverNull.has(argument.slot);
    return countsRows ? { ...call, args: [] } : call;
  };
  return { ...plan, calls: plan.calls.map(simplify) };
}

function alwaysBound(plan: Plan): Slot[] {
  switch (plan.kind) {
    case "match":
      return [...plan.pattern.paths.flatMap((path) => singletons(path.body)), ...alwaysBound(plan.input)];
    case "filter":
    case "extend":
    case "apply":
      return alwaysBound(plan.input);
    default:
      return [];
  }
}

function singletons(part: PatternPart): Slot[] {
  if (part.kind === "node" || part.kind === "edge") return [part.slot];
  if (part.kind === "union" || part.quantifier !== null) return [];
  return [...part.parts.flatMap(singletons), ...(part.pathSlot === null ? [] : [part.pathSlot])];
}

import type { Slot } from "../plan/expression.ts";
import { type AggregateCall, isPlainCount, type Plan, type PlanOf } from "../plan/operator.ts";
import type { PatternPart } from "../plan/pattern.ts";
import type { Demand, PlanningContext } from "./context.ts";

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

/** A reach from one node gives each end once, so `COUNT(DISTINCT end)` needs only their number. */
export function countingReach(plan: PlanOf<"aggregate">, context: PlanningContext): Plan {
  const { input, calls, keys } = plan;
  if (input.kind !== "traverse" || input.strategy !== "reach" || input.to.bound || keys.length > 0) return plan;
  const countsEnds = (call: AggregateCall): boolean =>
    isPlainCount({ ...call, distinct: false }) &&
    call.args[0]?.kind === "column" &&
    call.args[0].slot === input.to.slot;
  if (
    !calls.every((call) => call.distinct && countsEnds(call)) ||
    plan.weights?.length ||
    !givesAtMostOneRow(input.input)
  )
    return plan;
  const countSlot = context.newSlot();
  const counts = calls.map((call) => ({ ...call, distinct: false, args: [] }));
  return { ...plan, input: { ...input, countSlot }, calls: counts, weights: [countSlot] };
}

function givesAtMostOneRow(plan: Plan): boolean {
  const findsOne = plan.kind === "scan" && plan.access.kind === "id" && !plan.access.probe.many;
  if (findsOne || plan.kind === "filter" || plan.kind === "extend") return givesAtMostOneRow(plan.input);
  return plan.kind === "single";
}

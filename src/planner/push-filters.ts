import { conjunction, conjuncts, filtered } from "../plan/build.ts";
import { exprDependencies, planDependencies } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { Join, Plan, PlanWithInput } from "../plan/operator.ts";
import { definedSlots, ownSlots } from "../plan/slots.ts";
import { connectedJoin } from "./joins.ts";
import { inlineRenames, mayFail } from "./rewrite.ts";

/** Moves each part of a condition to the earliest operator that can decide it, and into patterns and joins. */
export function pushFiltersDown(plan: Plan): Plan {
  if (plan.kind === "filter") {
    const { input } = plan;
    const conditions = conjuncts(plan.condition);
    return sink(conditions, input.kind === "join" ? connectedJoin(input, conditions) : input);
  }
  if (plan.kind === "join" && plan.type === "inner")
    return sink(conjuncts(plan.condition), { ...plan, condition: null });
  return plan;
}

function sink(conditions: readonly Expr[], plan: Plan): Plan {
  if (conditions.length === 0 || conditions.some((condition) => exprDependencies(condition).volatile)) {
    return filtered(plan, conditions);
  }
  switch (plan.kind) {
    case "match": {
      const [below, here] = split(conditions, ownSlots(plan));
      const where = conjunction([...conjuncts(plan.pattern.where), ...here]);
      return { ...plan, input: sink(below, plan.input), pattern: { ...plan.pattern, where } };
    }
    case "filter": {
      const earlier = conjuncts(plan.condition);
      return sink([...earlier, ...conditions], plan.input);
    }
    case "extend": {
      if (plan.assignments.some(({ value }) => exprDependencies(value).volatile)) return filtered(plan, conditions);
      const inlined = conditions.map((condition) => inlineRenames(condition, plan.assignments));
      const defined = ownSlots(plan);
      return inlined.every((condition) => !reads(condition, defined))
        ? { ...plan, input: sink(inlined, plan.input) }
        : sinkPast(inlined, plan, defined);
    }
    case "sort":
      return { ...plan, input: sink(conditions, plan.input) };
    case "unnest":
      return sinkPast(conditions, plan, ownSlots(plan));
    case "apply":
      if (planDependencies(plan.body).volatile) return filtered(plan, conditions);
      return sinkPast(conditions, plan, definedSlots(plan.body));
    case "join":
      if (plan.type === "left") return sinkPast(conditions, plan, definedSlots(plan.right));
      return plan.type === "inner" ? sinkIntoJoin(conditions, plan) : filtered(plan, conditions);
    default:
      return filtered(plan, conditions);
  }
}

function sinkPast(conditions: readonly Expr[], plan: PlanWithInput, defined: readonly Slot[]): Plan {
  const [below, above] = split(conditions, defined);
  return filtered({ ...plan, input: sink(below, plan.input) }, above);
}

function sinkIntoJoin(conditions: readonly Expr[], join: Join): Plan {
  const [left, rest] = split(conditions, definedSlots(join.right));
  const [right, both] = split(rest, definedSlots(join.input));
  const condition = conjunction([...conjuncts(join.condition), ...both]);
  return { ...join, input: sink(left, join.input), right: sink(right, join.right), condition };
}

/** Gives the conditions that can go below where `defined` are set, and the others. */
function split(conditions: readonly Expr[], defined: readonly Slot[]): [Expr[], Expr[]] {
  const moves = (condition: Expr): boolean => !reads(condition, defined) && !mayFail(condition);
  return [conditions.filter(moves), conditions.filter((condition) => !moves(condition))];
}

function reads(condition: Expr, slots: readonly Slot[]): boolean {
  const read = exprDependencies(condition).slots;
  return slots.some((slot) => read.has(slot));
}

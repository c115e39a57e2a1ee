/*
 * Predicate pushdown: each part of a condition moves to the earliest operator that can decide it, and into patterns and
 * joins. For `FROM a JOIN b ON TRUE WHERE a.x = 1 AND a.y = b.y`:
 *
 *   filter a.x = 1 AND a.y = b.y        join on a.y = b.y
 *   └─ join                        →    ├─ filter a.x = 1 over a
 *      ├─ a                             └─ b
 *      └─ b
 *
 * A condition that may fail stays where it is, and only a tentative copy of it moves (see guards.ts). Nothing moves
 * into the optional side of an outer join, or past an aggregate, a limit, a window or a set operation.
 */

import { conjunction, conjuncts, filtered, SINGLE } from "../../plan/build.ts";
import { exprDependencies, planDependencies } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { JoinKey } from "../../plan/operators/join.ts";
import type { Logical, LogicalPlan, Relation, WithInput } from "../../plan/plan.ts";
import { definedSlots, ownSlots } from "../../plan/slots.ts";
import type { PlanningContext } from "../context.ts";
import { asWritten, earlyForm, tentative } from "../guards.ts";
import { equalities } from "../hash-joins.ts";
import { hasSubquery, inlineRenames, rewriteBottomUp, someExpr } from "../rewrite.ts";

export function pushFiltersDown(relation: Relation<LogicalPlan>, context: PlanningContext): Relation<LogicalPlan> {
  return rewriteBottomUp(relation, (plan) => {
    if (plan.kind === "join" && plan.type === "inner") {
      return push(conjuncts(plan.condition), { ...plan, condition: null }, context);
    }
    if (plan.kind !== "filter") return plan;
    const { input } = plan;
    const conditions = conjuncts(plan.condition);
    return push(conditions, input.kind === "join" ? connectedJoin(input, conditions) : input, context);
  });
}

/** The plan's rows that pass the conditions. */
function push(conditions: readonly Expr[], plan: LogicalPlan, context: PlanningContext): LogicalPlan {
  context.budget.step(20 * conditions.length);
  if (conditions.length === 0 || conditions.some(isVolatile)) return filtered(plan, conditions);
  switch (plan.kind) {
    case "match": {
      const { below, above } = split(conditions, ownSlots(plan), plan.input, context);
      const where = conjunction([...conjuncts(plan.pattern.where), ...above]);
      return { ...plan, input: push(below, plan.input, context), pattern: { ...plan.pattern, where } };
    }
    case "filter":
      return pushPastFilter(conditions, plan, context);
    case "extend":
      return pushPastExtend(conditions, plan, context);
    case "sort":
      return { ...plan, input: push(conditions, plan.input, context) };
    case "unnest":
      return pushPast(conditions, plan, ownSlots(plan), context);
    case "procedureCall":
      return pushPastCall(conditions, plan, context);
    case "apply":
      if (planDependencies(plan.body).volatile) return filtered(plan, conditions);
      return pushPast(conditions, plan, definedSlots(plan.body), context);
    case "join":
      if (plan.type === "left") return pushPast(conditions, plan, definedSlots(plan.right), context);
      return plan.type === "inner" ? pushIntoJoin(conditions, plan, context) : filtered(plan, conditions);
    case "single":
    case "tableScan":
    case "aggregate":
    case "distinct":
    case "limit":
    case "setOperation":
    case "window":
    case "withTable":
    case "recursive":
    case "sample":
    case "write":
      return filtered(plan, conditions);
  }
}

/** `defined` are the slots that the operator adds to its input's. */
function pushPast(
  conditions: readonly Expr[],
  plan: WithInput<LogicalPlan>,
  defined: readonly Slot[],
  context: PlanningContext,
): LogicalPlan {
  const { below, above } = split(conditions, defined, plan.input, context);
  return filtered<LogicalPlan>({ ...plan, input: push(below, plan.input, context) }, above);
}

/** The earlier filter has gone as low as it can. The conditions that get no lower join it, after its own. */
function pushPastFilter(conditions: readonly Expr[], filter: Logical<"filter">, context: PlanningContext): LogicalPlan {
  const earlier = conjuncts(filter.condition);
  if (earlier.some(isVolatile)) return filtered(filter.input, [...earlier, ...conditions]);
  const { below, above } = split(conditions, [], filter.input, context);
  const input = push(below, filter.input, context);
  const stuck = new Set(input.kind === "filter" ? conjuncts(input.condition) : []);
  // A copy that got no lower than the condition itself would only be tested twice.
  const kept = [...stuck].filter((part) => part.kind !== "tentative" || !above.includes(part.operand));
  return filtered(input.kind === "filter" ? input.input : input, [...earlier, ...kept, ...above]);
}

/** An extend drops no row, so a condition that may fail can pass it, provided that those before it do. */
function pushPastExtend(conditions: readonly Expr[], extend: Logical<"extend">, context: PlanningContext): LogicalPlan {
  if (extend.assignments.some(({ value }) => isVolatile(value))) return filtered(extend, conditions);
  const defined = ownSlots(extend);
  const inlined = conditions.map((condition) => inlineRenames(condition, extend.assignments));
  const firstBlocked = inlined.findIndex((condition) => reads(condition, defined));
  const leading = firstBlocked < 0 ? inlined : inlined.slice(0, firstBlocked);
  const { below, above } = split(inlined.slice(leading.length), defined, extend.input, context);
  const keys = above.flatMap((condition) => joinKeyCopy(condition, extend) ?? []);
  const input = push([...leading, ...below, ...keys], extend.input, context);
  return filtered<LogicalPlan>({ ...extend, input }, above);
}

/** For `LET k = b.x + 1 FILTER k = a.y`, a tentative `b.x + 1 = a.y`, which a join below can hash on. */
function joinKeyCopy(condition: Expr, extend: Logical<"extend">): Expr | null {
  const written = asWritten(condition);
  if (written.kind !== "compare" || written.operator !== "=" || extend.input.kind === "single") return null;
  const [left, right] = [written.left, written.right].map(
    (side) => extend.assignments.find(({ slot }) => side.kind === "column" && side.slot === slot)?.value ?? side,
  );
  const copy = { ...written, left, right };
  const [leftSlots, rightSlots] = [left, right].map((side) => exprDependencies(side).slots);
  const joins = leftSlots.size > 0 && rightSlots.size > 0 && leftSlots.isDisjointFrom(rightSlots);
  return joins && !hasSubquery(copy) && !reads(copy, ownSlots(extend)) ? tentative(copy, null) : null;
}

/**
 * In `MATCH (p) CALL PageRank() YIELD node FILTER node = p`, every incoming row gets the same rows from the procedure.
 * As a join, they are hashed once instead of being tried with each.
 */
function pushPastCall(
  conditions: readonly Expr[],
  call: Logical<"procedureCall">,
  context: PlanningContext,
): LogicalPlan {
  const incoming = definedSlots(call.input);
  const isIndependent = call.args.every((argument) => !isVolatile(argument) && !reads(argument, incoming));
  const joins = ({ left, right }: JoinKey): boolean => reads(left, incoming) && reads(right, call.slots);
  if (!isIndependent || !equalities(conditions).some(joins)) return pushPast(conditions, call, call.slots, context);
  const right = { ...call, input: SINGLE };
  return pushIntoJoin(conditions, { kind: "join", type: "inner", input: call.input, right, condition: null }, context);
}

function pushIntoJoin(conditions: readonly Expr[], join: Logical<"join">, context: PlanningContext): LogicalPlan {
  const left = split(conditions, definedSlots(join.right), join.input, context);
  const right = split(left.above, definedSlots(join.input), join.right, context);
  return {
    ...join,
    input: push(left.below, join.input, context),
    right: push(right.below, join.right, context),
    condition: conjunction([...conjuncts(join.condition), ...right.above]),
  };
}

/** What can be tested on `input`, before the `defined` slots are set, and what must still be tested afterwards. */
function split(
  conditions: readonly Expr[],
  defined: readonly Slot[],
  input: LogicalPlan,
  context: PlanningContext,
): { below: Expr[]; above: Expr[] } {
  const below: Expr[] = [];
  const above: Expr[] = [];
  for (const condition of conditions) {
    const early = reads(condition, defined) || runsForEachRow(condition) ? null : earlyForm(condition, context.rules);
    const isUselessCopy = early !== condition && input.kind === "single";
    if (early !== null && !isUselessCopy) below.push(early);
    if (early !== condition) above.push(condition);
  }
  return { below, above };
}

/** A correlated subquery costs too much to run on rows that may yet be dropped. */
function runsForEachRow(condition: Expr): boolean {
  return someExpr(condition, (part) => part.kind === "subquery" && exprDependencies(part).slots.size > 0);
}

function isVolatile(expr: Expr): boolean {
  return exprDependencies(expr).volatile;
}

function reads(condition: Expr, slots: readonly Slot[]): boolean {
  const read = exprDependencies(condition).slots;
  return slots.some((slot) => read.has(slot));
}

/** Orders the tables of a cross join so that each has a condition with those before it, wherever one does. */
function connectedJoin(join: Logical<"join">, conditions: readonly Expr[]): LogicalPlan {
  const waiting: Logical<"join">[] = [];
  let plan: LogicalPlan = join;
  for (; plan.kind === "join" && plan.type === "inner" && plan.condition === null; plan = plan.input)
    waiting.unshift(plan);
  const joined = new Set(definedSlots(plan));
  const connects = ({ right }: Logical<"join">): boolean => {
    const own = new Set(definedSlots(right));
    return conditions.some((condition) => {
      const { slots } = exprDependencies(condition);
      return !slots.isDisjointFrom(own) && !slots.isDisjointFrom(joined);
    });
  };
  while (waiting.length > 0) {
    const [next] = waiting.splice(Math.max(0, waiting.findIndex(connects)), 1);
    for (const slot of definedSlots(next.right)) joined.add(slot);
    plan = { ...next, input: plan };
  }
  return plan;
}

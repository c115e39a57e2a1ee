import { conjuncts } from "../../plan/build.ts";
import { planDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Factor } from "../../plan/operators/factor.ts";
import type { Logical } from "../../plan/plan.ts";
import { definedSlots, ownSlots } from "../../plan/slots.ts";
import { isSorted, mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";
import { joinMethod } from "../hash-joins.ts";
import { adjacentPatterns, planPatterns } from "../patterns/index.ts";
import { anchorOf } from "../patterns/operator-chain.ts";
import { carried, demandBelow, type Planner, plain } from "./rule.ts";

export function implementJoin(written: Logical<"join">, demand: Demand, planner: Planner): Planned {
  const join = withFixedSideStored(written, planner.context);
  const method = joinMethod(join, planner.context);
  const slots = demand.slots.union(slotsRead(conjuncts(join.condition)));
  const ignoresRepeats = demand.rows === "distinct" && !planDependencies(join).volatile;
  const [left, right] = [join.input, join.right].map((side) =>
    planner.plan(side, { slots, rows: ignoresRepeats ? "distinct" : "all" }),
  );
  const physical = { ...join, ...method, input: left.plan, right: right.plan, carry: carried(right.plan, slots) };
  const rows = method.keys.length > 0 ? Math.max(left.rows, right.rows) : left.rows * right.rows;
  return plain(mapOwnExprs(physical, planner.expr), rows);
}

/**
 * In a subquery or a recursion's step, a join runs many times. The side that is always the same is then hashed once.
 * It may be large, and a join whose rows come sorted cannot spill.
 */
function withFixedSideStored(join: Logical<"join">, context: PlanningContext): Logical<"join"> {
  const right = planDependencies(join.right);
  const isOnlyLeftFixed = context.isFixed(planDependencies(join.input)) && !context.isFixed(right) && !right.volatile;
  if (join.type !== "inner" || !isOnlyLeftFixed || isSorted(join)) return join;
  const swapped = { ...join, input: join.right, right: join.input };
  return joinMethod(swapped, context).keys.length > 0 ? swapped : join;
}

/**
 * An OPTIONAL part that nothing reads can only repeat a row. Where repeats do not matter it is dropped, and where they
 * are only counted it becomes a count.
 */
export function implementApply(apply: Logical<"apply">, demand: Demand, planner: Planner): Planned {
  const below = demandBelow(apply, demand);
  const onlyRepeats =
    apply.optional && below.rows !== "all" && !definedSlots(apply.body).some((slot) => demand.slots.has(slot));
  if (onlyRepeats && below.rows === "distinct") return planner.plan(apply.input, demand);
  const input = planner.plan(apply.input, below);
  const bodyRows = onlyRepeats || below.rows === "distinct" ? below.rows : "all";
  const body = planner.plan(apply.body, { slots: demand.slots, rows: bodyRows });
  if (!onlyRepeats) {
    const rows = input.rows * (apply.optional ? Math.max(1, body.rows) : body.rows);
    return { ...input, plan: { ...apply, input: input.plan, body: body.plan }, rows };
  }
  const countSlot = planner.context.newSlot();
  const factor: Factor = {
    kind: "factor",
    input: input.plan,
    body: body.plan,
    countSlot,
    weights: body.weights,
    optional: true,
    anchor: anchorOf(body.plan, planner.context),
    deferral: null,
  };
  return { ...input, plan: factor, weights: [...input.weights, countSlot] };
}

export function implementMatch(match: Logical<"match">, demand: Demand, planner: Planner): Planned {
  const { matches, input } = adjacentPatterns(match, planner.context);
  const below = matches.reduce((above, each) => demandBelow(each, above), demand);
  const nearest = demand.nearest?.filter(({ needs }) => !matches.flatMap(ownSlots).some((slot) => needs.has(slot)));
  const planned = planner.plan(input, { slots: below.slots, rows: below.rows, nearest });
  const patterns = matches.map((each) => each.pattern).reverse();
  return planPatterns(patterns, planned, { ...demand, rows: below.rows }, planner.expr, planner.context);
}

import { conjuncts } from "../../plan/build.ts";
import { ownDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import { type GraphPattern, type GroupPart, type PatternPart, patternSlots } from "../../plan/pattern.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";
import { mayFail, ranksByCost } from "../guards.ts";
import { selectAnyPaths } from "./any-path.ts";
import { avoidEdgesWithoutListing } from "./avoided-edges.ts";
import { buildQueryGraph } from "./build-query-graph.ts";
import { CostModel } from "./cost-model.ts";
import { chooseOrder } from "./join-order.ts";
import { buildOperatorChain } from "./operator-chain.ts";
import { allParts, asQuantifiedEdge, expressionsIn, sequenceOf } from "./parts.ts";

const MOST_MERGED_PATTERNS = 8;
const LONGEST_UNROLLED = 8;

/** A match and those right below it that can be planned with it as one, from the top down. */
export function adjacentPatterns(
  top: Logical<"match">,
  context: PlanningContext,
): { matches: Logical<"match">[]; input: LogicalPlan } {
  const matches = [top];
  let { input } = top;
  while (context.optimize && input.kind === "match" && matches.length < MOST_MERGED_PATTERNS) {
    if (!acceptsLaterPatterns(input) || mayFailMidPath(matches[matches.length - 1], context)) break;
    matches.push(input);
    input = input.input;
  }
  return { matches, input };
}

/** Not if a later pattern could narrow what a selector picks from, or fix a variable that may be left NULL. */
function acceptsLaterPatterns(match: Logical<"match">): boolean {
  const isConditional = (part: PatternPart): boolean =>
    part.kind === "union" || (part.kind === "group" && part.quantifier?.min === 0 && part.quantifier.max === 1);
  const isPlain = match.pattern.paths.every(({ selector, body }) => !selector && !allParts(body).some(isConditional));
  return isPlain && !ownDependencies(match).volatile;
}

/** An error inside a path search cannot be deferred, so such a pattern waits for the whole of those before it. */
function mayFailMidPath({ pattern }: Logical<"match">, { rules }: PlanningContext): boolean {
  return pattern.paths.some((path) => {
    const searched = path.selector === null ? sequenceOf(path.body).filter((part) => !("slot" in part)) : [path.body];
    return ranksByCost(path) || searched.flatMap(expressionsIn).some((condition) => mayFail(condition, rules));
  });
}

/** `planExpr` plans the subqueries in the expressions that end up in the operators. */
export function planPatterns(
  patterns: readonly GraphPattern[],
  input: Planned,
  demand: Demand,
  planExpr: (expr: Expr) => Expr,
  context: PlanningContext,
): Planned {
  const rewrite = { all: null, count: unrollForCounting, distinct: selectAnyPaths }[demand.rows];
  const built = buildQueryGraph(rewrite?.(patterns, demand, context) ?? patterns, context);
  const graph = demand.rows === "distinct" ? avoidEdgesWithoutListing(built, demand.slots, context) : built;
  const model = new CostModel(graph, demand, context);
  const order = chooseOrder(model, input, context);
  return buildOperatorChain({ graph, model, order, input, demand, planExpr, context });
}

/** Writes `-[:A]->{3}` as three hops, which can then be counted once per node instead of once per path. */
function unrollForCounting(
  patterns: readonly GraphPattern[],
  demand: Demand,
  context: PlanningContext,
): GraphPattern[] {
  const expressions = patterns.flatMap(({ paths, where }) => [
    ...paths.flatMap((path) => expressionsIn(path.body)),
    ...conjuncts(where),
  ]);
  const read = slotsRead(expressions).union(demand.slots);
  const unroll = (group: GroupPart): GroupPart => {
    if (group.quantifier === null) {
      return { ...group, parts: group.parts.map((part) => (part.kind === "group" ? unroll(part) : part)) };
    }
    const quantified = asQuantifiedEdge(group, false);
    const { min, max } = group.quantifier;
    if (quantified === null || quantified.hop.condition !== null || min !== max || max > LONGEST_UNROLLED) return group;
    if (patternSlots(group).some((slot: Slot) => read.has(slot))) return group;
    const { direction, label } = quantified.hop;
    const hop = (): PatternPart => ({
      kind: "edge",
      slot: context.newSlot(),
      direction,
      label,
      where: null,
      cost: null,
    });
    return {
      kind: "group",
      parts: Array.from({ length: max }, hop),
      mode: "WALK",
      where: null,
      pathSlot: null,
      quantifier: null,
    };
  };
  return patterns.map((pattern) => ({
    ...pattern,
    paths: pattern.paths.map((path) => (path.selector === null ? { ...path, body: unroll(path.body) } : path)),
  }));
}

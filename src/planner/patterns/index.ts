import { conjuncts } from "../../plan/build.ts";
import { ownDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Plan, PlanOf } from "../../plan/operator.ts";
import type { GraphPattern, GroupPart, PatternPart } from "../../plan/pattern.ts";
import { patternSlots } from "../../plan/slots.ts";
import type { Mapper } from "../../plan/traverse.ts";
import type { Demand, Planned, PlanningContext } from "../context.ts";
import { buildQueryGraph } from "./build-query-graph.ts";
import { CostModel } from "./cost-model.ts";
import { chooseOrder } from "./join-order.ts";
import { allParts, asQuantifiedEdge, expressionsIn } from "./parts.ts";
import { buildPipeline } from "./pipeline.ts";

const MOST_MERGED_PATTERNS = 8;
const LONGEST_UNROLLED = 8;

/** A match and those right below it that can be planned with it as one, from the top down. */
export function adjacentPatterns(
  top: PlanOf<"match">,
  context: PlanningContext,
): { matches: PlanOf<"match">[]; input: Plan } {
  const matches = [top];
  let { input } = top;
  while (context.optimize && input.kind === "match" && matches.length < MOST_MERGED_PATTERNS && mayMerge(input)) {
    matches.push(input);
    input = input.input;
  }
  return { matches, input };
}

/** Not if a later pattern could narrow what a selector picks from, or fix a variable that may be left NULL. */
function mayMerge(match: PlanOf<"match">): boolean {
  const isConditional = (part: PatternPart): boolean =>
    part.kind === "union" || (part.kind === "group" && part.quantifier?.min === 0 && part.quantifier.max === 1);
  const isPlain = match.pattern.paths.every(({ selector, body }) => !selector && !allParts(body).some(isConditional));
  return isPlain && !ownDependencies(match).volatile;
}

/** `parts` plans the expressions, and the subqueries in them, that end up in the operators. */
export function planPatterns(
  patterns: readonly GraphPattern[],
  input: Planned,
  demand: Demand,
  parts: Mapper,
  context: PlanningContext,
): Planned {
  const prepared = demand.rows === "count" ? unrollForCounting(patterns, demand, context) : patterns;
  const graph = buildQueryGraph(prepared, context);
  const model = new CostModel(graph, demand, context);
  const order = chooseOrder(model, input, context);
  return buildPipeline({ graph, order, input, demand, parts, context });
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

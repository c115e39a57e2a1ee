/*
 * `MATCH (p) WHERE EXISTS { (p)-[:DEP]->+(:Package {bad: TRUE}) }` searches from each p in turn, which is best for a
 * few and quadratic for many. One search back from the bad packages finds every p at once. The plan has both, and the
 * run changes over once the first has cost as much as the second can.
 */

import { elementColumn } from "../plan/build.ts";
import { planDependencies } from "../plan/dependencies.ts";
import type { Decorrelated, Slot } from "../plan/expression.ts";
import type { Logical, LogicalPlan, PhysicalPlan } from "../plan/plan.ts";
import { childrenOf, mapPlan, visitor } from "../plan/traverse.ts";
import type { Planner } from "./implement/rule.ts";
import { edgeParts, leadingNodes, longestPath, sequenceOf } from "./patterns/parts.ts";
import { LONGEST_LISTED_PATH } from "./patterns/path-steps.ts";
import { hasSubquery } from "./rewrite.ts";

const FEW_STARTS = 4;

/** For the plan of an EXISTS: a form for each end of its path that the outer row gives. */
export function decorrelatedForms(plan: LogicalPlan, planner: Planner): Decorrelated[] {
  if (plan.kind === "extend") return decorrelatedForms(plan.input, planner);
  if (plan.kind !== "match" || plan.input.kind !== "single" || plan.pattern.paths.length > 1) return [];
  const [{ body }] = plan.pattern.paths;
  const { context } = planner;
  if (longestPath(body) <= LONGEST_LISTED_PATH || !context.mayCache) return [];
  if (planDependencies(plan).volatile || hasSubqueries(plan)) return [];
  const { statistics } = context;
  const afterSteps = edgeParts(body).reduce(
    (sum, { label }) => sum + statistics.count("edge", statistics.filter("edge", label)),
    0,
  );
  const sequence = sequenceOf(body);
  const ends = new Set([...leadingNodes(sequence), ...leadingNodes(sequence.toReversed())].map(({ slot }) => slot));
  return [...ends.intersection(new Set(plan.pattern.imported))].flatMap((slot) => {
    const found = planForAll(plan, slot, planner);
    const dependsOn = [...planDependencies(found).slots];
    return isLinear(found, slot) ? [{ slot, plan: found, dependsOn, afterSteps }] : [];
  });
}

/** A subquery's plan can stand in only one place. */
function hasSubqueries(match: Logical<"match">): boolean {
  let found = false;
  const look = visitor(
    (expr) => {
      found ||= hasSubquery(expr);
    },
    () => {},
  );
  mapPlan(match, look);
  return found;
}

function planForAll(match: Logical<"match">, slot: Slot, planner: Planner): PhysicalPlan {
  const { domains } = planner.context;
  const domain = domains.get(slot);
  const pattern = { ...match.pattern, imported: match.pattern.imported.filter((other) => other !== slot) };
  const { relation } = planner.relation(
    { plan: { ...match, pattern }, columns: [elementColumn("node", slot)] },
    "distinct",
  );
  if (domain !== undefined) domains.set(slot, domain);
  return relation.plan;
}

/** Whether it starts elsewhere than at the slot, and follows each quantified edge in one search or a few. */
function isLinear(plan: PhysicalPlan, slot: Slot): boolean {
  if (plan.kind === "search" || (plan.kind === "scan" && plan.slot === slot)) return false;
  if (plan.kind === "factor" && hasTraverse(plan.body)) return false;
  if (plan.kind === "traverse") {
    const hasFewSearches = plan.merged !== null || (plan.input.estimatedRows ?? 1) <= FEW_STARTS;
    if (plan.strategy !== "reach" || !hasFewSearches) return false;
  }
  return childrenOf(plan).every((child) => isLinear(child, slot));
}

function hasTraverse(plan: PhysicalPlan): boolean {
  return plan.kind === "traverse" || childrenOf(plan).some(hasTraverse);
}

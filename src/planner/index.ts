import type { LogicalPlan, PhysicalPlan, Plan, Relation } from "../plan/plan.ts";
import type { BoundQuery, PlannedQuery } from "../plan/statement.ts";
import { PlanningContext, type PlanningOptions } from "./context.ts";
import { implement } from "./implement/index.ts";
import { batchDeletes } from "./passes/batch-deletes.ts";
import { cacheExpressions } from "./passes/cache-expressions.ts";
import { dropConstantKeys } from "./passes/constant-keys.ts";
import { countReachedNodes } from "./passes/count-reached-nodes.ts";
import { countRows } from "./passes/count-rows.ts";
import { inlineTables } from "./passes/inline-tables.ts";
import { pushFiltersDown } from "./passes/push-filters.ts";
import { pushLimitsDown } from "./passes/push-limits.ts";
import { readBeforeSorting } from "./passes/read-before-sorting.ts";
import { scanInBatches } from "./passes/scan-in-batches.ts";
import { useSemiJoins } from "./passes/semi-joins.ts";
import { selectShortestPaths } from "./passes/shortest-paths.ts";
import { testHopByHop } from "./passes/test-hops.ts";
import { rewriteBottomUp } from "./rewrite.ts";

interface Pass<Phase extends Plan> {
  readonly run: (relation: Relation<Phase>, context: PlanningContext) => Relation<Phase>;
  /** Some queries end only with it, so it runs even when the optimizer is off. */
  readonly required?: boolean;
}

/** Every rewrite of a plan, in order. Between the two phases, `implement` chooses the physical operators. */
const PASSES: { readonly logical: readonly Pass<LogicalPlan>[]; readonly physical: readonly Pass<PhysicalPlan>[] } = {
  logical: [
    // First, so that filters and limits can move into what it inlines.
    { run: inlineTables, required: true },
    // Before limits, so that no filter is left between a limit and its sort.
    { run: pushFiltersDown },
    { run: pushLimitsDown },
    // After filters have joined their patterns.
    { run: inOneWalk(countRows, batchDeletes, dropConstantKeys, testHopByHop, selectShortestPaths) },
  ],
  physical: [
    { run: countReachedNodes },
    { run: readBeforeSorting },
    { run: scanInBatches },
    { run: cacheExpressions },
    // After `cacheExpressions`, which tells which subqueries run only once.
    { run: useSemiJoins },
  ],
};

/** A pass of rewrites that each look at one operator and those below it. */
function inOneWalk(
  ...rewrites: ((plan: LogicalPlan, context: PlanningContext) => LogicalPlan)[]
): Pass<LogicalPlan>["run"] {
  return (relation, context) =>
    rewriteBottomUp(relation, (plan) => rewrites.reduce((result, rewrite) => rewrite(result, context), plan));
}

export function planQuery(query: BoundQuery, options: PlanningOptions): PlannedQuery {
  const context = new PlanningContext(query, options);
  const logical = runPasses(PASSES.logical, query.relation, context);
  const physical = runPasses(PASSES.physical, implement(logical, context), context);
  return { ...query, relation: physical, slotCount: context.slotCount };
}

function runPasses<Phase extends Plan>(
  passes: readonly Pass<Phase>[],
  start: Relation<Phase>,
  context: PlanningContext,
): Relation<Phase> {
  return passes.reduce(
    (relation, { run, required }) => (required || context.optimize ? run(relation, context) : relation),
    start,
  );
}

import type { Relation } from "../plan/operator.ts";
import type { BoundQuery } from "../plan/statement.ts";
import { mapRelation } from "../plan/traverse.ts";
import { PlanningContext, type PlanningOptions } from "./context.ts";
import { inlineTables } from "./inline-tables.ts";
import { chooseOperators } from "./operators.ts";
import { pushFiltersDown } from "./push-filters.ts";
import { pushLimitsDown } from "./push-limits.ts";
import { bottomUp } from "./rewrite.ts";

export interface PhysicalPlan {
  readonly relation: Relation;
  readonly slotCount: number;
}

/** Filters move first, so that none is left between a limit and its sort, or between two patterns. */
const REWRITES = [pushFiltersDown, pushLimitsDown];

export function planQuery(query: BoundQuery, options: PlanningOptions): PhysicalPlan {
  let relation = inlineTables(query.relation);
  if (options.optimize) {
    for (const rewrite of REWRITES) relation = mapRelation(relation, bottomUp(rewrite));
  }
  const context = new PlanningContext(query, options);
  return { relation: chooseOperators(relation, context), slotCount: context.slotCount };
}

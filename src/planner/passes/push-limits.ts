/*
 * Top-k and late materialization: a sort under a limit keeps only the rows wanted, and the columns that it does not
 * sort by are computed only for those. For `LET a = f(n), b = g(n) ORDER BY a LIMIT 3`:
 *
 *   limit 3                  extend b
 *   └─ sort by a        →    └─ limit 3
 *      └─ extend a, b           └─ top 3 by a
 *                                  └─ extend a
 */

import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { Logical, LogicalPlan, Relation } from "../../plan/plan.ts";
import { rewriteBottomUp } from "../rewrite.ts";

export function pushLimitsDown(relation: Relation<LogicalPlan>): Relation<LogicalPlan> {
  return rewriteBottomUp(relation, pushLimit);
}

function pushLimit(plan: LogicalPlan): LogicalPlan {
  if (plan.kind !== "limit" || plan.count === null) return plan;
  const top = plan.offset === null ? [plan.count] : [plan.count, plan.offset];
  if (top.some((count) => exprDependencies(count).volatile)) return plan;
  const { input } = plan;
  if (input.kind === "extend") return { ...input, input: pushLimit({ ...plan, input: input.input }) };
  if (input.kind !== "sort") return plan;
  const { early, late } = postponeColumns(input);
  return extended({ ...plan, input: { ...input, input: early, top } }, late);
}

function postponeColumns(sort: Logical<"sort">): { early: LogicalPlan; late: Assignment[] } {
  const needed = slotsRead(sort.keys.map((key) => key.value));
  const early: Assignment[] = [];
  const late: Assignment[] = [];
  let below = sort.input;
  for (; below.kind === "extend"; below = below.input) {
    for (const assignment of below.assignments.toReversed()) {
      if (!needed.has(assignment.slot)) {
        late.push(assignment);
        continue;
      }
      early.push(assignment);
      for (const slot of exprDependencies(assignment.value).slots) needed.add(slot);
    }
  }
  return { early: extended(below, early.reverse()), late: late.reverse() };
}

function extended(input: LogicalPlan, assignments: readonly Assignment[]): LogicalPlan {
  return assignments.length === 0 ? input : { kind: "extend", input, assignments };
}

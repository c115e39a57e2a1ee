import { exprDependencies, slotsRead } from "../plan/dependencies.ts";
import type { Assignment, Plan, Sort } from "../plan/operator.ts";

/** Tells a sort how many rows are wanted, and works out the columns that it does not sort by only for those rows. */
export function pushLimitsDown(plan: Plan): Plan {
  if (plan.kind !== "limit" || plan.count === null) return plan;
  const top = plan.offset === null ? [plan.count] : [plan.count, plan.offset];
  if (top.some((count) => exprDependencies(count).volatile)) return plan;
  const { input } = plan;
  if (input.kind === "extend") return { ...input, input: pushLimitsDown({ ...plan, input: input.input }) };
  if (input.kind !== "sort") return plan;
  const { early, late } = postponeColumns(input);
  return extended({ ...plan, input: { ...input, input: early, top } }, late);
}

function postponeColumns(sort: Sort): { early: Plan; late: Assignment[] } {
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

function extended(input: Plan, assignments: readonly Assignment[]): Plan {
  return assignments.length === 0 ? input : { kind: "extend", input, assignments };
}

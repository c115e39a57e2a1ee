/*
 * Rows that share one collected list would each hash the whole of it, in
 *
 *   WITH COLLECT(u) AS everyone UNWIND everyone AS u MATCH (u)-[]->(v) WITH everyone, u, COUNT(v) AS k
 *
 * But an aggregate with no keys gives one row, so its list tells no rows apart. It is left out of later keys.
 */

import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { inlineRenames } from "../rewrite.ts";

/** None of these changes the slots of its input. */
const PASSING: ReadonlySet<LogicalPlan["kind"]> = new Set([
  "match",
  "filter",
  "extend",
  "unnest",
  "apply",
  "distinct",
  "sort",
  "limit",
  "write",
  "aggregate",
]);

export function dropConstantKeys(plan: LogicalPlan): LogicalPlan {
  if (plan.kind === "distinct") {
    const keys = plan.keys.filter((key) => sharedList(key, plan.input) === null);
    return keys.length > 0 && keys.length < plan.keys.length ? { ...plan, keys } : plan;
  }
  if (plan.kind !== "aggregate" || plan.groupingSets !== undefined) return plan;
  const assignments = plan.keys.flatMap(({ slot, value }) => {
    const list = sharedList(value, plan.input);
    return list === null ? [] : [{ slot, value: list }];
  });
  const keys = plan.keys.filter((key) => !assignments.some(({ slot }) => slot === key.slot));
  return keys.length > 0 && assignments.length > 0 ? { kind: "extend", input: { ...plan, keys }, assignments } : plan;
}

/** The column of an aggregate with no keys that this key is another name for. Its slot keeps the list to the end. */
function sharedList(key: Expr, input: LogicalPlan): Expr | null {
  let value = key;
  for (let plan = input; PASSING.has(plan.kind) && "input" in plan; plan = plan.input) {
    if (value.kind !== "column" || value.type.kind !== "ARRAY") return null;
    const { slot } = value;
    if (plan.kind === "extend") value = inlineRenames(value, plan.assignments);
    if (plan.kind === "aggregate" && plan.calls.some((call) => call.slot === slot))
      return plan.keys.length === 0 && plan.groupingSets === undefined ? value : null;
  }
  return null;
}

import { planDependencies } from "../../plan/dependencies.ts";
import type { Logical, LogicalPlan, Relation } from "../../plan/plan.ts";
import { childrenOf, mapPlan } from "../../plan/traverse.ts";
import { rewriteBottomUp } from "../rewrite.ts";

/** Each substitution walks the plan again. */
const MOST_TABLES = 64;

/**
 * Puts a WITH table that is scanned once in the place of its scan. It then streams: it takes no memory, filters reach
 * into it, and a LIMIT can end its recursion.
 */
export function inlineTables(relation: Relation<LogicalPlan>): Relation<LogicalPlan> {
  const scans = new Map<number, number>();
  const count = (plan: LogicalPlan): LogicalPlan => {
    if (plan.kind === "tableScan") scans.set(plan.table, (scans.get(plan.table) ?? 0) + 1);
    return plan;
  };
  rewriteBottomUp(relation, count);
  if (scans.size === 0 || scans.size > MOST_TABLES) return relation;
  const inline = (plan: LogicalPlan): LogicalPlan =>
    (plan.kind === "withTable" && scans.get(plan.table) === 1 && substitute(plan.input, plan)) || plan;
  return rewriteBottomUp(relation, inline);
}

/** Null when the scan is in a part that runs again and again, such as a subquery. */
function substitute(plan: LogicalPlan, definition: Logical<"withTable">): LogicalPlan | null {
  const { table, source } = definition;
  if (plan.kind === "tableScan") {
    const assignments = plan.slots.map((slot, index) => ({ slot, value: source.columns[index] }));
    return { kind: "extend", input: source.plan, assignments };
  }
  const reader = childrenOf(plan, (child) => !child.repeated).find((part) => planDependencies(part).tables.has(table));
  const replaced = reader && substitute(reader, definition);
  return replaced
    ? mapPlan<LogicalPlan, LogicalPlan>(plan, {
        expr: (expr) => expr,
        plan: (part) => (part === reader ? replaced : part),
      })
    : null;
}

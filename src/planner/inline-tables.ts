import { planDependencies } from "../plan/dependencies.ts";
import type { Plan, PlanOf, Relation } from "../plan/operator.ts";
import { mapPlan, mapRelation } from "../plan/traverse.ts";
import { bottomUp } from "./rewrite.ts";

/** Each substitution walks the plan again. */
const MOST_TABLES = 64;

/**
 * Puts a WITH table that is scanned once in the place of its scan. It then streams: it takes no memory, filters reach
 * into it, and a LIMIT can end its recursion.
 */
export function inlineTables(relation: Relation): Relation {
  const scans = new Map<number, number>();
  const count = (plan: Plan): Plan => {
    if (plan.kind === "tableScan") scans.set(plan.table, (scans.get(plan.table) ?? 0) + 1);
    return plan;
  };
  mapRelation(relation, bottomUp(count));
  if (scans.size === 0 || scans.size > MOST_TABLES) return relation;
  const inline = (plan: Plan): Plan =>
    (plan.kind === "withTable" && scans.get(plan.table) === 1 && substitute(plan.input, plan)) || plan;
  return mapRelation(relation, bottomUp(inline));
}

/** Null when the scan is in a part that runs again and again, such as a subquery. */
function substitute(plan: Plan, definition: PlanOf<"withTable">): Plan | null {
  const { table, source } = definition;
  if (plan.kind === "tableScan") {
    const assignments = plan.slots.map((slot, index) => ({ slot, value: source.columns[index] }));
    return { kind: "extend", input: source.plan, assignments };
  }
  const reader = partsRunOnce(plan).find((part) => planDependencies(part).tables.has(table));
  const replaced = reader && substitute(reader, definition);
  return replaced ? mapPlan(plan, { expr: (expr) => expr, plan: (part) => (part === reader ? replaced : part) }) : null;
}

function partsRunOnce(plan: Plan): Plan[] {
  switch (plan.kind) {
    case "join":
      return [plan.input, plan.right];
    case "withTable":
      return [plan.source.plan, plan.input];
    case "setOperation":
      return plan.inputs.map((input) => input.plan);
    case "recursive":
      return [plan.seed.plan];
    default:
      return "input" in plan ? [plan.input] : [];
  }
}

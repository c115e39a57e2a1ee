import { planDependencies } from "../../plan/dependencies.ts";
import type { LogicalPlan, Relation } from "../../plan/plan.ts";
import { childrenOf } from "../../plan/traverse.ts";

/**
 * A recursive term sees only the last round's rows, so nothing may stand between it and its self-reference that needs
 * all of them. Gives what does, to complete "… cannot be read", or null.
 */
export function misplacedSelfReference(step: Relation<LogicalPlan>, table: number): string | null {
  const reads = (plan: LogicalPlan): boolean => planDependencies(plan).tables.has(table);
  let plan = step.plan;
  while (plan.kind !== "tableScan" || plan.table !== table) {
    const input = childrenOf(plan).find(reads);
    if (input === undefined) return "in an expression subquery";
    const obstacle = obstacleAt(plan, input);
    if (obstacle !== null) return obstacle;
    plan = input;
  }
  return null;
}

function obstacleAt(plan: LogicalPlan, input: LogicalPlan): string | null {
  const padded = "on the optional side of an outer join";
  switch (plan.kind) {
    case "join":
      return plan.type === "full" || plan.type === (input === plan.right ? "left" : "right") ? padded : null;
    case "apply":
      return plan.optional && input === plan.body ? padded : null;
    case "withTable":
      return input === plan.input ? null : "in an inner WITH clause";
    case "setOperation":
      if (plan.distinct) return `under ${plan.operator.toUpperCase()} DISTINCT`;
      return plan.operator === "except" && input !== plan.inputs[0].plan ? "on the right of EXCEPT" : null;
    case "aggregate":
      return "under GROUP BY or an aggregate function";
    case "distinct":
      return "under DISTINCT";
    case "window":
      return "under a window function";
    case "sort":
      return "under ORDER BY";
    case "limit":
      return "under LIMIT";
    case "sample":
      return "under TABLESAMPLE";
    case "recursive":
      return "in an inner WITH clause";
    case "single":
    case "tableScan":
    case "match":
    case "filter":
    case "extend":
    case "unnest":
    case "procedureCall":
    case "write":
      return null;
  }
}

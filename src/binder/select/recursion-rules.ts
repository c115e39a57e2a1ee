import { planDependencies } from "../../plan/dependencies.ts";
import type { Plan, Relation } from "../../plan/operator.ts";

/**
 * A recursive term sees only the last round's rows, so nothing may stand between it and its self-reference that needs
 * all of them. Gives what does, to complete "… cannot be read", or null.
 */
export function misplacedSelfReference(step: Relation, table: number): string | null {
  const reads = (plan: Plan): boolean => planDependencies(plan).tables.has(table);
  let plan = step.plan;
  while (plan.kind !== "tableScan" || plan.table !== table) {
    const input = inputsOf(plan).find(reads);
    if (input === undefined) return "in an expression subquery";
    const obstacle = obstacleAt(plan, input);
    if (obstacle !== null) return obstacle;
    plan = input;
  }
  return null;
}

function inputsOf(plan: Plan): Plan[] {
  switch (plan.kind) {
    case "join":
      return [plan.input, plan.right];
    case "apply":
      return [plan.input, plan.body];
    case "withTable":
      return [plan.source.plan, plan.input];
    case "setOperation":
      return plan.inputs.map((input) => input.plan);
    default:
      return "input" in plan ? [plan.input] : [];
  }
}

function obstacleAt(plan: Plan, input: Plan): string | null {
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
    default:
      return null;
  }
}

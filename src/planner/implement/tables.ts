import { ownDependencies } from "../../plan/dependencies.ts";
import type { TableScan } from "../../plan/operators/table.ts";
import type { Logical } from "../../plan/plan.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, Planned } from "../context.ts";
import { type Planner, plain } from "./rule.ts";

const TYPICAL_TABLE_ROWS = 100;

export function implementSetOperation(plan: Logical<"setOperation">, demand: Demand, planner: Planner): Planned {
  const ignoresRepeats = plan.distinct
    ? plan.operator !== "otherwise"
    : plan.operator === "union" && demand.rows === "distinct";
  const inputs = plan.inputs.map((input) => planner.relation(input, ignoresRepeats ? "distinct" : "all"));
  const rows = inputs.reduce((sum, input) => sum + input.rows, 0);
  return plain({ ...plan, inputs: inputs.map((input) => input.relation) }, rows);
}

export function implementWithTable(plan: Logical<"withTable">, demand: Demand, planner: Planner): Planned {
  const { context } = planner;
  if (context.isFixed(ownDependencies(plan))) context.stableTables.add(plan.table);
  const source = planner.relation(plan.source, "all").relation;
  const input = planner.plan(plan.input, demand);
  return { ...input, plan: { ...plan, source, input: input.plan } };
}

export function implementTableScan(plan: TableScan): Planned {
  return plain(plan, TYPICAL_TABLE_ROWS);
}

export function implementRecursive(plan: Logical<"recursive">, _: Demand, planner: Planner): Planned {
  const [seed, step] = [plan.seed, plan.step].map((part) => planner.relation(part, "all").relation);
  return plain(mapOwnExprs({ ...plan, seed, step }, planner.expr), TYPICAL_TABLE_ROWS);
}

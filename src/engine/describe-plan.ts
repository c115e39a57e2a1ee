import { mapRelation } from "../plan/operators/definition.ts";
import { definitionOf } from "../plan/operators/index.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import { PlanPrinter } from "../plan/printer.ts";
import type { PlannedQuery } from "../plan/statement.ts";
import { type Mapper, mapExpr, mapPlan } from "../plan/traverse.ts";

/** The plan as an indented tree, with each operator above those that it reads from. */
export function describePlan(planned: PlannedQuery, figures: (plan: PhysicalPlan) => string[]): string[] {
  const printer = new PlanPrinter(planned.slotNames);
  const lines = [`Result ${planned.columns.map((column) => column.name || "(unnamed)").join(", ")}`.trimEnd()];
  const addChildren = (children: readonly PhysicalPlan[], indent: string): void => {
    children.forEach((child, index) => {
      const isLast = index === children.length - 1;
      const notes = figures(child).join(", ");
      lines.push(
        `${indent}${isLast ? "└─" : "├─"} ${definitionOf(child).describe(child, printer)}${notes && `  [${notes}]`}`,
      );
      addChildren(
        plansUnder((mapper) => mapPlan(child, mapper)),
        indent + (isLast ? "   " : "│  "),
      );
    });
  };
  addChildren(
    plansUnder((mapper) => mapRelation(planned.relation, mapper)),
    "",
  );
  return lines;
}

/** Inputs, and the plans of subqueries. The one row that every plan starts from is left out. */
function plansUnder(walk: (mapper: Mapper<PhysicalPlan>) => unknown): PhysicalPlan[] {
  const children: PhysicalPlan[] = [];
  const mapper: Mapper<PhysicalPlan> = {
    expr: (expr) => mapExpr(expr, mapper),
    plan(plan: PhysicalPlan): PhysicalPlan {
      children.push(plan);
      return plan;
    },
  };
  walk(mapper);
  return children.filter((child) => child.kind !== "single");
}

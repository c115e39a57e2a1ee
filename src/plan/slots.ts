import type { Expr, Slot } from "./expression.ts";
import { definitionOf } from "./operators/index.ts";
import type { Plan } from "./plan.ts";

/** The slots that hold a row of this plan. */
export function definedSlots(plan: Plan): Slot[] {
  const slots: Slot[] = [];
  // An array's iterator also visits what is added while it runs.
  const operators = [plan];
  for (const operator of operators) {
    slots.push(...ownSlots(operator));
    for (const child of definitionOf(operator).children(operator)) if (child.visible) operators.push(child.plan);
  }
  return slots;
}

/** The slots that this operator itself sets. */
export function ownSlots(plan: Plan): readonly Slot[] {
  return definitionOf(plan).sets(plan);
}

/** The slots that an expression sets for its own body. */
export function localSlots(expr: Expr): readonly Slot[] {
  if (expr.kind === "let") return [expr.slot];
  return expr.kind === "lambda" ? expr.parameters : [];
}

import { BOOL, EDGE, NODE, type Type } from "../values/type.ts";
import type { ElementKind } from "../values/value.ts";
import type { Expr, LabelExpr, Slot } from "./expression.ts";
import type { Filter } from "./operators/filter.ts";
import type { Single } from "./operators/single.ts";
import type { Plan } from "./plan.ts";

export const SINGLE: Single = { kind: "single" };

export function column(slot: Slot, type: Type): Expr {
  return { kind: "column", slot, type };
}

export function elementColumn(kind: ElementKind, slot: Slot): Expr {
  return column(slot, kind === "node" ? NODE : EDGE);
}

export function hasLabel(kind: ElementKind, slot: Slot, label: LabelExpr): Expr {
  return { kind: "hasLabel", element: elementColumn(kind, slot), label, type: BOOL };
}

export function isElementType(type: Type): boolean {
  return type.kind === "NODE" || type.kind === "EDGE";
}

/** The parts of a condition that must all hold. */
export function conjuncts(condition: Expr | null): Expr[] {
  if (condition === null) return [];
  return condition.kind === "and" ? condition.operands.flatMap(conjuncts) : [condition];
}

/** The parts of a condition of which one must hold. */
export function disjuncts(condition: Expr): Expr[] {
  return condition.kind === "or" ? condition.operands.flatMap(disjuncts) : [condition];
}

export function conjunction(conditions: readonly Expr[]): Expr | null {
  if (conditions.length <= 1) return conditions[0] ?? null;
  return { kind: "and", operands: conditions, type: BOOL };
}

export function filtered<Input extends Plan>(input: Input, conditions: readonly Expr[]): Input | Filter<Input> {
  const condition = conjunction(conditions);
  return condition === null ? input : { kind: "filter", input, condition };
}

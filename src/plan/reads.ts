import type { Expr, ExprOf } from "./expression.ts";

/** A property of the element in a slot. Reading one never fails. */
export type PropertyRead = ExprOf<"property"> & { readonly element: ExprOf<"column"> };

export function isPropertyRead(expr: Expr): expr is PropertyRead {
  return expr.kind === "property" && expr.element.kind === "column";
}

/** The one stored property that a function's argument is. Where its type is unknown, the binder has it checked. */
export function vectorRead(argument: Expr): PropertyRead | null {
  const expr = argument.kind === "cast" && argument.mode === "coerce" ? argument.operand : argument;
  return isPropertyRead(expr) && expr.names.length === 1 ? expr : null;
}

export function isSameRead(expr: Expr, read: PropertyRead): boolean {
  if (!isPropertyRead(expr) || expr.element.slot !== read.element.slot) return false;
  return expr.names.length === read.names.length && expr.names.every((name, at) => name === read.names[at]);
}

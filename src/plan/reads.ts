import type { Expr, ExprOf } from "./expression.ts";

/** A property of the element in a slot. Reading one never fails. */
export type PropertyRead = ExprOf<"property"> & { readonly element: ExprOf<"column"> };

export function isPropertyRead(expr: Expr): expr is PropertyRead {
  return expr.kind === "property" && expr.element.kind === "column";
}

export function isSameRead(expr: Expr, read: PropertyRead): boolean {
  if (!isPropertyRead(expr) || expr.element.slot !== read.element.slot) return false;
  return expr.names.length === read.names.length && expr.names.every((name, at) => name === read.names[at]);
}

import type { Expr } from "../plan/expression.ts";
import type { LogicalPlan, Relation } from "../plan/plan.ts";

export interface Column {
  /** "" for a column with no name. */
  readonly name: string;
  readonly value: Expr;
}

export interface RowShape {
  readonly columns: readonly Column[];
  /** Each row is the value of the one column, as after `SELECT AS STRUCT` or `UNNEST`. */
  readonly isValueTable?: boolean;
}

/** What a query or a part of one binds to. Its columns may be any expressions until it is materialized. */
export interface Table extends RowShape {
  readonly plan: LogicalPlan;
}

export function relationOf(table: Table): Relation<LogicalPlan> {
  return { plan: table.plan, columns: table.columns.map((column) => column.value) };
}

/** Whether repeating the expression costs little, and can neither fail nor change its value. */
export function isPlain(expr: Expr): boolean {
  return expr.kind === "constant" || expr.kind === "parameter" || isColumnPath(expr);
}

/** A column, or a property or field of one. It is NULL in a row that an outer join pads. */
export function isColumnPath(expr: Expr): boolean {
  if (expr.kind === "property") return isColumnPath(expr.element);
  return expr.kind === "field" ? isColumnPath(expr.operand) : expr.kind === "column";
}

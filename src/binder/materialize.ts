import { exprDependencies } from "../plan/dependencies.ts";
import type { Expr } from "../plan/expression.ts";
import type { Assignment } from "../plan/operators/extend.ts";
import { definedSlots } from "../plan/slots.ts";
import { typeNulls } from "./coercion.ts";
import type { BindContext } from "./context.ts";
import { isColumnPath, isPlain, type Table } from "./table.ts";

/** Computes a table's columns into slots, so that later clauses can read each many times and a join can pad it. */
export function materialize(context: BindContext, table: Table): Table {
  return materializeUnless(context, table, (value) => value.kind === "column");
}

/** As `materialize`, but a property or field of a column stays where the planner can see it. Not for before a write. */
export function materializeForReading(context: BindContext, table: Table): Table {
  return materializeUnless(context, table, isColumnPath);
}

function materializeUnless(context: BindContext, table: Table, isKept: (value: Expr) => boolean): Table {
  const assignments: Assignment[] = [];
  // A column of an outer query is copied, since padding this table must not leave it set.
  const own = new Set(definedSlots(table.plan));
  const columns = table.columns.map(({ name, value: unsettled }) => {
    const value = typeNulls(context, unsettled);
    if (isKept(value) && exprDependencies(value).slots.isSubsetOf(own)) return { name, value };
    const target = context.columnFor(name, value.type, [value]);
    assignments.push({ slot: target.slot, value });
    return { name, value: target };
  });
  const plan = assignments.length === 0 ? table.plan : { kind: "extend" as const, input: table.plan, assignments };
  return { ...table, plan, columns };
}

/** Builds an expression that may use `value` many times, and evaluates it once. */
export function withShared(context: BindContext, value: Expr, build: (shared: Expr) => Expr): Expr {
  if (isPlain(value)) return build(value);
  const shared = context.newColumn("", value.type);
  const body = build({ ...shared, place: value.place });
  return { kind: "let", slot: shared.slot, value, body, type: body.type, place: body.place };
}

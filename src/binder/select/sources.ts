import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { fieldAt } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { materializeForReading } from "../materialize.ts";
import { messageColumns } from "../proto/fields.ts";
import type { NamedBinding, Scope } from "../scope.ts";
import type { Column, Table } from "../table.ts";

/** A FROM clause, or a part of one. */
export interface Source {
  readonly plan: LogicalPlan;
  /** What `*` lists. A value table of structs or messages gives their fields. */
  readonly columns: readonly Column[];
  /** Names that can be read, but that `*` does not list, as a message's `has_` names. */
  readonly unlisted?: readonly Column[];
  /** The tables' aliases. Each hides a column of its name. */
  readonly ranges: readonly NamedBinding[];
  /** Set while the source is one value table. */
  readonly isValueTable?: boolean;
}

export function sourceOf(context: BindContext, table: Table, alias: string | null): Source {
  const { plan, columns } = materializeForReading(context, table);
  context.grow(columns.length);
  const name = alias ?? "";
  if (!table.isValueTable) return { plan, columns, ranges: [{ name, binding: { kind: "row", columns } }] };
  const [{ value }] = columns;
  return {
    plan,
    ...columnsOfValue(context, value, name),
    ranges: [{ name, binding: { kind: "value", value } }],
    isValueTable: true,
  };
}

function columnsOfValue(context: BindContext, value: Expr, name: string): Pick<Source, "columns" | "unlisted"> {
  const { type } = value;
  if (type.kind === "STRUCT") {
    return { columns: type.fields.map((field, index) => ({ name: field.name, value: fieldAt(value, index) })) };
  }
  if (type.kind !== "PROTO") return { columns: [{ name, value }] };
  const { fields, tests } = messageColumns(context, value, type.name);
  return { columns: fields, unlisted: tests };
}

export function scopeOver(source: Pick<Source, "columns" | "ranges" | "unlisted">, outer: Scope): Scope {
  const below = source.unlisted?.length ? outer.withColumns(source.unlisted) : outer;
  return below.withColumns(source.columns).withBindings(source.ranges);
}

export function mergeRanges(
  context: BindContext,
  left: readonly NamedBinding[],
  right: readonly NamedBinding[],
  place: Place,
): NamedBinding[] {
  const ranges = [...left, ...right].filter(({ name }) => name !== "");
  const taken = new Set<string>();
  for (const { name } of ranges) {
    const key = context.nameKey(name);
    if (taken.has(key)) throw invalidQuery(`The alias ${name} is used twice in one FROM clause`, place);
    taken.add(key);
  }
  return ranges;
}

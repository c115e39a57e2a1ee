import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Expression, ProjectionItem } from "../../language/ast.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { compareStrings } from "../../values/strings.ts";
import { typeName } from "../../values/type.ts";
import { fieldAt } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { columnsAt, positionOf, rowNamedBy } from "../expression/access.ts";
import { implicitName } from "../expression/constructors.ts";
import { messageColumns } from "../proto/fields.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";
import type { ProjectionBuilder } from "./builder.ts";

/** One column of a projection's result. */
export interface Item {
  readonly name: string;
  readonly value: Expr;
  /** The grouping key's column, once GROUP BY has named the item. */
  key?: Expr;
  /** Null for a column that a star gave. */
  readonly syntax: Expression | null;
  readonly hasAggregate: boolean;
  readonly hasWindow: boolean;
  readonly place: Place;
}

export interface ItemInput {
  /** What a bare `*` lists. Null where there is nothing for it to mean. */
  readonly columns: readonly Column[] | null;
  readonly scope: Scope;
  readonly builder: ProjectionBuilder;
}

type Star = ProjectionItem & { readonly kind: "star" };

export function bindItems(context: BindContext, syntax: readonly ProjectionItem[], input: ItemInput): Item[] {
  return syntax.flatMap((item) => {
    if (item.kind === "star") return bindStar(context, item, input);
    const usesText = context.rules.columnNames === "text" && item.value.kind !== "name";
    const name = item.alias?.text ?? (usesText ? item.text : implicitName(item.value));
    return [bindItem(context, name, item.value, input.scope)];
  });
}

function bindItem(context: BindContext, name: string, syntax: Expression, scope: Scope): Item {
  const { aggregates, windows } = scope.clause;
  const before = { aggregates: aggregates?.uses, windows: windows?.uses };
  const value = context.bind.expression(context, syntax, scope);
  const hasAggregate = aggregates?.uses !== before.aggregates;
  return { name, value, syntax, hasAggregate, hasWindow: windows?.uses !== before.windows, place: syntax.place };
}

function bindStar(context: BindContext, star: Star, input: ItemInput): Item[] {
  const items = expandStar(context, star, input);
  context.grow(items.reduce((parts, { name }) => parts + 1 + (name.length >> 6), 0));
  const changed = new Set<string>();
  for (const name of [...star.except, ...star.replace.map(({ alias }) => alias)]) {
    if (name === null) throw invalidQuery("Each item of REPLACE needs AS and the name of a column", star.place);
    const key = context.nameKey(name.text);
    if (changed.has(key)) throw invalidQuery(`EXCEPT and REPLACE name the column ${name.text} twice`, name.place);
    changed.add(key);
  }
  for (const { value, alias } of star.replace) {
    if (alias === null) continue;
    const position = positionOf(context, items, alias, "column");
    items[position] = bindItem(context, items[position].name, value, input.scope);
  }
  const dropped = new Set(star.except.map(({ text }) => context.nameKey(text)));
  // EXCEPT drops every column of a name, so a repeated name is not ambiguous to it.
  const distinct = [...new Map(items.map((item) => [context.nameKey(item.name), item])).values()];
  for (const name of star.except) positionOf(context, distinct, name, "column");
  const kept = items.filter(({ name }) => !dropped.has(context.nameKey(name)));
  if (kept.length === 0 && star.except.length > 0) throw invalidQuery("EXCEPT leaves * with no columns", star.place);
  return kept;
}

function expandStar(context: BindContext, { operand, place }: Star, input: ItemInput): Item[] {
  const itemsOf = (columns: readonly Column[], calls = { hasAggregate: false, hasWindow: false }): Item[] =>
    columnsAt(columns, place).map((column) => ({ ...calls, ...column, syntax: null, place }));
  if (operand === null) {
    if (input.columns === null) throw invalidQuery("SELECT * needs a FROM clause", place);
    const byName = (a: Column, b: Column): number => compareStrings(a.name, b.name);
    return itemsOf(context.rules.starOrder === "bound" ? input.columns : input.columns.toSorted(byName));
  }
  const row = rowNamedBy(operand, input.scope);
  if (row !== null) return itemsOf(row);
  const whole = bindItem(context, "", operand, input.scope);
  const value = input.builder.share(whole.value, "");
  const { type } = value;
  if (isElementType(type)) return itemsOf(context.bind.elementColumns(context, value, place), whole);
  if (type.kind === "PROTO") return itemsOf(messageColumns(context, value, type.name).fields, whole);
  if (type.kind !== "STRUCT" || type.fields.length === 0) {
    throw invalidQuery(`A value of type ${typeName(type)} has no fields for .* to list`, place);
  }
  const fields = type.fields.map(({ name }, index) => ({ name, value: fieldAt(value, index) }));
  return itemsOf(fields, whole);
}

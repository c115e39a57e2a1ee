import { invalidQuery, type Place } from "../common/errors.ts";
import { didYouMean } from "../common/suggest.ts";
import type { SetOperator as SetOperatorSyntax } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { Logical } from "../plan/plan.ts";
import { NULL } from "../values/type.ts";
import { constant, requireGroupable, unify } from "./coercion.ts";
import type { BindContext } from "./context.ts";
import type { Column, Table } from "./table.ts";

/** Which columns of the inputs pair up. */
export type ColumnMatch = { readonly kind: "position" | "sameNames" } | NameMatch;

interface NameMatch {
  readonly kind: "byName";
  /** The columns that all inputs must have; that all have; that the first has; or that any has. */
  readonly mode: "strict" | "inner" | "left" | "full";
  /** The list after `ON` or `BY`, which picks and orders the result's columns. */
  readonly names: readonly string[] | null;
}

export interface SetOperator {
  readonly operator: Logical<"setOperation">["operator"];
  readonly distinct: boolean;
  readonly match: ColumnMatch;
  readonly place: Place;
}

type ColumnsByKey = ReadonlyMap<string, Column>;

/** Applies one set operator to two or more tables. They should not be materialized, so that literals can coerce. */
export function combineTables(context: BindContext, tables: readonly Table[], setOperator: SetOperator): Table {
  const { operator, distinct, place } = setOperator;
  const title = operator.toUpperCase();
  const rows = alignColumns(context, tables, setOperator);
  const converted = rows[0].map(({ name }, index) => {
    const values = rows.map((row) => row[index].value);
    const { type, exprs } = unify(context, values, `The inputs of ${title} in column ${name || index + 1}`, place);
    const value = context.columnFor(name, type, exprs);
    if (distinct || operator === "intersect" || operator === "except") requireGroupable(context, value, title, place);
    return { name, value, exprs };
  });
  const inputs = tables.map(({ plan }, input) => ({ plan, columns: converted.map(({ exprs }): Expr => exprs[input]) }));
  return {
    plan: { kind: "setOperation", operator, distinct, inputs, slots: converted.map(({ value }) => value.slot) },
    columns: converted.map(({ name, value }) => ({ name, value })),
    isValueTable: tables[0].isValueTable,
  };
}

/** Each table's columns in the result's order. The first table's carry the result's names. */
export function alignColumns(
  context: BindContext,
  tables: readonly Table[],
  { operator, match, place }: SetOperator,
): (readonly Column[])[] {
  const title = operator.toUpperCase();
  if (match.kind === "byName") return alignByName(context, tables, match, title, place);
  const first = tables[0].columns;
  for (const { columns } of tables) {
    if (columns.length !== first.length) {
      throw invalidQuery(`The inputs of ${title} have ${first.length} and ${columns.length} columns`, place);
    }
    if (match.kind === "sameNames" && columns.some(({ name }, index) => !context.sameName(name, first[index].name))) {
      const message = `The inputs of ${title} must have the same columns in the same order`;
      throw invalidQuery(
        `${message}: (${listNames(first)}) and (${listNames(columns)})`,
        place,
        "Rename them with AS.",
      );
    }
  }
  return tables.map((table) => table.columns);
}

function alignByName(
  context: BindContext,
  tables: readonly Table[],
  match: NameMatch,
  title: string,
  place: Place,
): Column[][] {
  const listed = match.names && new Set(match.names.map((name) => context.nameKey(name)));
  if (listed && listed.size !== match.names?.length) throw invalidQuery(`${title} lists a column twice`, place);
  const matched = match.mode === "strict" ? null : listed;
  const inputs = tables.map((table) => columnsByKey(context, table, matched, title, place));
  const names = match.names ?? inferredNames(inputs, match.mode);
  const keys = names.map((name) => context.nameKey(name));
  context.grow(keys.length * inputs.length);
  for (const [position, input] of inputs.entries()) {
    const required = match.mode === "strict" || match.mode === "inner" || (match.mode === "left" && position === 0);
    const missing = names.find((_, index) => !input.has(keys[index]));
    if (required && missing !== undefined) {
      throw invalidQuery(`An input of ${title} has no column ${missing}`, place, didYouMean(missing, namesOf(input)));
    }
    if (match.mode === "strict" && input.size !== keys.length) {
      const message = `The inputs of ${title} must have the same column names`;
      throw invalidQuery(`${message}: (${names.join(", ")}) and (${namesOf(input).join(", ")})`, place);
    }
    if (match.mode !== "full" && listed === null && !keys.some((key) => input.has(key))) {
      throw invalidQuery(`The inputs of ${title} have no column name in common`, place);
    }
  }
  const unknown = names.find((_, index) => !inputs.some((input) => input.has(keys[index])));
  if (unknown !== undefined) throw invalidQuery(`No input of ${title} has a column ${unknown}`, place);
  return inputs.map((input) =>
    names.map((name, index) => ({ name, value: input.get(keys[index])?.value ?? constant(null, NULL) })),
  );
}

/** With `matched`, the other columns are left out, and so may be nameless or repeated. */
function columnsByKey(
  context: BindContext,
  table: Table,
  matched: ReadonlySet<string> | null,
  title: string,
  place: Place,
): ColumnsByKey {
  if (table.isValueTable) throw invalidQuery(`${title} cannot match the columns of a value table by name`, place);
  const columns = new Map<string, Column>();
  for (const column of table.columns) {
    const key = context.nameKey(column.name);
    if (matched && !matched.has(key)) continue;
    if (key === "") throw invalidQuery(`${title} matches columns by name, but one has none`, place, "Name it with AS.");
    if (columns.has(key)) throw invalidQuery(`An input of ${title} has two columns named ${column.name}`, place);
    columns.set(key, column);
  }
  return columns;
}

function inferredNames(inputs: readonly ColumnsByKey[], mode: NameMatch["mode"]): string[] {
  const names = new Map<string, string>();
  for (const input of mode === "full" ? inputs : inputs.slice(0, 1)) {
    for (const [key, { name }] of input) {
      if (!names.has(key) && (mode !== "inner" || inputs.every((other) => other.has(key)))) names.set(key, name);
    }
  }
  return [...names.values()];
}

function namesOf(columns: ColumnsByKey): string[] {
  return [...columns.values()].map((column) => column.name);
}

function listNames(columns: readonly Column[]): string {
  return columns.map((column) => column.name).join(", ");
}

export interface ChainLink {
  readonly operator: SetOperatorSyntax;
  readonly table: Table;
}

/** Applies a chain of set operators from left to right. `bare` is how columns pair when an operator does not say. */
export function combineChain(
  context: BindContext,
  first: Table,
  links: readonly ChainLink[],
  bare: ColumnMatch,
): Table {
  let inputs = [first];
  for (const [index, { operator, table }] of links.entries()) {
    inputs.push(table);
    const next = links[index + 1]?.operator;
    if (next !== undefined && sameOperator(operator, next)) continue;
    if (next !== undefined && !context.rules.mixedSetOperators) {
      throw invalidQuery(
        "Different set operators cannot be chained",
        next.place,
        "In SQL, group them with parentheses.",
      );
    }
    inputs = [combineTables(context, inputs, setOperatorOf(operator, bare))];
  }
  return inputs[0];
}

export function sameOperator(left: SetOperatorSyntax, right: SetOperatorSyntax): boolean {
  const signature = ({ operator, distinct, outer, byName, columns }: SetOperatorSyntax): string =>
    JSON.stringify([operator, distinct, outer, byName, columns?.map(({ text }) => text.toLowerCase())]);
  return signature(left) === signature(right);
}

export function setOperatorOf(syntax: SetOperatorSyntax, bare: ColumnMatch): SetOperator {
  const { operator, distinct, outer, byName, place } = syntax;
  if (outer === null && byName === null) return { operator, distinct, match: bare, place };
  if (byName === null && bare.kind === "position") {
    throw invalidQuery(`${outer?.toUpperCase()} ${operator.toUpperCase()} needs BY NAME or CORRESPONDING`, place);
  }
  const mode = outer ?? (byName === "corresponding" ? "inner" : "strict");
  const names = syntax.columns?.map(({ text }) => text) ?? null;
  return { operator, distinct, match: { kind: "byName", mode, names }, place };
}

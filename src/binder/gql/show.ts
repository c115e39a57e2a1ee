// The tables of SHOW. Their rows are constants: a plan lasts only as long as the schema that it was made for.
import { badRequest, unsupported } from "../../common/errors.ts";
import type { GqlStatementOf } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import { describeSignature } from "../../procedures/describe.ts";
import { PROCEDURES } from "../../procedures/index.ts";
import type { Catalog } from "../../storage/graph.ts";
import { arrayOf, STRING, structOf } from "../../values/type.ts";
import { StructValue } from "../../values/value.ts";
import { constant, fieldAt } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { materialize } from "../materialize.ts";
import type { Table } from "../table.ts";
import {
  CONSTRAINT_COLUMNS,
  type ColumnsByStyle,
  DEFINITION_COLUMNS,
  indexColumns,
  type ShownColumn,
  UNSUPPORTED_COLUMNS,
} from "./shown-columns.ts";

export function bindShowProcedures(context: BindContext): Table {
  return constantTable(context, PROCEDURES, [
    { name: "name", type: STRING, of: ({ name }) => name },
    { name: "signature", type: STRING, of: describeSignature },
    { name: "description", type: STRING, of: ({ summary }) => summary },
  ]);
}

export function bindShowIndexes(context: BindContext, show: GqlStatementOf<"showIndexes">): Table {
  const { indexes: all, constraints } = catalogOf(context);
  const indexes = all.filter(({ method }) => show.method === null || method === show.method);
  const columns = indexColumns(constraints);
  // Programs count on a plain list of ordinary indexes having four columns.
  const isBrief = show.standsAlone && indexes.every(({ method }) => method === "btree");
  const offered = isBrief ? { ...columns, gql: DEFINITION_COLUMNS } : columns;
  return constantTable(context, indexes, chosenColumns(context, offered, show));
}

export function bindShowConstraints(context: BindContext, show: GqlStatementOf<"showConstraints">): Table {
  const constraints = catalogOf(context).constraints.filter(
    ({ kind, rule }) => kind === (show.element ?? kind) && rule === (show.rule ?? rule),
  );
  return constantTable(context, constraints, chosenColumns(context, CONSTRAINT_COLUMNS, show));
}

function catalogOf({ catalog }: BindContext): Catalog {
  if (catalog === null) throw badRequest("This statement needs a graph, but none is named");
  return catalog;
}

/** The dialect's columns. A YIELD may name those of the other style too. */
function chosenColumns<Item>(
  context: BindContext,
  styles: ColumnsByStyle<Item>,
  { yields }: GqlStatementOf<"showIndexes" | "showConstraints">,
): readonly ShownColumn<Item>[] {
  const own = styles[context.rules.shownColumns];
  if (yields === null) return own;
  for (const { name } of yields) {
    if (UNSUPPORTED_COLUMNS.includes(name.text)) throw unsupported(`The column ${name.text} of SHOW`, name.place);
  }
  const others = Object.values(styles).flat();
  return [...own, ...others.filter((other) => !own.some(({ name }) => name === other.name))];
}

function constantTable<Item>(
  context: BindContext,
  items: readonly Item[],
  columns: readonly ShownColumn<Item>[],
): Table {
  context.grow(items.length * columns.length);
  const names = columns.map(({ name }) => name);
  const type = structOf(columns.map(({ name, type }) => ({ name, type })));
  const rowOf = (item: Item): StructValue =>
    new StructValue(
      names,
      columns.map((column) => column.of(item)),
    );
  const array = constant(items.map(rowOf), arrayOf(type));
  const row = context.newColumn("", type);
  return materialize(context, {
    plan: { kind: "unnest", input: SINGLE, array, slot: row.slot, offsetSlot: null },
    columns: names.map((name, index) => ({ name, value: fieldAt(row, index) })),
  });
}

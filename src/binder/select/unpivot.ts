import { invalidQuery } from "../../common/errors.ts";
import type { FromItemOf, QualifiedName } from "../../language/ast.ts";
import { filtered } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { canCoerce } from "../../values/coercion.ts";
import { arrayOf, type Type } from "../../values/type.ts";
import { fieldAt, listTypes, unify } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { positionOf } from "../expression/access.ts";
import { structOfColumns } from "../expression/constructors.ts";
import { literal } from "../expression/literals.ts";
import { connect, isNull, not } from "../expression/operators.ts";
import type { Column, Table } from "../table.ts";
import type { Source } from "./sources.ts";

type Unpivot = FromItemOf<"unpivot">;

/** Unnests, for each row, an array with a struct for each set of columns. */
export function bindUnpivot(context: BindContext, unpivot: Unpivot, source: Source): Table {
  const { valueColumns, nameColumn, place } = unpivot;
  checkNames(context, unpivot);
  const sets = unpivot.groups.map(({ columns }) => columns.map((name) => columnNamed(context, source, name)));
  const fields = valueColumns.map(({ text }, index) => {
    const values = sets.map((set) => set[index].value);
    if (!values.every(({ type }) => equivalent(type, values[0].type))) {
      throw invalidQuery(`The columns that UNPIVOT puts in ${text} need the same type: ${listTypes(values)}`, place);
    }
    return { name: text, ...unify(context, values, `The columns in ${text}`, place) };
  });
  const labels = bindLabels(context, unpivot);
  const items = labels.map((label, index) => {
    const values = fields.map(({ name, exprs }): Column => ({ name, value: exprs[index] }));
    return structOfColumns(context, [...values, { name: nameColumn.text, value: label }], place);
  });

  const typed = [...fields, { name: nameColumn.text, type: labels[0].type }].map(({ name, type }) => ({ name, type }));
  const row = context.newColumn("", { kind: "STRUCT", fields: typed });
  const array: Expr = { kind: "array", items, type: arrayOf(row.type), place };
  const plan: LogicalPlan = { kind: "unnest", input: source.plan, array, slot: row.slot, offsetSlot: null };
  const added = typed.map(({ name }, index) => ({ name, value: fieldAt(row, index) }));
  const present = added.slice(0, -1).map(({ value }) => not(isNull(value)));
  const unpivoted = new Set(sets.flat());
  return {
    plan: filtered(plan, unpivot.includeNulls ? [] : [connect("or", present)]),
    columns: [...source.columns.filter((column) => !unpivoted.has(column)), ...added],
  };
}

function columnNamed(context: BindContext, source: Source, name: QualifiedName): Column {
  const { table } = name;
  if (table !== null && !source.ranges.some((range) => context.sameName(range.name, table.text))) {
    throw invalidQuery(`Unknown table ${table.text}`, table.place);
  }
  return source.columns[positionOf(context, source.columns, name, "column")];
}

function checkNames(context: BindContext, { valueColumns, nameColumn, groups, place }: Unpivot): void {
  const qualified = valueColumns.find(({ table }) => table !== null)?.table;
  if (qualified) throw invalidQuery("A column that UNPIVOT makes takes a name with no table", qualified.place);
  for (const { columns } of groups) {
    if (columns.length !== valueColumns.length) {
      throw invalidQuery(
        `Each set of columns in this UNPIVOT needs ${valueColumns.length}, not ${columns.length}`,
        place,
      );
    }
    const seen = new Set<string>();
    for (const name of [...valueColumns, nameColumn, ...columns]) {
      const key = context.nameKey(name.text);
      if (seen.has(key)) throw invalidQuery(`UNPIVOT uses the name ${name.text} twice`, name.place);
      seen.add(key);
    }
  }
}

function bindLabels(context: BindContext, { groups, place }: Unpivot): Expr[] {
  const labels = groups.map(({ columns, label }) => {
    if (label !== null) return context.bind.expression(context, label, context.emptyScope);
    return literal(columns.map(({ text }) => text).join("_"), place);
  });
  if (labels.every(({ type }) => type.kind === labels[0].type.kind)) return labels;
  throw invalidQuery("The labels of UNPIVOT must be all strings or all integers", place);
}

/** The same but for the names of fields. */
function equivalent(left: Type, right: Type): boolean {
  return canCoerce(left, right, "expression", "googlesql") && canCoerce(right, left, "expression", "googlesql");
}

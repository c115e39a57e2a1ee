import { invalidQuery, type Place, unsupported } from "../../common/errors.ts";
import type { CommonTable } from "../../language/ast.ts";
import type { Logical } from "../../plan/plan.ts";
import { INT64 } from "../../values/type.ts";
import { coerce, requireGroupable, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindCount } from "../ordering.ts";
import { alignColumns, combineTables, type SetOperator } from "../set-operation.ts";
import { type RowShape, relationOf, type Table } from "../table.ts";
import { misplacedSelfReference } from "./recursion-rules.ts";

/** A scan of a stored table, into slots of its own. */
export function scanTable(context: BindContext, table: number, shape: RowShape, keepsLabels = true): Table {
  const columns = shape.columns.map(({ name, value }) => ({
    name,
    value: context.columnFor(name, value.type, keepsLabels ? [value] : []),
  }));
  const slots = columns.map(({ value }) => value.slot);
  return { plan: { kind: "tableScan", table, slots }, columns, isValueTable: shape.isValueTable };
}

export function settled(context: BindContext, table: Table): Table {
  return { ...table, columns: table.columns.map(({ name, value }) => ({ name, value: typeNulls(context, value) })) };
}

/** Watches a table of WITH RECURSIVE while its query is bound, and makes it recursive if it reads itself. */
export class SelfReference {
  readonly #context: BindContext;
  readonly #definition: CommonTable;
  readonly #table: number;
  /** Set only while the last input of the union is bound. */
  #makeSeed: (() => Table) | null = null;
  #use: { readonly seed: Table; readonly place: Place } | null = null;

  constructor(context: BindContext, definition: CommonTable) {
    this.#context = context;
    this.#definition = definition;
    this.#table = context.newTable();
  }

  get isUsed(): boolean {
    return this.#use !== null;
  }

  scan(place: Place): Table {
    const name = this.#definition.name.text;
    if (this.#makeSeed === null) throw invalidQuery(`${name} can read itself only in the last input of a UNION`, place);
    if (this.#use !== null) throw invalidQuery(`${name} can read itself only once`, place);
    this.#use = { seed: settled(this.#context, this.#makeSeed()), place };
    // Later rounds may hold elements with other labels than the seed's.
    return scanTable(this.#context, this.#table, this.#use.seed, false);
  }

  bindUnion(base: readonly Table[], bindLast: () => Table, union: SetOperator): Table {
    this.#makeSeed = () => (base.length === 1 ? base[0] : combineTables(this.#context, base, union));
    const last = bindLast();
    this.#makeSeed = null;
    if (this.#use === null) return combineTables(this.#context, [...base, last], union);
    const obstacle = misplacedSelfReference(relationOf(last), this.#table);
    if (obstacle === null) return this.#recursive(this.#use.seed, last, union);
    throw invalidQuery(`${this.#definition.name.text} cannot read itself ${obstacle}`, this.#use.place);
  }

  #recursive(seed: Table, last: Table, union: SetOperator): Table {
    const context = this.#context;
    const [aligned, stepColumns] = alignColumns(context, [seed, last], union);
    if (aligned.length !== seed.columns.length || aligned.some(({ value }, i) => value !== seed.columns[i].value)) {
      throw unsupported("A recursive UNION BY NAME that changes the columns of its first input", union.place);
    }
    const columns = seed.columns.map(({ name, value }) => ({ name, value: context.newColumn(name, value.type) }));
    const stepValues = columns.map(({ name, value }, index) => {
      if (union.distinct) requireGroupable(context, value, "UNION", union.place);
      const subject = `The column ${name || index + 1} of the recursive term`;
      return coerce(context, stepColumns[index].value, value.type, subject, union.place);
    });
    const plan: Logical<"recursive"> = {
      kind: "recursive",
      table: this.#table,
      seed: relationOf(seed),
      step: { plan: last.plan, columns: stepValues },
      distinct: union.distinct,
      slots: columns.map(({ value }) => value.slot),
    };
    const { depth } = this.#definition;
    if (depth === null) return { plan, columns, isValueTable: seed.isValueTable };
    if (seed.isValueTable) throw invalidQuery("WITH DEPTH cannot add a column to a value table", depth.name.place);
    const value = context.newColumn(depth.name.text, INT64);
    const [min, max] = [depth.min, depth.max].map((end) => end && bindCount(context, end, "DEPTH", context.emptyScope));
    return {
      plan: { ...plan, depth: { slot: value.slot, min, max } },
      columns: [...columns, { name: depth.name.text, value }],
    };
  }
}

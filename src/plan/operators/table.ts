import type { Slot } from "../expression.ts";
import type { Plan, Relation } from "../plan.ts";
import { consumed, mapRelation, none, type OperatorDefinition, passedOn } from "./definition.ts";

/** Gives the rows of `input`, in which `tableScan`s read `source`: computed once, when first scanned. */
export interface WithTable<Input extends Plan> {
  readonly kind: "withTable";
  /** Unique in the query. */
  readonly table: number;
  readonly source: Relation<Input>;
  readonly input: Input;
}

export const WITH_TABLE: OperatorDefinition<WithTable<Plan>> = {
  map: (table, map) => ({ ...table, source: mapRelation(table.source, map), input: map.plan(table.input) }),
  children: ({ source, input }) => [consumed(source.plan), passedOn(input)],
  sets: none,
  reads: none,
  volatile: false,
  describe: ({ table }) => `With table ${table}`,
};

export interface TableScan {
  readonly kind: "tableScan";
  readonly table: number;
  readonly slots: readonly Slot[];
}

export const TABLE_SCAN: OperatorDefinition<TableScan> = {
  map: (scan) => scan,
  children: none,
  sets: ({ slots }) => slots,
  reads: none,
  volatile: false,
  describe: ({ table }) => `Read table ${table}`,
};

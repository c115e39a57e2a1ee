import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import type { PropertyRead } from "../reads.ts";
import {
  inputOnly,
  mapAll,
  mapOptional,
  mapValue,
  none,
  type OperatorDefinition,
  type PartMapper,
  present,
  slotOf,
} from "./definition.ts";

export interface SortKey {
  readonly value: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** A STRING, such as 'und:ci'. */
  readonly collation: Expr | null;
}

/** Stable. */
export interface Sort<Input extends Plan> {
  readonly kind: "sort";
  readonly input: Input;
  readonly keys: readonly SortKey[];
  /** Makes it a top-k: only as many rows as these add up to are wanted. */
  readonly top?: readonly Expr[];
}

export interface SortMethod {
  /** The input comes ordered by this many of the keys, so a top-k can stop early. */
  readonly presortedKeys: number;
  readonly reads: readonly EarlyRead[];
  /** For a vector index below: the sort keeps in this slot the first key of the last row that it wants so far. */
  readonly cutoff?: Slot;
}

/** A property that later operators need. The sort reads it into `slot`: before sorting, if there are many rows. */
export interface EarlyRead {
  readonly slot: Slot;
  readonly value: PropertyRead;
}

export const SORT: OperatorDefinition<Sort<Plan> & Partial<SortMethod>> = {
  map: (sort, map) => ({
    ...sort,
    input: map.plan(sort.input),
    keys: mapSortKeys(sort.keys, map),
    top: sort.top && mapAll(sort.top, map),
    ...(sort.reads && { reads: sort.reads.map((read) => mapValue(read, map)) }),
  }),
  children: inputOnly,
  sets: ({ reads = [], cutoff }) => [...reads.map(slotOf), ...present(cutoff)],
  reads: none,
  volatile: false,
  describe({ keys, top, presortedKeys, reads = [] }, printer) {
    const verb = presortedKeys ? "Top rows, in index order," : top ? "Top rows" : "Sort";
    const order = keys.map(({ value, descending }) => `${printer.expr(value)}${descending ? " DESC" : ""}`);
    const read = reads.map(({ slot, value }) => `${printer.slot(slot)} = ${printer.expr(value)}`);
    return `${verb} by ${order.join(", ")}${read.length === 0 ? "" : `, with ${read.join(", ")}`}`;
  },
};

export function mapSortKeys(keys: readonly SortKey[], map: PartMapper): SortKey[] {
  return keys.map((key) => ({ ...mapValue(key, map), collation: mapOptional(key.collation, map) }));
}

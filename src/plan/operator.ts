import type { Place } from "../common/errors.ts";
import type { ResolvedAggregate, ResolvedWindow } from "../functions/callable.ts";
import type { Expr, Slot } from "./expression.ts";
import type { GraphOperator } from "./graph-operator.ts";
import type { GraphPattern } from "./pattern.ts";
import type { WriteOperator } from "./write.ts";

/**
 * A tree of operators, as plain data. GQL and SQL bind to the same ones. Each produces rows by setting slots, and
 * passes on its input's slots unless it says otherwise. The planner replaces `match` with graph operators.
 */
export type Plan = (
  | { readonly kind: "single" }
  | Match
  | Filter
  | Extend
  | Unnest
  | Apply
  | Join
  | Aggregate
  | Distinct
  | Sort
  | Limit
  | SetOperation
  | Window
  | WithTable
  | TableScan
  | Recursive
  | Sample
  | WriteOperator
  | GraphOperator
) & {
  /** Set by the planner on operators that store rows: the input's slots that are read later. */
  readonly carry?: readonly Slot[];
  /** Set by the planner. */
  readonly estimatedRows?: number;
};

export type PlanOf<Kind extends Plan["kind"]> = Plan & { readonly kind: Kind };

export type PlanWithInput = Extract<Plan, { readonly input: Plan }>;

/** A plan and the values that each of its rows gives. */
export interface Relation {
  readonly plan: Plan;
  readonly columns: readonly Expr[];
}

export interface Assignment {
  readonly slot: Slot;
  readonly value: Expr;
}

export interface Match {
  readonly kind: "match";
  readonly input: Plan;
  readonly pattern: GraphPattern;
}

export interface Filter {
  readonly kind: "filter";
  readonly input: Plan;
  readonly condition: Expr;
}

/** Adds columns, in order. Dropping a column takes no operator: the binder forgets its name. */
export interface Extend {
  readonly kind: "extend";
  readonly input: Plan;
  readonly assignments: readonly Assignment[];
}

/** `FOR` and `UNNEST`. A NULL array gives no rows. The offset counts from 0. */
export interface Unnest {
  readonly kind: "unnest";
  readonly input: Plan;
  readonly array: Expr;
  readonly slot: Slot;
  readonly offsetSlot: Slot | null;
}

/** A lateral join: runs `body`, which starts from `single`, for each input row. `optional` pads with NULLs. */
export interface Apply {
  readonly kind: "apply";
  readonly input: Plan;
  readonly body: Plan;
  readonly optional: boolean;
}

/** `right` reads nothing of `input`. A cross join is an inner join with no condition. */
export interface Join {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full";
  readonly input: Plan;
  readonly right: Plan;
  readonly condition: Expr | null;
  /** Set by the planner: the equalities in `condition`, to hash on. */
  readonly keys?: readonly { readonly left: Expr; readonly right: Expr }[];
  /** Set by the planner: the right side's rows and keys are the same each time that the join starts over. */
  readonly keepsRight?: boolean;
}

export interface SortKey {
  readonly value: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** A STRING, such as 'und:ci'. */
  readonly collation: Expr | null;
}

export interface AggregateCall {
  readonly slot: Slot;
  readonly callee: ResolvedAggregate;
  /** Empty for `COUNT(*)`. */
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly safe?: boolean;
  /** The slot then holds a struct of the result and, if working it out failed, the error's message. */
  readonly defersErrors?: boolean;
  readonly where?: Expr;
  readonly having?: { readonly keep: "min" | "max"; readonly value: Expr };
  readonly orderBy?: readonly SortKey[];
  readonly limit?: Expr;
  readonly place?: Place;
}

export function isPlainCount(call: AggregateCall): boolean {
  return (
    call.callee.name === "COUNT" && !call.distinct && !call.where && !call.having && !call.limit && !call.defersErrors
  );
}

/** Gives its keys' and calls' slots alone. With no keys, it gives one row even for no input. */
export interface Aggregate {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Assignment[];
  readonly calls: readonly AggregateCall[];
  /** Each set lists positions in `keys`; the other keys are NULL. `slot` gets the position of the row's set. */
  readonly groupingSets?: { readonly sets: readonly (readonly number[])[]; readonly slot: Slot };
  /** Set by the planner when every call is a plain count: an input row stands for the product of these slots. */
  readonly weights?: readonly Slot[];
}

/** Keeps the first row for each value of `keys`. Later operators may read only what the keys determine. */
export interface Distinct {
  readonly kind: "distinct";
  readonly input: Plan;
  readonly keys: readonly Expr[];
}

/** Stable. */
export interface Sort {
  readonly kind: "sort";
  readonly input: Plan;
  readonly keys: readonly SortKey[];
  /** Set by the planner under a limit: only as many rows as these add up to are wanted. */
  readonly top?: readonly Expr[];
  /** Set by the planner when the input comes ordered by the first key. */
  readonly presorted?: boolean;
}

/** A NULL or negative count or offset is a run-time error. */
export interface Limit {
  readonly kind: "limit";
  readonly input: Plan;
  readonly count: Expr | null;
  readonly offset: Expr | null;
}

/** Combines its inputs from left to right, into `slots` alone. */
export interface SetOperation {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except" | "otherwise";
  readonly distinct: boolean;
  readonly inputs: readonly Relation[];
  readonly slots: readonly Slot[];
}

export type FrameBound =
  | { readonly kind: "unboundedPreceding" | "currentRow" | "unboundedFollowing" }
  | { readonly kind: "preceding" | "following"; readonly offset: Expr };

export interface WindowCall {
  readonly slot: Slot;
  readonly callee: ResolvedAggregate | ResolvedWindow;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly safe?: boolean;
  readonly frame: { readonly unit: "rows" | "range"; readonly start: FrameBound; readonly end: FrameBound };
  readonly place?: Place;
}

export interface Window {
  readonly kind: "window";
  readonly input: Plan;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

/** Gives the rows of `input`, in which `tableScan`s read `source`: computed once, when first scanned. */
export interface WithTable {
  readonly kind: "withTable";
  /** Unique in the query. */
  readonly table: number;
  readonly source: Relation;
  readonly input: Plan;
}

export interface TableScan {
  readonly kind: "tableScan";
  readonly table: number;
  readonly slots: readonly Slot[];
}

/** Gives `seed`, then `step` again and again, in which `table` holds the rows of the round before. */
export interface Recursive {
  readonly kind: "recursive";
  readonly table: number;
  readonly seed: Relation;
  readonly step: Relation;
  readonly distinct: boolean;
  readonly slots: readonly Slot[];
  /** `WITH DEPTH`: the round's number from 0, and the rounds to give. */
  readonly depth?: { readonly slot: Slot; readonly min: Expr | null; readonly max: Expr | null };
}

export interface Sample {
  readonly kind: "sample";
  readonly input: Plan;
  /** `size` is a percentage for `bernoulli`, and rows for `reservoir`. */
  readonly method: "bernoulli" | "reservoir";
  readonly size: Expr;
  readonly partitionBy: readonly Expr[];
  readonly seed: Expr | null;
  readonly weightSlot: Slot | null;
}

import type { GqlError } from "../common/errors.ts";
import type { CallContext, Evaluator } from "../functions/callable.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import type { PhysicalPlan } from "../plan/plan.ts";
import type { GraphReader, GraphWriter, Scratch } from "../storage/graph.ts";
import type { Value } from "../values/value.ts";
import type { LiveValues } from "./expressions/live-values.ts";
import type { IndexSearch } from "./graph/index-search.ts";
import type { RowTable } from "./spill/row-table.ts";

/** A running operator. Rows are not objects: `next` leaves a row's values in the frame's slots. */
export interface Cursor {
  /** Starts from the first row. A subquery is opened again for each outer row, finished or not. */
  open(): void;
  /** Not called again after it gives false, until the next `open`. */
  next(): boolean;
}

/** The rows of a `withTable` or of a recursion's last round. */
export type TableSource = () => RowTable;

/** One run of one query. Operators build their inputs and expressions through it, and so import none of them. */
export interface Run extends CallContext {
  /** A slot may hold an element's bare id: copy slots freely, but give them meaning only through `evaluator`. */
  readonly frame: Value[];
  readonly graph: GraphReader;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly tables: Map<number, TableSource>;
  /** By `Deferral`: the error that the current row met there, if any. */
  readonly deferredErrors: (GqlError | null)[];
  readonly liveValues: LiveValues;
  /** The places that ask a search index, which share their results. */
  readonly indexSearches: IndexSearch[];
  /** Whether the statement changes the graph. */
  readonly writes: boolean;
  /** Null where there is no storage to spill to. */
  readonly scratch: Scratch | null;
  writer(): GraphWriter;
  /** A slot beyond those of the plan. */
  newSlot(): Slot;
  cursor(plan: PhysicalPlan): Cursor;
  evaluator(expr: Expr): Evaluator;
  /** Gives a NODE or EDGE expression's id without boxing it, and ABSENT for NULL. */
  elementId(expr: Expr): () => number;
}

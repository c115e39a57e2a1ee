import type { Dialect } from "../common/dialect.ts";
import type { PlannedQuery, ResultColumn } from "../plan/statement.ts";
import type { Value } from "../values/value.ts";

/** How a statement's rows are to reach its sender. `later` is a statement of a batch that others came before. */
export type Delivery = "reply" | "stream" | "batch" | "later";

export interface QueryRequest {
  readonly text: string;
  readonly dialect?: Dialect;
  readonly parameters?: ReadonlyMap<string, Value>;
  /** A valid IANA name. UTC when left out. */
  readonly timeZone?: string;
  /** It decides only what the hint of a limit advises. */
  readonly delivery?: Delivery;
  /** False plans each pattern as it is written, to check the optimizer against. */
  readonly optimize?: boolean;
  /** False plans this very text, with its literals, and keeps no plan: what shared plans are checked against. */
  readonly sharesPlans?: boolean;
  /** From the Worker's parse of the text, which spares another. */
  readonly derivation?: string;
}

/** A started query. One that writes has made all of its writes by now; one that reads has not begun. */
export interface QueryResult {
  readonly columns: readonly ResultColumn[];
  readonly warnings: readonly string[];
  /** For the hint of a limit that its reply meets. */
  readonly planned?: PlannedQuery;
  /** The next row, or null after the last. Its elements are ids in the graph that the query ran on. */
  nextRow(): Value[] | null;
}

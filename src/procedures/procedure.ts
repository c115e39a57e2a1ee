import type { Budget } from "../common/budget.ts";
import type { Dialect } from "../common/dialect.ts";
import type { Catalog, GraphReader } from "../storage/graph.ts";
import type { Type } from "../values/type.ts";
import type { ElementKind, Value } from "../values/value.ts";

/** A named source of rows. GQL runs one as `CALL name(…) YIELD …`, and SQL as the table function `FROM name(…)`. */
export interface Procedure {
  /** As the docs spell it. Queries may use any case. */
  readonly name: string;
  readonly summary: string;
  readonly parameters: readonly ProcedureParameter[];
  /** Refuses arguments by position, which leaves the order of the parameters free to change. */
  readonly needsNamedArguments?: boolean;
  /** Arguments that the procedure takes in other products. They answer `unsupported`. */
  readonly unsupportedParameters?: readonly string[];
  readonly columns: readonly ProcedureColumn[];
  /** How many rows the planner should expect of one call. Without it, a few. */
  estimateRows?(catalog: Catalog): number;
  /**
   * Called for each incoming row, with a value of its type, or NULL, for each parameter. It pays for its own work and
   * memory on the budget. The caller may stop reading at any row, and is done with a row when it asks for the next.
   */
  run(args: readonly Value[], graph: GraphReader, budget: Budget, site: CallSite): Iterable<readonly Value[]>;
}

export interface ProcedureParameter {
  /** In lower case. */
  readonly name: string;
  readonly type: Type;
  /** The value of an argument that is left out. With none, the argument is required. */
  readonly fallback?: Value;
  /** Set for a list of labels, so that the binder can warn of one that the graph has never had. */
  readonly labelsOf?: ElementKind;
}

export interface ProcedureColumn {
  readonly name: string;
  readonly type: Type;
}

/** The place in a running query where a procedure is called. It lasts from one incoming row to the next. */
export interface CallSite {
  readonly dialect: Dialect;
  /** False if the query never looks at the column, which may then be left NULL. */
  isRead(column: string): boolean;
  /**
   * What `build` gave for the last row, if the key is equal and the graph cannot have changed since. Otherwise the last
   * result's memory is given back, and `build` runs.
   */
  reuse<Result>(key: readonly Value[], build: (memory: Memory) => Result): Result;
}

/** A part of the query's working memory, in bytes. */
export interface Memory {
  add(bytes: number): void;
  remove(bytes: number): void;
  clear(): void;
}

import type { Budget } from "../common/budget.ts";
import type { GraphReader } from "../storage/graph.ts";
import type { Type } from "../values/type.ts";
import type { Value } from "../values/value.ts";

/** A named source of rows. GQL runs one as `CALL name(…) YIELD …`, and SQL as the table function `FROM name(…)`. */
export interface Procedure {
  /** As the docs spell it. Queries may use any case. */
  readonly name: string;
  readonly summary: string;
  readonly parameters: readonly ProcedureParameter[];
  readonly columns: readonly { readonly name: string; readonly type: Type }[];
  /**
   * Called for each incoming row, with a value of its type, or NULL, for each parameter. It pays for its own work and
   * memory on the budget. The caller may stop reading at any row.
   */
  run(args: readonly Value[], graph: GraphReader, budget: Budget): Iterable<readonly Value[]>;
}

export interface ProcedureParameter {
  /** In lower case. */
  readonly name: string;
  readonly type: Type;
  /** The value of an argument that is left out. With none, the argument is required. */
  readonly fallback?: Value;
}

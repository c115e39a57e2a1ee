import type { Place } from "../common/errors.ts";
import type { ConstraintDefinition, IndexDefinition, IndexMethodName } from "../storage/graph.ts";
import type { Type } from "../values/type.ts";
import type { Slot } from "./expression.ts";
import type { LogicalPlan, PhysicalPlan, Relation } from "./plan.ts";

export interface ResultColumn {
  readonly name: string;
  readonly type: Type;
}

/** What the binder makes of a statement. */
export type BoundStatement = BoundQuery | SchemaCommand;

export interface BoundQuery {
  readonly kind: "query";
  /** With no columns, as after a bare INSERT, it is run for its writes and gives no rows. */
  readonly relation: Relation<LogicalPlan>;
  readonly columns: readonly ResultColumn[];
  readonly slotCount: number;
  /** The variables' names, for EXPLAIN. */
  readonly slotNames: ReadonlyMap<Slot, string>;
  readonly warnings: readonly string[];
  /** False when a parameter's value, not just its type, shaped the plan. */
  readonly cacheable: boolean;
}

/** What the planner makes of a query. */
export interface PlannedQuery extends Omit<BoundQuery, "relation"> {
  readonly relation: Relation<PhysicalPlan>;
}

export type SchemaCommand = (
  | { readonly kind: "createIndex"; readonly index: IndexDefinition; readonly ifNotExists: boolean }
  | { readonly kind: "createConstraint"; readonly constraint: ConstraintDefinition; readonly ifNotExists: boolean }
  /** A null method is any. */
  | {
      readonly kind: "dropIndex";
      readonly method: IndexMethodName | null;
      readonly name: string;
      readonly ifExists: boolean;
    }
  | { readonly kind: "dropConstraint"; readonly name: string; readonly ifExists: boolean }
) & {
  /** That of the name, where the statement has one. */
  readonly place: Place;
};

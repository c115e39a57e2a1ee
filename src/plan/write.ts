import type { Place } from "../common/errors.ts";
import type { Expr, Slot } from "./expression.ts";
import type { Plan } from "./operator.ts";

/** A write operator reads all of its input, then writes for every row, and only then gives its first row. */
export interface WriteOperator {
  readonly kind: "write";
  readonly input: Plan;
  /** Applied in order for each row, but the items of a SET all read before any of them writes. */
  readonly actions: readonly WriteAction[];
}

export interface PropertyValue {
  readonly name: string;
  readonly value: Expr;
}

interface Insertion {
  readonly slot: Slot;
  readonly labels: readonly string[];
  /** May include `_id`. */
  readonly properties: readonly PropertyValue[];
}

export type WriteAction = (
  | ({ readonly kind: "insertNode" } & Insertion)
  | ({ readonly kind: "insertEdge"; readonly source: Expr; readonly target: Expr } & Insertion)
  /** NULL removes the property. */
  | { readonly kind: "setProperty"; readonly element: Expr; readonly name: string; readonly value: Expr }
  | { readonly kind: "setProperties"; readonly element: Expr; readonly record: Expr; readonly replace: boolean }
  | { readonly kind: "addLabel" | "removeLabel"; readonly element: Expr; readonly label: string }
  | { readonly kind: "delete"; readonly element: Expr; readonly detach: boolean }
  | Merge
) & { readonly place?: Place };

/** Gives a row for each match of `search`, or else one for `create`, which sets the same slots. */
export interface Merge {
  readonly kind: "merge";
  /** Starts from `single`, and sees what earlier rows wrote. */
  readonly search: Plan;
  readonly create: readonly WriteAction[];
  readonly onMatch: readonly WriteAction[];
}

import type { Place } from "../../common/errors.ts";
import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { mapValue, none, type OperatorDefinition, type PartMapper, passedOn } from "./definition.ts";

/** Reads all of its input, then writes for every row, and only then gives its first row. */
export interface Write<Input extends Plan> {
  readonly kind: "write";
  readonly input: Input;
  /** Applied in order for each row, but the items of a SET all read before any of them writes. */
  readonly actions: readonly (WriteAction | Merge<Input>)[];
}

export interface PropertyValue {
  readonly name: string;
  readonly value: Expr;
}

/** A name, or an expression that gives a name or a list of them. */
export type WrittenLabel = string | Expr;

interface Insertion {
  readonly slot: Slot;
  readonly labels: readonly WrittenLabel[];
  /** May include `_id`. */
  readonly properties: readonly PropertyValue[];
}

export type WriteAction = (
  | ({ readonly kind: "insertNode" } & Insertion)
  | ({ readonly kind: "insertEdge"; readonly source: Expr; readonly target: Expr } & Insertion)
  /** NULL removes the property. */
  | { readonly kind: "setProperty"; readonly element: Expr; readonly name: string; readonly value: Expr }
  | { readonly kind: "setProperties"; readonly element: Expr; readonly record: Expr; readonly replace: boolean }
  | { readonly kind: "addLabel" | "removeLabel"; readonly element: Expr; readonly label: WrittenLabel }
  | { readonly kind: "delete"; readonly element: Expr; readonly detach: boolean }
) & { readonly place?: Place };

/** Gives a row for each match of `search`, or else one for `create`, which sets the same slots. */
export interface Merge<Input extends Plan> {
  readonly kind: "merge";
  /** Starts from `single`, and sees what earlier rows wrote. */
  readonly search: Input;
  readonly create: readonly WriteAction[];
  readonly onMatch: readonly WriteAction[];
  readonly place?: Place;
}

export const WRITE: OperatorDefinition<Write<Plan>> = {
  map: (write, map) => ({
    ...write,
    input: map.plan(write.input),
    actions: write.actions.map((action) => (action.kind === "merge" ? mapMerge(action, map) : mapAction(action, map))),
  }),
  children: ({ input, actions }) => [
    passedOn(input),
    ...actions
      .filter((action) => action.kind === "merge")
      .map(({ search }) => ({ plan: search, visible: true, repeated: true })),
  ],
  sets: ({ actions }) =>
    actions
      .flatMap((action) => (action.kind === "merge" ? action.create : action))
      .flatMap((action) => ("slot" in action ? action.slot : [])),
  reads: none,
  volatile: true,
  describe: ({ actions }) =>
    actions.length === 0 ? "Read all rows" : `Write ${actions.map((action) => action.kind).join(", ")}`,
};

function mapMerge(merge: Merge<Plan>, map: PartMapper): Merge<Plan> {
  return {
    ...merge,
    search: map.plan(merge.search),
    create: merge.create.map((action) => mapAction(action, map)),
    onMatch: merge.onMatch.map((action) => mapAction(action, map)),
  };
}

function mapLabel(label: WrittenLabel, map: PartMapper): WrittenLabel {
  return typeof label === "string" ? label : map.expr(label);
}

function mapInsertion<Action extends Insertion>(action: Action, map: PartMapper): Action {
  const labels = action.labels.map((label) => mapLabel(label, map));
  return { ...action, labels, properties: action.properties.map((property) => mapValue(property, map)) };
}

function mapAction(action: WriteAction, map: PartMapper): WriteAction {
  switch (action.kind) {
    case "insertNode":
      return mapInsertion(action, map);
    case "insertEdge":
      return { ...mapInsertion(action, map), source: map.expr(action.source), target: map.expr(action.target) };
    case "setProperty":
      return { ...mapValue(action, map), element: map.expr(action.element) };
    case "setProperties":
      return { ...action, element: map.expr(action.element), record: map.expr(action.record) };
    case "addLabel":
    case "removeLabel":
      return { ...action, element: map.expr(action.element), label: mapLabel(action.label, map) };
    case "delete":
      return { ...action, element: map.expr(action.element) };
  }
}

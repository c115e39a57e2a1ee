import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapValue, none, type OperatorDefinition, slotOf } from "./definition.ts";

export interface Assignment {
  readonly slot: Slot;
  readonly value: Expr;
}

/** Adds columns, in order. Dropping a column takes no operator: the binder forgets its name. */
export interface Extend<Input extends Plan> {
  readonly kind: "extend";
  readonly input: Input;
  readonly assignments: readonly Assignment[];
}

export const EXTEND: OperatorDefinition<Extend<Plan>> = {
  map: (extend, map) => ({
    ...extend,
    input: map.plan(extend.input),
    assignments: extend.assignments.map((assignment) => mapValue(assignment, map)),
  }),
  children: inputOnly,
  sets: ({ assignments }) => assignments.map(slotOf),
  reads: none,
  volatile: false,
  describe: ({ assignments }, printer) =>
    `Compute ${assignments.map(({ slot, value }) => `${printer.slot(slot)} = ${printer.expr(value)}`).join(", ")}`,
};

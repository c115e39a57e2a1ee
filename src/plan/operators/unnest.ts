import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, none, type OperatorDefinition, present } from "./definition.ts";

/** `FOR` and `UNNEST`. A NULL array gives no rows. The offset counts from 0. */
export interface Unnest<Input extends Plan> {
  readonly kind: "unnest";
  readonly input: Input;
  readonly array: Expr;
  readonly slot: Slot;
  readonly offsetSlot: Slot | null;
}

export const UNNEST: OperatorDefinition<Unnest<Plan>> = {
  map: (unnest, map) => ({ ...unnest, input: map.plan(unnest.input), array: map.expr(unnest.array) }),
  children: inputOnly,
  sets: ({ slot, offsetSlot }) => present(slot, offsetSlot),
  reads: none,
  volatile: false,
  describe: ({ array, slot }, printer) => `Unnest ${printer.expr(array)} as ${printer.slot(slot)}`,
};

import type { Slot } from "../expression.ts";
import type { Plan, Relation } from "../plan.ts";
import { consumed, mapRelation, none, type OperatorDefinition } from "./definition.ts";

/** Combines its inputs from left to right, into `slots` alone. */
export interface SetOperation<Input extends Plan> {
  readonly kind: "setOperation";
  readonly operator: "union" | "intersect" | "except" | "otherwise";
  readonly distinct: boolean;
  readonly inputs: readonly Relation<Input>[];
  readonly slots: readonly Slot[];
}

export const SET_OPERATION: OperatorDefinition<SetOperation<Plan>> = {
  map: (operation, map) => ({ ...operation, inputs: operation.inputs.map((input) => mapRelation(input, map)) }),
  children: ({ inputs }) => inputs.map((input) => consumed(input.plan)),
  sets: ({ slots }) => slots,
  reads: none,
  volatile: false,
  describe: ({ operator, distinct }) =>
    operator === "otherwise" ? "Otherwise" : `Set ${operator} ${distinct ? "distinct" : "all"}`,
};

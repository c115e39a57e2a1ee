import type { Place } from "../../common/errors.ts";
import type { Procedure } from "../../procedures/procedure.ts";
import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapAll, none, type OperatorDefinition } from "./definition.ts";

/** Joins each input row with the rows that a procedure gives for it. */
export interface ProcedureCall<Input extends Plan> {
  readonly kind: "procedureCall";
  readonly input: Input;
  readonly procedure: Procedure;
  /** One for each of its parameters. */
  readonly args: readonly Expr[];
  /** One for each of its columns. */
  readonly slots: readonly Slot[];
  readonly place: Place;
}

export interface CallMethod {
  /** The names of the columns that a later operator reads. */
  readonly columnsRead: readonly string[];
  /** The graph is the same each time that the operator starts over. */
  readonly graphIsFixed: boolean;
}

export const PROCEDURE_CALL: OperatorDefinition<ProcedureCall<Plan>> = {
  map: (call, map) => ({ ...call, input: map.plan(call.input), args: mapAll(call.args, map) }),
  children: inputOnly,
  sets: ({ slots }) => slots,
  reads: none,
  volatile: false,
  describe: ({ procedure, args }, printer) => `Call ${procedure.name}(${printer.list(args)})`,
};

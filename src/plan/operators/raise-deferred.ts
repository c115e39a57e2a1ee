import type { Deferral } from "../expression.ts";
import type { PhysicalPlan } from "../plan.ts";
import { inputOnly, none, type OperatorDefinition } from "./definition.ts";

/**
 * Fails on the first row for which a `tentative` condition or a `factor` below it met an error. It stands where the
 * query wrote those conditions. No operator in between stores rows, so their last outcome is that of the current row.
 */
export interface RaiseDeferred {
  readonly kind: "raiseDeferred";
  readonly input: PhysicalPlan;
  readonly deferrals: readonly Deferral[];
}

export const RAISE_DEFERRED: OperatorDefinition<RaiseDeferred> = {
  map: (raise, map) => ({ ...raise, input: map.plan(raise.input) }),
  children: inputOnly,
  sets: none,
  reads: none,
  volatile: false,
  describe: () => "Raise deferred errors",
};

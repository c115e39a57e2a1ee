import type { Deferral, Slot } from "../expression.ts";
import type { PhysicalPlan } from "../plan.ts";
import { type OperatorDefinition, passedOn, present } from "./definition.ts";

/** A branch of a pattern whose matches nobody reads. Rows for which `body` gives nothing are dropped. */
export interface Factor {
  readonly kind: "factor";
  readonly input: PhysicalPlan;
  readonly body: PhysicalPlan;
  /** Gets the number of matches: the sum over `body`'s rows of the product of `weights`. Null asks only for one. */
  readonly countSlot: Slot | null;
  readonly weights: readonly Slot[];
  /** No match counts as one, as under OPTIONAL. */
  readonly optional: boolean;
  /** A node that alone decides the result, which is then worked out once for each. */
  readonly anchor: Slot | null;
  /** Set if an error in `body` may be premature. The row then passes, and the error is left for a `raiseDeferred`. */
  readonly deferral: Deferral | null;
}

export const FACTOR: OperatorDefinition<Factor> = {
  map: (factor, map) => ({ ...factor, input: map.plan(factor.input), body: map.plan(factor.body) }),
  children: ({ input, body }) => [passedOn(input), { plan: body, visible: false, repeated: true }],
  sets: ({ countSlot }) => present(countSlot),
  reads: ({ weights }) => weights,
  volatile: false,
  describe: ({ countSlot, anchor }, printer) =>
    `${countSlot === null ? "Semi-join" : "Count matches"}${anchor === null ? "" : `, once for each ${printer.slot(anchor)}`}`,
};

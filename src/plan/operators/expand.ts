import type { Slot } from "../expression.ts";
import { type Arrival, type EdgeChoice, slotsCheckedBy, slotsSetBy } from "../hop.ts";
import type { PhysicalPlan } from "../plan.ts";
import { inputOnly, type OperatorDefinition, present } from "./definition.ts";

/** One hop. */
export interface Expand extends EdgeChoice {
  readonly kind: "expand";
  readonly input: PhysicalPlan;
  readonly from: Slot;
  readonly edge: Slot;
  readonly to: Arrival;
  /** Bound edges that this one may not be. */
  readonly differentFrom: readonly Slot[];
  /** If set, the hops are not listed: one row gives their number, unless there are none. */
  readonly countSlot?: Slot;
}

export const EXPAND: OperatorDefinition<Expand> = {
  map: (expand, map) => ({ ...expand, input: map.plan(expand.input) }),
  children: inputOnly,
  sets: ({ to, edge, countSlot }) => [...slotsSetBy(to), ...present(edge, countSlot)],
  reads: ({ from, to, differentFrom }) => [from, ...slotsCheckedBy(to), ...differentFrom],
  volatile: false,
  describe(expand, printer) {
    const { from, edge, to, countSlot } = expand;
    const verb = countSlot !== undefined ? "Count edges" : to.bound ? "Expand into" : "Expand";
    return `${verb} (${printer.slot(from)})${printer.edge(edge, expand)}${printer.node(to)}`;
  },
};

import type { Slot } from "../expression.ts";
import { type Arrival, slotsCheckedBy, slotsSetBy } from "../hop.ts";
import type { Direction } from "../pattern.ts";
import type { PhysicalPlan } from "../plan.ts";
import { inputOnly, type OperatorDefinition } from "./definition.ts";

/** The two ends of a bound edge. `direction` is as seen from `left`. */
export interface Endpoints {
  readonly kind: "endpoints";
  readonly input: PhysicalPlan;
  readonly edge: Slot;
  readonly direction: Direction;
  readonly left: Arrival;
  readonly right: Arrival;
}

export const ENDPOINTS: OperatorDefinition<Endpoints> = {
  map: (endpoints, map) => ({ ...endpoints, input: map.plan(endpoints.input) }),
  children: inputOnly,
  sets: ({ left, right }) => slotsSetBy(left, right),
  reads: ({ edge, left, right }) => [edge, ...slotsCheckedBy(left, right)],
  volatile: false,
  describe: ({ edge, direction, left, right }, printer) =>
    `Endpoints ${printer.node(left)}${printer.edge(edge, { direction, label: null })}${printer.node(right)}`,
};

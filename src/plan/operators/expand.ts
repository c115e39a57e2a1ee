import type { Slot } from "../expression.ts";
import { type Arrival, type EdgeChoice, slotsCheckedBy, slotsSetBy } from "../hop.ts";
import type { PhysicalPlan } from "../plan.ts";
import { inputOnly, type OperatorDefinition, present } from "./definition.ts";
import { mapAccess, type Scan } from "./scan.ts";

/** Whether a hop's far node is also one hop of this kind away from the bound `node`. */
export interface NeighbourTest extends EdgeChoice {
  readonly node: Slot;
  /** A `hint` is required by a later operator, which checks it again. So it is tested only where that is cheap. */
  readonly role: "required" | "forbidden" | "hint";
}

const ROLE_WORDS: Record<NeighbourTest["role"], string> = { required: "if", forbidden: "unless", hint: "towards" };

/** A way to find the far node or the edge by an equality, which on a hub may beat walking its edges. */
export type Shortcut = Pick<Scan, "element" | "access">;

/** One hop. */
export interface Expand extends EdgeChoice {
  readonly kind: "expand";
  readonly input: PhysicalPlan;
  readonly from: Slot;
  readonly edge: Slot;
  readonly to: Arrival;
  /** Bound edges that this one may not be. */
  readonly differentFrom: readonly Slot[];
  /** Bound nodes that the far node may not be. */
  readonly otherThan: readonly Slot[];
  readonly neighbourTests: readonly NeighbourTest[];
  readonly shortcuts: readonly Shortcut[];
  /** The same node is expected to be `from` many times, and its edges cannot change meanwhile. */
  readonly revisits: boolean;
  /** If set, the hops are not listed: one row gives their number, unless there are none. */
  readonly countSlot?: Slot;
}

export const EXPAND: OperatorDefinition<Expand> = {
  map: (expand, map) => ({
    ...expand,
    input: map.plan(expand.input),
    shortcuts: expand.shortcuts.map((shortcut) => ({ ...shortcut, access: mapAccess(shortcut.access, map) })),
  }),
  children: inputOnly,
  sets: ({ to, edge, countSlot }) => [...slotsSetBy(to), ...present(edge, countSlot)],
  reads: ({ from, to, differentFrom, otherThan, neighbourTests }) => [
    from,
    ...slotsCheckedBy(to),
    ...differentFrom,
    ...otherThan,
    ...neighbourTests.map(({ node }) => node),
  ],
  volatile: false,
  describe(expand, printer) {
    const { from, edge, to, countSlot } = expand;
    const verb = countSlot !== undefined ? "Count edges" : to.bound ? "Expand into" : "Expand";
    return [
      `${verb} (${printer.slot(from)})${printer.edge(edge, expand)}${printer.node(to)}`,
      ...expand.otherThan.map((node) => `other than ${printer.slot(node)}`),
      ...expand.neighbourTests.map(
        (test) =>
          `${ROLE_WORDS[test.role]} (${printer.slot(test.node)})${printer.edge(null, test)}(${printer.slot(to.slot)})`,
      ),
    ].join(", ");
  },
};

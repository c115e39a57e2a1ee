import type { Deferral, Expr, Slot } from "../expression.ts";
import { type EdgeChoice, type PathOperator, type Restriction, slotsCheckedBy, slotsSetBy } from "../hop.ts";
import { inputOnly, mapOptional, type OperatorDefinition, present, slotOf } from "./definition.ts";

/** The body of a quantifier that is a single edge. `condition` and `cost` may read the three kinds of slot. */
export interface RepeatedHop extends EdgeChoice {
  readonly near: readonly Slot[];
  readonly edge: Slot;
  readonly far: readonly Slot[];
  readonly condition: Expr | null;
  readonly cost: Expr | null;
}

export interface HopList {
  readonly slot: Slot;
  readonly of: "near" | "edge" | "far";
}

/** A quantified edge. `reach` gives each end once, and no path. */
export interface Traverse extends PathOperator {
  readonly kind: "traverse";
  readonly strategy: "enumerate" | "reach" | "anyShortest" | "allShortest" | "anyCheapest";
  readonly hop: RepeatedHop;
  readonly min: number;
  readonly max: number;
  readonly restriction: Restriction;
  readonly lists: readonly HopList[];
  /** As for `Expand`; with `enumerate`, or with `reach` to an unbound end. */
  readonly countSlot?: Slot;
  /** The reader may want only the first few ends of a reach. */
  readonly stopsEarly: boolean;
  /** So what one search has learnt holds for the next. */
  readonly graphIsFixed: boolean;
  /**
   * Set if a reach starts from all of its input's rows at once. Nothing later may read their slots. `deferrals` are
   * where those rows keep their errors.
   */
  readonly merged: { readonly deferrals: readonly Deferral[] } | null;
}

const STRATEGY_NAMES: Record<Traverse["strategy"], string> = {
  enumerate: "Paths",
  reach: "Reach",
  anyShortest: "Shortest path",
  allShortest: "All shortest paths",
  anyCheapest: "Cheapest path",
};

export const TRAVERSE: OperatorDefinition<Traverse> = {
  map: (traverse, map) => ({
    ...traverse,
    input: map.plan(traverse.input),
    endTest: mapOptional(traverse.endTest, map),
    hop: {
      ...traverse.hop,
      condition: mapOptional(traverse.hop.condition, map),
      cost: mapOptional(traverse.hop.cost, map),
    },
  }),
  children: inputOnly,
  sets: ({ to, hop, lists, pathSlot, countSlot }) => [
    ...slotsSetBy(to),
    ...hop.near,
    ...hop.far,
    ...lists.map(slotOf),
    ...present(hop.edge, pathSlot, countSlot),
  ],
  reads: ({ from, to }) => [from, ...slotsCheckedBy(to)],
  volatile: false,
  describe({ strategy, countSlot, from, hop, min, max, to, merged }, printer) {
    const name = STRATEGY_NAMES[strategy];
    const verb = countSlot === undefined ? name : `Count ${name.toLowerCase()}`;
    const hops = `${printer.edge(hop.edge, hop)}{${min},${Number.isFinite(max) ? max : ""}}`;
    const where = hop.condition === null ? "" : ` where ${printer.expr(hop.condition)}`;
    return `${verb} ${merged === null ? "" : "from every "}(${printer.slot(from)})${hops}${printer.node(to)}${where}`;
  },
};

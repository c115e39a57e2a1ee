import type { Place } from "../../common/errors.ts";
import type { ResolvedAggregate, ResolvedWindow } from "../../functions/callable.ts";
import type { Expr, Slot } from "../expression.ts";
import type { Plan } from "../plan.ts";
import { inputOnly, mapAll, none, type OperatorDefinition, type PartMapper, slotOf } from "./definition.ts";
import { mapSortKeys, type SortKey } from "./sort.ts";

export type FrameBound =
  | { readonly kind: "unboundedPreceding" | "currentRow" | "unboundedFollowing" }
  | { readonly kind: "preceding" | "following"; readonly offset: Expr };

export interface WindowCall {
  readonly slot: Slot;
  readonly callee: ResolvedAggregate | ResolvedWindow;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  readonly ignoreNulls: boolean;
  readonly safe?: boolean;
  readonly frame: { readonly unit: "rows" | "range"; readonly start: FrameBound; readonly end: FrameBound };
  readonly place?: Place;
}

export interface Window<Input extends Plan> {
  readonly kind: "window";
  readonly input: Input;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly calls: readonly WindowCall[];
}

export const WINDOW: OperatorDefinition<Window<Plan>> = {
  map: (window, map) => ({
    ...window,
    input: map.plan(window.input),
    calls: window.calls.map((call) => mapWindowCall(call, map)),
    partitionBy: mapAll(window.partitionBy, map),
    orderBy: mapSortKeys(window.orderBy, map),
  }),
  children: inputOnly,
  sets: ({ calls }) => calls.map(slotOf),
  reads: none,
  volatile: false,
  describe: ({ calls }) => `Window ${calls.map((call) => call.callee.name).join(", ")}`,
};

function mapWindowCall(call: WindowCall, map: PartMapper): WindowCall {
  const mapBound = (bound: FrameBound): FrameBound =>
    "offset" in bound ? { ...bound, offset: map.expr(bound.offset) } : bound;
  const frame = { ...call.frame, start: mapBound(call.frame.start), end: mapBound(call.frame.end) };
  return { ...call, args: mapAll(call.args, map), frame };
}

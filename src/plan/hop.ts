import type { Expr, LabelExpr, Slot } from "./expression.ts";
import type { Direction } from "./pattern.ts";
import type { PhysicalPlan } from "./plan.ts";

/** A node that an operator arrives at: it sets the slot, or if `bound` keeps only the rows that agree with it. */
export interface Arrival {
  readonly slot: Slot;
  readonly bound: boolean;
  readonly label: LabelExpr | null;
}

export interface EdgeChoice {
  readonly direction: Direction;
  readonly label: LabelExpr | null;
}

/** What a path may not repeat. A `simple` path may end where it began. */
export interface Restriction {
  readonly edges: boolean;
  readonly nodes: "free" | "simple" | "acyclic";
}

/** The slots that these arrivals set. */
export function slotsSetBy(...arrivals: Arrival[]): Slot[] {
  return arrivals.filter(({ bound }) => !bound).map(({ slot }) => slot);
}

/** The slots that these arrivals compare with. */
export function slotsCheckedBy(...arrivals: Arrival[]): Slot[] {
  return arrivals.filter(({ bound }) => bound).map(({ slot }) => slot);
}

/** What the operators that follow a whole path have in common. */
export interface PathOperator {
  readonly input: PhysicalPlan;
  readonly from: Slot;
  readonly to: Arrival;
  /** The walk runs against the pattern as written, so its path and lists are turned round. */
  readonly reversed: boolean;
  readonly pathSlot: Slot | null;
  /** Rules out ends before their paths are built. The conditions in it are checked again later. */
  readonly endTest: Expr | null;
}

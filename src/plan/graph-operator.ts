import type { ElementKind } from "../values/value.ts";
import type { Expr, LabelExpr, Slot } from "./expression.ts";
import type { Plan } from "./operator.ts";
import type { PathProgram } from "./path-program.ts";
import type { Direction, Selector } from "./pattern.ts";

/** What the planner turns a `match` into. Each runs once per input row, and leaves bare ids in its slots. */
export type GraphOperator = Scan | Endpoints | Expand | Traverse | Search | Factor;

export interface RangeBound {
  readonly value: Expr;
  readonly inclusive: boolean;
}

/** One value, or with `many` an array of them. */
export interface Probe {
  readonly value: Expr;
  readonly many: boolean;
}

export interface IndexAccess {
  readonly kind: "index";
  readonly name: string;
  readonly label: string;
  readonly properties: readonly string[];
  readonly equal: readonly Probe[];
  readonly lower?: RangeBound;
  readonly upper?: RangeBound;
  /** A STRING that the next property starts with. A LIKE pattern counts up to its first wildcard. */
  readonly prefix?: { readonly value: Expr; readonly like: boolean };
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** How a scan finds its candidates. It may find too many: the conditions that it serves are still checked. */
export type Access =
  | { readonly kind: "all" }
  | { readonly kind: "id"; readonly probe: Probe }
  | { readonly kind: "lookup"; readonly label: string | null; readonly property: string; readonly probe: Probe }
  | IndexAccess;

export interface Scan {
  readonly kind: "scan";
  readonly input: Plan;
  readonly element: ElementKind;
  readonly slot: Slot;
  readonly label: LabelExpr | null;
  readonly access: Access;
}

/** A node that an operator arrives at: it sets the slot, or if `bound` keeps only the rows that agree with it. */
export interface Arrival {
  readonly slot: Slot;
  readonly bound: boolean;
  readonly label: LabelExpr | null;
}

/** The two ends of a bound edge. `direction` is as seen from `left`. */
export interface Endpoints {
  readonly kind: "endpoints";
  readonly input: Plan;
  readonly edge: Slot;
  readonly direction: Direction;
  readonly left: Arrival;
  readonly right: Arrival;
}

export interface EdgeChoice {
  readonly direction: Direction;
  readonly label: LabelExpr | null;
}

/** One hop. */
export interface Expand extends EdgeChoice {
  readonly kind: "expand";
  readonly input: Plan;
  readonly from: Slot;
  readonly edge: Slot;
  readonly to: Arrival;
  /** Bound edges that this one may not be. */
  readonly differentFrom: readonly Slot[];
  /** If set, the hops are not listed: one row gives their number, unless there are none. */
  readonly countSlot?: Slot;
}

/** What a path may not repeat. A `simple` path may end where it began. */
export interface Restriction {
  readonly edges: boolean;
  readonly nodes: "free" | "simple" | "acyclic";
}

/** The body of a quantifier that is a single edge. `condition` may read the three kinds of slot. */
export interface RepeatedHop extends EdgeChoice {
  readonly near: readonly Slot[];
  readonly edge: Slot;
  readonly far: readonly Slot[];
  readonly condition: Expr | null;
}

export interface HopList {
  readonly slot: Slot;
  readonly of: "near" | "edge" | "far";
}

interface PathOperator {
  readonly input: Plan;
  readonly from: Slot;
  readonly to: Arrival;
  /** The walk runs against the pattern as written, so its path and lists are turned round. */
  readonly reversed: boolean;
  readonly pathSlot: Slot | null;
}

/** A quantified edge. `reach` gives each end once, and no path. */
export interface Traverse extends PathOperator {
  readonly kind: "traverse";
  readonly strategy: "enumerate" | "reach" | "anyShortest" | "allShortest";
  readonly hop: RepeatedHop;
  readonly min: number;
  readonly max: number;
  readonly restriction: Restriction;
  readonly lists: readonly HopList[];
  /** As for `Expand`; with `enumerate`, or with `reach` to an unbound end. */
  readonly countSlot?: Slot;
}

/** Any other path pattern, run as an automaton. */
export interface Search extends PathOperator {
  readonly kind: "search";
  readonly program: PathProgram;
  readonly selector: Selector | null;
}

/** A branch of a pattern whose matches nobody reads. Rows for which `body` gives nothing are dropped. */
export interface Factor {
  readonly kind: "factor";
  readonly input: Plan;
  readonly body: Plan;
  /** Gets the number of matches: the sum over `body`'s rows of the product of `weights`. Null asks only for one. */
  readonly countSlot: Slot | null;
  readonly weights: readonly Slot[];
  /** No match counts as one, as under OPTIONAL. */
  readonly optional: boolean;
  /** A node that alone decides the result, which is then worked out once for each. */
  readonly anchor: Slot | null;
}

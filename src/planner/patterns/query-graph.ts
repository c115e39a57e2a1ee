import type { Expr, LabelExpr, Slot } from "../../plan/expression.ts";
import type { EdgeChoice, Restriction } from "../../plan/hop.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { PatternPart, Selector } from "../../plan/pattern.ts";

/** Patterns as a small graph of their own, which leaves the planner free to start anywhere and walk either way. */
export interface QueryGraph {
  /** Each with the label that it must have. Those already bound have theirs among the conditions. */
  readonly nodes: ReadonlyMap<Slot, LabelExpr | null>;
  readonly links: readonly Link[];
  readonly conditions: readonly Expr[];
  /** The position of each condition that the query spells out. The others are implied by the pattern's shape. */
  readonly writtenOrder: ReadonlyMap<Expr, number>;
  /** Path variables, and second names for a node. */
  readonly derived: readonly Assignment[];
  /** Every slot that matching will set. Any other is bound already. */
  readonly unbound: ReadonlySet<Slot>;
}

export type Link = EdgeLink | PathLink;

export interface EdgeLink extends EdgeChoice {
  readonly kind: "edge";
  readonly left: Slot;
  readonly right: Slot;
  readonly edge: Slot;
}

/** A segment of a pattern that is matched as a whole: a quantified group, a union, or a path under a selector. */
export interface PathLink {
  readonly kind: "path";
  readonly left: Slot;
  readonly right: Slot;
  readonly part: PatternPart;
  readonly selector: Selector | null;
  readonly restriction: Restriction;
  readonly pathSlot: Slot;
  /** The slots that must be bound before it can run. */
  readonly requires: ReadonlySet<Slot>;
  /** The slots inside it, its path's too. */
  readonly defines: readonly Slot[];
}

export function linkSlots(link: Link): Slot[] {
  const inner = link.kind === "edge" ? [link.edge] : [...link.requires, ...link.defines];
  return [link.left, link.right, ...inner];
}

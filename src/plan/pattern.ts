import type { Expr, LabelExpr, Slot } from "./expression.ts";

/** What one MATCH asks for. It says nothing of the order in which to look. */
export interface GraphPattern {
  readonly paths: readonly PathPattern[];
  /** Applies after the selectors. */
  readonly where: Expr | null;
  /** No edge may be bound twice anywhere in the pattern. */
  readonly differentEdges: boolean;
  /** The element slots that earlier statements or outer queries bind. All others are defined here. */
  readonly imported: readonly Slot[];
}

export interface PathPattern {
  readonly selector: Selector | null;
  /** Never quantified. It carries the path's variable and mode. */
  readonly body: GroupPart;
}

/** Picks among the paths that share their first and last node. ANY k ranks by length; ALL SHORTEST is one group. */
export interface Selector {
  readonly by: "length" | "cost";
  /** Whether `count` is of ranks, each with all of its paths. */
  readonly groups: boolean;
  readonly count: number;
}

export type PathMode = "WALK" | "TRAIL" | "SIMPLE" | "ACYCLIC";
export type Direction = "out" | "in" | "both";

/** Parts stand as written: two nodes in a row are the same node, and an edge needs no node beside it. */
export type PatternPart = NodePart | EdgePart | GroupPart | UnionPart;

/** Anonymous elements have slots too. A repeated variable repeats its slot. Property maps are part of `where`. */
export interface NodePart {
  readonly kind: "node";
  readonly slot: Slot;
  readonly label: LabelExpr | null;
  readonly where: Expr | null;
}

export interface EdgePart {
  readonly kind: "edge";
  readonly slot: Slot;
  readonly direction: Direction;
  readonly label: LabelExpr | null;
  readonly where: Expr | null;
  readonly cost: Expr | null;
}

/** A parenthesized pattern, or a quantified edge. `mode`, `where` and `pathSlot` apply to each repetition. */
export interface GroupPart {
  readonly kind: "group";
  readonly parts: readonly PatternPart[];
  readonly mode: PathMode;
  readonly where: Expr | null;
  readonly pathSlot: Slot | null;
  readonly quantifier: Quantifier | null;
}

export interface Quantifier {
  readonly min: number;
  /** May be Infinity. */
  readonly max: number;
  /**
   * Group variables: after the last repetition, `list` holds what `item` was in each. `?` has none, and leaves the
   * slots inside it NULL when it is skipped.
   */
  readonly lists: readonly GroupVariable[];
}

export interface GroupVariable {
  readonly item: Slot;
  readonly list: Slot;
}

/** `a | b`, which drops matches that repeat, or `a |+| b`. Slots that the branch taken lacks are NULL. */
export interface UnionPart {
  readonly kind: "union";
  readonly branches: readonly GroupPart[];
  readonly distinct: boolean;
}

export function opposite(direction: Direction): Direction {
  if (direction === "both") return direction;
  return direction === "out" ? "in" : "out";
}

/** Every element, list and path slot in a part of a pattern. */
export function patternSlots(part: PatternPart): Slot[] {
  if (part.kind === "union") return part.branches.flatMap(patternSlots);
  if (part.kind !== "group") return [part.slot];
  const lists = part.quantifier?.lists.map((variable) => variable.list) ?? [];
  return [...part.parts.flatMap(patternSlots), ...lists, ...(part.pathSlot === null ? [] : [part.pathSlot])];
}

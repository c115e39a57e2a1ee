import type { Definition, Expression, Name, Placed } from "./expression.ts";

export type LabelExpression = Placed &
  (
    | { readonly kind: "label"; readonly name: string }
    /** `$(value)`, `$all(value)` or `$any(value)`, of a name or a list of names. */
    | { readonly kind: "dynamicLabel"; readonly value: Expression; readonly needs: "all" | "any" }
    | { readonly kind: "anyLabel" }
    | { readonly kind: "notLabel"; readonly operand: LabelExpression }
    | { readonly kind: "allLabels" | "someLabel"; readonly operands: readonly LabelExpression[] }
  );

export type PathModeName = "WALK" | "TRAIL" | "SIMPLE" | "ACYCLIC";

export interface GraphPatternSyntax extends Placed {
  readonly mode: "differentEdges" | "repeatableElements" | null;
  readonly paths: readonly PathSyntax[];
  readonly where: Expression | null;
}

/** A whole path, or one in parentheses. Only a whole one has a selector, and only one in parentheses a `where`. */
export interface PathSyntax extends Placed {
  readonly kind: "path";
  readonly variable: Name | null;
  readonly selector: SelectorSyntax | null;
  readonly mode: PathModeName | null;
  readonly parts: readonly PartSyntax[];
  readonly where: Expression | null;
}

/** A null count is 1. ALL is no selector, and ALL SHORTEST is one of `shortestGroups`. */
export interface SelectorSyntax extends Placed {
  readonly pick: "any" | "shortest" | "shortestGroups" | "cheapest" | "cheapestGroups";
  readonly count: Expression | null;
  /** Set for `shortestPath(…)`, which picks among the paths that pass the MATCH's WHERE. */
  readonly followsWhere?: boolean;
}

export type PartSyntax = NodeSyntax | EdgeSyntax | PathSyntax | QuantifiedSyntax | UnionSyntax;

export interface ElementSyntax extends Placed {
  readonly variable: Name | null;
  readonly label: LabelExpression | null;
  readonly properties: readonly Definition[] | null;
  /** `(n $properties)`. */
  readonly propertyParameter?: Expression;
  readonly where: Expression | null;
  readonly cost: Expression | null;
}

export interface NodeSyntax extends ElementSyntax {
  readonly kind: "node";
}

/** Stored edges are all directed: `<~` is `in`, `~>` is `out`, and a bare `~` is `undirected` and matches nothing. */
export interface EdgeSyntax extends ElementSyntax {
  readonly kind: "edge";
  readonly direction: "out" | "in" | "both" | "undirected";
}

/** A null `min` is 0, and a null `max` is unbounded. `optional` is `?`. */
export interface QuantifiedSyntax extends Placed {
  readonly kind: "quantified";
  readonly part: NodeSyntax | EdgeSyntax | PathSyntax;
  readonly min: Expression | null;
  readonly max: Expression | null;
  readonly optional: boolean;
  /** Set for `-[e*1..3]->`, whose range may be empty, and whose variable may be a list that is already defined. */
  readonly isHopRange?: boolean;
}

export interface UnionSyntax extends Placed {
  readonly kind: "union";
  readonly branches: readonly (readonly PartSyntax[])[];
  /** `|` rather than `|+|`. */
  readonly distinct: boolean;
}

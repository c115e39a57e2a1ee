import type { Definition, Expression, Name, OrderItem, Placed, ProcedureCallSyntax } from "./expression.ts";
import type { GraphPatternSyntax, LabelExpression, PathSyntax } from "./pattern.ts";
import type { Projection, SampleClause, SetOperator } from "./select.ts";
import type { IndexKind } from "./statement.ts";

/** Blocks joined by NEXT. `USE` and `GRAPH` clauses are only named here, in `graphs`. */
export interface GqlQuery extends Placed {
  readonly kind: "gqlQuery";
  readonly graphs: readonly Name[];
  readonly blocks: readonly CompositeQuery[];
}

export interface CompositeQuery {
  readonly first: LinearQuery;
  readonly rest: readonly { readonly operator: SetOperator; readonly query: LinearQuery }[];
}

export interface LinearQuery extends Placed {
  readonly statements: readonly GqlStatement[];
  /**
   * Null when the query just stops, as one that writes may. `COLUMNS (…)` arrives as a RETURN, and `{…}` as its query.
   * A lone CALL or SHOW returns its `variables`, in the order that it yields them.
   */
  readonly result: Projection | GqlQuery | "variables" | "finish" | null;
}

export type GqlStatement = Placed &
  (
    | { readonly kind: "match"; readonly pattern: GraphPatternSyntax; readonly yields: readonly YieldItem[] | null }
    /** `OPTIONAL MATCH`, `OPTIONAL {…}` and `OPTIONAL CALL`. */
    | { readonly kind: "optional"; readonly statements: readonly GqlStatement[] }
    /** `imports` is null when there are no parentheses, and the dialect says what the query sees. */
    | { readonly kind: "callQuery"; readonly imports: readonly Name[] | "all" | null; readonly query: GqlQuery }
    | ({ readonly kind: "callProcedure"; readonly yields: readonly YieldItem[] | null } & ProcedureCallSyntax)
    /** The grammar allows SHOW and ASSERT only at the start of a whole statement. */
    | (Shown & ShowClauses)
    | { readonly kind: "assert"; readonly condition: Expression; readonly message: string | null }
    /** `isWhere` for the WHERE that ends the statement before it. */
    | { readonly kind: "filter"; readonly condition: Expression; readonly isWhere?: boolean }
    | { readonly kind: "letStatement"; readonly definitions: readonly Definition[] }
    | { readonly kind: "for"; readonly variable: Name; readonly list: Expression; readonly position: Position | null }
    /** Only the binder sets `where`, in a dialect whose WITH has one of its own. */
    | { readonly kind: "with"; readonly projection: Projection; readonly where?: Expression }
    /** After NEXT or SHOW. */
    | { readonly kind: "yield"; readonly items: readonly YieldItem[] }
    | { readonly kind: "orderBy"; readonly items: readonly OrderItem[] }
    | { readonly kind: "limit" | "offset"; readonly count: Expression }
    | { readonly kind: "sample"; readonly sample: SampleClause }
    | WriteStatement
  );

export type GqlStatementOf<Kind extends GqlStatement["kind"]> = GqlStatement & { readonly kind: Kind };

/** What a SHOW lists. Null is any. */
export type Shown =
  | { readonly kind: "showProcedures" }
  | { readonly kind: "showIndexes"; readonly method: IndexKind | null }
  | {
      readonly kind: "showConstraints";
      readonly element: "node" | "edge" | null;
      readonly rule: "unique" | "notNull" | "key" | "type" | null;
    };

/** What follows a SHOW decides its columns. Those clauses also come after it, as statements of their own. */
interface ShowClauses {
  readonly yields: readonly YieldItem[] | null;
  readonly standsAlone: boolean;
}

export interface YieldItem {
  readonly name: Name;
  readonly alias: Name | null;
}

/** `WITH OFFSET` counts from 0, and `WITH ORDINALITY` from 1. */
export interface Position {
  readonly from: 0 | 1;
  readonly name: Name;
}

export type WriteStatement =
  | { readonly kind: "insert"; readonly paths: readonly PathSyntax[] }
  /** REMOVE too: `REMOVE n.a` arrives as setting it to NULL. */
  | { readonly kind: "set"; readonly changes: readonly Change[] }
  | { readonly kind: "delete"; readonly detach: boolean; readonly targets: readonly Expression[] }
  | {
      readonly kind: "merge";
      readonly path: PathSyntax;
      readonly onCreate: readonly Change[];
      readonly onMatch: readonly Change[];
    };

export type Change = { readonly element: Expression } & (
  | { readonly kind: "setProperty"; readonly property: Name; readonly value: Expression }
  /** `n = {…}` replaces the properties, and `n += {…}` adds to them, as `n[key] = value` does. */
  | { readonly kind: "setProperties"; readonly replace: boolean; readonly value: Expression }
  | { readonly kind: "addLabels" | "removeLabels"; readonly labels: readonly LabelExpression[] }
);

import type { Dialect } from "../../common/dialect.ts";
import type { Definition, Name, Placed, TypeName } from "./expression.ts";
import type { GqlQuery } from "./gql.ts";
import type { SqlQuery } from "./select.ts";

export type Statement = GqlQuery | SqlQuery | SchemaStatement | (GraphCommand & Placed);

export type GraphCommand =
  | { readonly kind: "createGraph"; readonly name: string; readonly ifNotExists: boolean }
  | { readonly kind: "dropGraph"; readonly name: string; readonly ifExists: boolean };

export type SchemaStatement = Placed &
  (
    | ({
        readonly kind: "createIndex";
        readonly method: IndexKind;
        readonly options: readonly Definition[];
      } & SchemaTarget)
    /** `CREATE UNIQUE INDEX` too. */
    | ({ readonly kind: "createConstraint"; readonly rule: ConstraintRule } & SchemaTarget)
    /** A null method is any. */
    | { readonly kind: "dropIndex"; readonly method: IndexKind | null; readonly name: Name; readonly ifExists: boolean }
    | { readonly kind: "dropConstraint"; readonly name: Name; readonly ifExists: boolean }
  );

export type IndexKind = "btree" | "vector" | "text";

/** A list is the alternatives of `IS :: A | B`. */
export type ConstraintRule = "unique" | "notNull" | "key" | readonly AllowedTypeSyntax[];

export interface AllowedTypeSyntax {
  readonly type: TypeName;
  /** For `LIST<… NOT NULL>`. */
  readonly refusesNullItems: boolean;
}

export interface SchemaTarget {
  readonly name: Name | null;
  readonly ifNotExists: boolean;
  /** Null for `ON Label (…)`, which leaves it to the label. */
  readonly element: "node" | "edge" | null;
  readonly label: Name;
  /** The B of `(n:A|B)`. */
  readonly otherLabels: readonly Name[];
  readonly properties: readonly Name[];
}

/** A statement, and what routing needs to know of it. */
export interface ParsedQuery {
  readonly statement: Statement;
  readonly dialect: Dialect;
  readonly explain: "explain" | "profile" | null;
  /** Named in the query itself. */
  readonly graphName: string | null;
  readonly readsGraph: boolean;
  /** Whether the statement holds a write, as effects.ts decides. It shapes the plan, under EXPLAIN too. */
  readonly hasWrites: boolean;
  /** Whether running it changes anything: `hasWrites`, unless EXPLAIN keeps it from running. */
  readonly writes: boolean;
  readonly graphCommand: GraphCommand | null;
  readonly parameterNames: readonly string[];
  /** What the text suggests is wrong, should the statement turn out to be invalid. */
  readonly advice?: string;
}

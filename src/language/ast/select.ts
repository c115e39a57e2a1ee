import type {
  Aliased,
  Argument,
  Definition,
  Expression,
  Name,
  OrderItem,
  Placed,
  ProcedureCallSyntax,
  WindowSpecification,
} from "./expression.ts";
import type { GqlQuery } from "./gql.ts";

/** What SELECT, RETURN and WITH share. A SELECT's ORDER BY and LIMIT are on its `SqlQuery` instead. */
export interface Projection extends Placed {
  readonly distinct: boolean;
  readonly items: readonly ProjectionItem[];
  readonly groupBy: GroupBy | null;
  readonly having: Expression | null;
  readonly orderBy: readonly OrderItem[];
  readonly limit: Expression | null;
  readonly offset: Expression | null;
}

export type ProjectionItem = Placed &
  /** `text` is the value's own, and empty if there is an alias. */
  (
    | ({ readonly kind: "item"; readonly text: string } & Aliased)
    /** `*`, or with an operand `operand.*`. */
    | {
        readonly kind: "star";
        readonly operand: Expression | null;
        readonly except: readonly Name[];
        readonly replace: readonly Aliased[];
      }
  );

export type GroupBy = Placed &
  ({ readonly kind: "groupAll" } | { readonly kind: "groupItems"; readonly items: readonly GroupItem[] });

/** Inside ROLLUP, CUBE and GROUPING SETS, `(a, b)` is a `keys` of two. Outside, it is one key that is a tuple. */
export type GroupItem = Placed &
  (
    | { readonly kind: "keys"; readonly keys: readonly Expression[]; readonly alias: Name | null }
    | { readonly kind: "rollup" | "cube" | "groupingSets"; readonly items: readonly GroupItem[] }
  );

export interface SqlQuery extends Placed {
  readonly kind: "sqlQuery";
  readonly with: { readonly recursive: boolean; readonly tables: readonly CommonTable[] } | null;
  /** A `SqlQuery` here was in parentheses. */
  readonly body: QueryTerm | SetChain;
  readonly orderBy: readonly OrderItem[];
  readonly limit: Expression | null;
  readonly offset: Expression | null;
}

export type QueryTerm = Select | SqlQuery;

export interface CommonTable {
  readonly name: Name;
  readonly query: SqlQuery;
  /** `WITH DEPTH [AS name] [BETWEEN min AND max | MAX max]`. A null bound is absent or UNBOUNDED. */
  readonly depth: { readonly name: Name; readonly min: Expression | null; readonly max: Expression | null } | null;
}

export interface SetChain extends Placed {
  readonly kind: "setChain";
  readonly first: QueryTerm;
  readonly rest: readonly { readonly operator: SetOperator; readonly query: QueryTerm }[];
}

export interface SetOperator extends Placed {
  readonly operator: "union" | "intersect" | "except" | "otherwise";
  /** True unless ALL is written. */
  readonly distinct: boolean;
  /** The word before the operator. A bare OUTER is `full`. */
  readonly outer: "inner" | "left" | "full" | null;
  /** BY NAME and STRICT CORRESPONDING are `strict`; CORRESPONDING is `corresponding`. */
  readonly byName: "strict" | "corresponding" | null;
  /** The list after `ON` or `BY`. */
  readonly columns: readonly Name[] | null;
}

export interface Select extends Placed {
  readonly kind: "select";
  /** A name is that of a message type. */
  readonly as: "struct" | "value" | Name | null;
  readonly privacy: PrivacyClause | null;
  readonly projection: Projection;
  readonly from: FromItem | null;
  readonly where: Expression | null;
  readonly qualify: Expression | null;
  readonly windows: readonly { readonly name: Name; readonly window: WindowSpecification }[];
}

export interface PrivacyClause extends Placed {
  readonly method: "ANONYMIZATION" | "DIFFERENTIAL_PRIVACY" | "AGGREGATION_THRESHOLD";
  readonly options: readonly Definition[];
}

export type FromItem = Placed &
  /** A table, a common table, or a path to an array. `path` is a `name`, or dots and subscripts on one. */
  (
    | {
        readonly kind: "tablePath";
        readonly path: Expression;
        readonly alias: Name | null;
        readonly offset: Name | null;
      }
    | ({ readonly kind: "tableFunction"; readonly alias: Name | null } & ProcedureCallSyntax)
    | { readonly kind: "unnest"; readonly array: Expression; readonly alias: Name | null; readonly offset: Name | null }
    /** UNNEST of several arrays, or of one with its alias inside the parentheses. */
    | {
        readonly kind: "zippedUnnest";
        readonly args: readonly Argument[];
        readonly alias: Name | null;
        readonly offset: Name | null;
      }
    | { readonly kind: "aliasedJoin"; readonly input: FromItem; readonly alias: Name }
    | {
        readonly kind: "derivedTable";
        readonly query: SqlQuery;
        readonly lateral: boolean;
        readonly alias: Name | null;
      }
    | { readonly kind: "graphTable"; readonly query: GqlQuery; readonly alias: Name | null }
    | JoinItem
    | { readonly kind: "sampled"; readonly input: FromItem; readonly sample: SampleClause }
    | PivotItem
    | UnpivotItem
  );

export type FromItemOf<Kind extends FromItem["kind"]> = FromItem & { readonly kind: Kind };

/** `A JOIN B JOIN C ON x ON y` arrives already nested, and the rules on commas and parentheses are already checked. */
export interface JoinItem {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full" | "cross" | "comma";
  readonly left: FromItem;
  readonly right: FromItem;
  readonly on: Expression | null;
  readonly using: readonly Name[] | null;
}

export interface PivotItem {
  readonly kind: "pivot";
  readonly input: FromItem;
  readonly aggregates: readonly Aliased[];
  readonly key: Expression;
  readonly values: readonly Aliased[];
  readonly alias: Name | null;
}

export interface QualifiedName extends Name {
  readonly table: Name | null;
}

export interface UnpivotItem {
  readonly kind: "unpivot";
  readonly input: FromItem;
  readonly includeNulls: boolean;
  readonly valueColumns: readonly QualifiedName[];
  readonly nameColumn: Name;
  /** `label` is a string or integer literal. */
  readonly groups: readonly { readonly columns: readonly QualifiedName[]; readonly label: Expression | null }[];
  readonly alias: Name | null;
}

export interface SampleClause extends Placed {
  /** In upper case. */
  readonly method: string;
  readonly size: Expression;
  readonly unit: "percent" | "rows";
  readonly partitionBy: readonly Expression[];
  readonly seed: Expression | null;
  readonly weight: Name | null;
}

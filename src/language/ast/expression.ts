import type { Place } from "../../common/errors.ts";
import type { GqlQuery } from "./gql.ts";
import type { LabelExpression } from "./pattern.ts";
import type { SqlQuery } from "./select.ts";

export interface Placed {
  readonly place: Place;
}

export interface Name extends Placed {
  readonly text: string;
}

/** A message's field, or with `isExtension` the full name of an extension, which is written in parentheses. */
export interface FieldName extends Name {
  readonly isExtension?: boolean;
}

/** A type as written. `name` is in upper case, and may be several words, such as `ZONED DATETIME`. */
export type TypeName = Placed &
  (
    | {
        readonly kind: "namedType";
        readonly name: string;
        /** In its own case, as a message's name must be. */
        readonly written: string;
        readonly parameters: readonly number[];
      }
    /** `ARRAY<T>` or `LIST<T>`; null for a bare `ARRAY` or `LIST`. */
    | { readonly kind: "arrayType"; readonly element: TypeName | null }
    | { readonly kind: "structType"; readonly fields: readonly { readonly name: string; readonly type: TypeName }[] }
  );

export type ComparisonSymbol = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** `^` is bitwise XOR. ISO's `^` is written `POWER`. */
export type BinarySymbol = "+" | "-" | "*" | "/" | "%" | "||" | "&" | "|" | "^" | "<<" | ">>" | "POWER" | "XOR";

/** Parentheses leave no node. Every negated predicate, such as `NOT IN` or `IS NOT NULL`, is a `not` around it. */
export type Expression = Placed &
  (
    | { readonly kind: "literal"; readonly value: null | boolean | string | Uint8Array }
    /** Not checked for range. A minus sign right before it is part of it. */
    | { readonly kind: "integer"; readonly value: bigint }
    | { readonly kind: "float"; readonly text: string }
    /** `DATE '2020-01-01'`, `JSON '1'`, `DURATION 'P1D'`. */
    | { readonly kind: "typedLiteral"; readonly type: TypeName; readonly text: string }
    /** `INTERVAL value part [TO toPart]`, with the parts in upper case. */
    | { readonly kind: "interval"; readonly value: Expression; readonly part: string; readonly toPart: string | null }
    | { readonly kind: "parameter"; readonly name: string }
    /** Also a date part, or `CURRENT_DATE` without parentheses. */
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "dot"; readonly operand: Expression; readonly name: FieldName }
    /** `a[OFFSET(1)]` has a `call` named OFFSET as its index; likewise ORDINAL, SAFE_OFFSET and SAFE_ORDINAL. */
    | { readonly kind: "subscript"; readonly operand: Expression; readonly index: Expression }
    | { readonly kind: "unary"; readonly operator: "-" | "+" | "~"; readonly operand: Expression }
    | {
        readonly kind: "binary";
        readonly operator: BinarySymbol;
        readonly left: Expression;
        readonly right: Expression;
      }
    | {
        readonly kind: "comparison";
        readonly operator: ComparisonSymbol;
        readonly left: Expression;
        readonly right: Expression;
      }
    /** `a < b <= c`, with two links or more. */
    | { readonly kind: "comparisonChain"; readonly first: Expression; readonly links: readonly ComparisonLink[] }
    | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] }
    | { readonly kind: "not"; readonly operand: Expression }
    | { readonly kind: "between"; readonly operand: Expression; readonly low: Expression; readonly high: Expression }
    | { readonly kind: "in"; readonly operand: Expression; readonly source: ValueSource }
    | { readonly kind: "like"; readonly operand: Expression; readonly pattern: Expression }
    /** SOME is `any`. Here `negated` applies to each pattern, so it is no `not` around the whole. */
    | {
        readonly kind: "quantifiedLike";
        readonly quantifier: "any" | "all";
        readonly negated: boolean;
        readonly operand: Expression;
        readonly source: ValueSource;
      }
    | {
        readonly kind: "quantifiedComparison";
        readonly quantifier: "any" | "all";
        readonly operator: ComparisonSymbol;
        readonly operand: Expression;
        readonly source: ValueSource;
      }
    | {
        readonly kind: "is";
        readonly operand: Expression;
        readonly test: "null" | "true" | "false" | "unknown" | "directed";
      }
    | {
        readonly kind: "isDistinctFrom" | "isSourceOf" | "isDestinationOf";
        readonly left: Expression;
        readonly right: Expression;
      }
    | { readonly kind: "isNormalized"; readonly operand: Expression; readonly form: string }
    | { readonly kind: "isTyped"; readonly operand: Expression; readonly type: TypeName; readonly notNull: boolean }
    | { readonly kind: "isLabeled"; readonly operand: Expression; readonly label: LabelExpression }
    /** With an `operand`, each `when` is a condition on `caseOperand`: `WHEN 7, 8` is an `or` of two equalities. */
    | {
        readonly kind: "case";
        readonly operand: Expression | null;
        readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
        readonly otherwise: Expression | null;
      }
    /** The operand of the nearest simple CASE. It is always the left side of its predicate. */
    | { readonly kind: "caseOperand" }
    | {
        readonly kind: "cast";
        readonly safe: boolean;
        readonly operand: Expression;
        readonly type: TypeName;
        readonly format: Expression | null;
        readonly timeZone: Expression | null;
      }
    /** `part` is in upper case, such as `WEEK(MONDAY)`. */
    | {
        readonly kind: "extract";
        readonly part: string;
        readonly operand: Expression;
        readonly timeZone: Expression | null;
      }
    /** `LET a = 1 IN … END` and `WITH(a AS 1, …)`. Each definition sees those before it. */
    | { readonly kind: "let"; readonly definitions: readonly Definition[]; readonly body: Expression }
    | { readonly kind: "array"; readonly elementType: TypeName | null; readonly items: readonly Expression[] }
    /** `STRUCT(…)`, `STRUCT<…>(…)`, or a `tuple` `(a, b)`, whose fields take no implicit names. */
    | {
        readonly kind: "struct";
        readonly type: TypeName | null;
        readonly tuple: boolean;
        readonly fields: readonly Aliased[];
      }
    | { readonly kind: "record"; readonly fields: readonly Definition[] }
    /** `NEW type(…)` or `NEW type {…}`. Braces inside those have no `type`, and take that of their field. */
    | { readonly kind: "message"; readonly type: Name | null; readonly fields: readonly FieldValue[] }
    | {
        readonly kind: "extractField";
        readonly mode: "FIELD" | "RAW" | "HAS" | "ONEOF_CASE";
        readonly field: FieldName;
        readonly operand: Expression;
      }
    | Call
    | SubqueryExpression
  );

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

export interface ComparisonLink extends Placed {
  readonly operator: ComparisonSymbol;
  readonly right: Expression;
}

export interface Definition {
  readonly name: Name;
  readonly value: Expression;
}

/** With no `name`, the value's own names the field. */
export interface FieldValue {
  readonly name: FieldName | null;
  readonly value: Expression;
}

export interface Aliased {
  readonly value: Expression;
  readonly alias: Name | null;
}

/** The right side of IN, ANY and ALL. `array` is `UNNEST(x)`, or ISO's bare list. */
export type ValueSource =
  | { readonly kind: "values"; readonly items: readonly Expression[] }
  | { readonly kind: "array"; readonly array: Expression; readonly unnest: boolean }
  | { readonly kind: "query"; readonly query: SqlQuery | GqlQuery };

/** `count` is `COUNT {…}`. A bare pattern in braces arrives as a query of one MATCH. */
export interface SubqueryExpression {
  readonly kind: "subquery";
  readonly mode: "scalar" | "array" | "exists" | "count";
  /** The variables of a pattern that is itself a condition. All must be defined outside of it. */
  readonly outerVariables?: readonly Name[];
  readonly query: SqlQuery | GqlQuery;
}

/** `TRIM(LEADING c FROM s)` arrives as `LTRIM(s, c)`, and `(s).UPPER()` as `UPPER(s)`. */
export interface Call {
  readonly kind: "call";
  /** In upper case, with any namespace but `SAFE.`. */
  readonly name: string;
  readonly safe: boolean;
  readonly args: readonly Argument[];
  /** `COUNT(*)`. */
  readonly star: boolean;
  readonly distinct: boolean;
  readonly nulls: "ignore" | "respect" | null;
  readonly where: Expression | null;
  readonly having: { readonly keep: "min" | "max"; readonly value: Expression } | null;
  /** `GROUP BY keys [HAVING having]` inside the call, whose arguments then read groups rather than rows. */
  readonly groupBy?: { readonly keys: readonly Expression[]; readonly having: Expression | null };
  /** `CLAMPED BETWEEN low AND high`. */
  readonly clamp?: readonly [low: Expression, high: Expression];
  readonly orderBy: readonly OrderItem[];
  readonly limit: Expression | null;
  readonly over: WindowSpecification | null;
}

export interface Argument {
  /** For `name => value`. */
  readonly name: Name | null;
  readonly value: Expression | Lambda;
  /** For `value AS alias`. */
  readonly alias?: Name;
  /** For `value AS a.b`, which only REPLACE_FIELDS takes. `alias` is then its first part. */
  readonly path?: readonly FieldName[];
}

/** A call of a procedure or a table function. */
export interface ProcedureCallSyntax {
  /** With its dots, as in `db.labels`. */
  readonly name: Name;
  readonly args: readonly { readonly name: Name | null; readonly value: Expression }[];
}

export interface Lambda extends Placed {
  readonly kind: "lambda";
  readonly parameters: readonly Name[];
  readonly body: Expression;
}

export interface OrderItem {
  readonly value: Expression;
  readonly collation: Expression | null;
  readonly descending: boolean;
  readonly nulls: "first" | "last" | null;
}

/** `OVER w` has only a `base`. */
export interface WindowSpecification extends Placed {
  readonly base: Name | null;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly OrderItem[];
  readonly frame: WindowFrame | null;
}

/** A frame with one bound ends at the current row. */
export interface WindowFrame extends Placed {
  readonly unit: "rows" | "range";
  readonly start: WindowBound;
  readonly end: WindowBound;
}

export type WindowBound =
  | { readonly kind: "unboundedPreceding" | "currentRow" | "unboundedFollowing" }
  | { readonly kind: "preceding" | "following"; readonly offset: Expression };

export type Dialect = "googlesql" | "iso";

/** Where the dialects differ before a query runs. Functions and values ask the dialect themselves. */
export interface DialectRules {
  /** The name of the column `p.name`: `name`, or the item's text. */
  readonly columnNames: "lastName" | "text";
  /** Whether one chain may hold different set operators. */
  readonly mixedSetOperators: boolean;
  /** How the columns of a GQL set operation pair up. */
  readonly setColumns: "byName" | "sameNames";
  readonly elementsInResult: boolean;
  /** What a property that the graph has never had gives. */
  readonly unknownProperty: "error" | "warning";
  /** For labels, properties, variables, fields and parameters. */
  readonly ignoresCase: boolean;
  /** Whether a MATCH binds each edge at most once, unless it says otherwise. */
  readonly differentEdges: boolean;
  /** In ascending order. */
  readonly nullsFirst: boolean;
  /** Whether lists, CASE branches and set operations may mix types, which makes them ANY. */
  readonly mixedTypes: boolean;
  /** Whether every type must be groupable or orderable where it is grouped or ordered. */
  readonly checksTypeProperties: boolean;
  /** What a NULL becomes when nothing else gives it a type. */
  readonly untypedNull: "INT64" | "ANY";
}

export const DIALECT_RULES: Readonly<Record<Dialect, DialectRules>> = {
  googlesql: {
    columnNames: "lastName",
    mixedSetOperators: false,
    setColumns: "byName",
    elementsInResult: false,
    unknownProperty: "error",
    ignoresCase: true,
    differentEdges: false,
    nullsFirst: true,
    mixedTypes: false,
    checksTypeProperties: true,
    untypedNull: "INT64",
  },
  iso: {
    columnNames: "text",
    mixedSetOperators: true,
    setColumns: "sameNames",
    elementsInResult: true,
    unknownProperty: "warning",
    ignoresCase: false,
    differentEdges: true,
    nullsFirst: false,
    mixedTypes: true,
    checksTypeProperties: false,
    untypedNull: "ANY",
  },
};

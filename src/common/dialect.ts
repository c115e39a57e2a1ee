export const DIALECTS = ["googlesql", "iso"] as const;

export type Dialect = (typeof DIALECTS)[number];

/** Every way in which the dialects differ. Code asks for a rule, and never compares a dialect with a name. */
export interface DialectRules {
  // Text

  /** Whether `'it''s'` escapes a quote, or `'''…'''` opens a string that may span lines. */
  readonly quotes: "doubled" | "tripled";
  /** Whether a string keeps a regular expression's backslashes, as in `'\d'`, and `@'…'` keeps them all. */
  readonly patternStrings: boolean;
  /** Whether `'a' 'b'` is one literal outside of a SELECT too. */
  readonly joinsAdjacentStrings: boolean;
  /** Whether `1.5M`, `1F` and `1D` are numbers. */
  readonly numberSuffixes: boolean;
  /** Whether `=~` is one token. Otherwise `a=~b` compares with a bitwise NOT. */
  readonly matchOperator: boolean;
  /** What `a ^ b` means. */
  readonly caret: "xor" | "power";
  /** Whether a RETURN may have its LIMIT before its OFFSET. */
  readonly limitBeforeOffset: boolean;
  /** Whether a WITH statement may follow a FOR that has no WITH OFFSET. */
  readonly withAfterFor: boolean;

  // Names

  /** For labels, properties, variables, fields and parameters. */
  readonly ignoresCase: boolean;
  /** The name of the column `p.name`: `name`, or the item's text. */
  readonly columnNames: "lastName" | "text";
  /** What a property that the graph has never had gives. */
  readonly unknownProperty: "error" | "warning";
  /** Whether UNKNOWN is a NULL of type BOOL, where no variable has that name. */
  readonly unknownLiteral: boolean;
  /** Whether `b` may read `a` in `LET a = …, b = …`. */
  readonly letSeesEarlierDefinitions: boolean;
  /** Whether a CALL may return a variable that it was given. */
  readonly callMayReturnImports: boolean;

  // Statements

  /** Whether one chain may hold different set operators. */
  readonly mixedSetOperators: boolean;
  /** How the columns of a GQL set operation pair up. */
  readonly setColumns: "byName" | "sameNames";
  /** Whether a node, an edge or a path may be in the final result. */
  readonly elementsInResult: boolean;
  /** Whether RETURN's GROUP BY and ORDER BY take a column's number. */
  readonly columnNumbersInGql: boolean;
  /** Whether `RETURN *` may have a GROUP BY. */
  readonly groupByAfterStar: boolean;
  /** Whether an aggregate's setting, such as a delimiter, may be a variable. The rows must then agree. */
  readonly variableAggregateSettings: boolean;
  /** In ascending order. */
  readonly nullsFirst: boolean;

  // Patterns

  /** Whether a MATCH binds each edge at most once, unless it says otherwise. */
  readonly differentEdges: boolean;
  /** Whether a path may hold no node when a part of it repeats zero times. */
  readonly nodelessPaths: boolean;
  /** Whether `(n {})` is allowed. */
  readonly emptyPropertyFilter: boolean;
  /** Whether an edge's COST may be 0. */
  readonly zeroCost: boolean;

  // Types

  /** Whether lists, CASE branches and set operations may mix types, which makes them ANY. */
  readonly mixedTypes: boolean;
  /** What `=` gives at run time for values of unrelated types. */
  readonly unrelatedEquality: "error" | "false";
  /** Whether every type must be groupable or orderable where it is grouped or ordered. */
  readonly checksTypeProperties: boolean;
  /** What a NULL becomes when nothing else gives it a type. */
  readonly untypedNull: "INT64" | "ANY";
  /** How the fields of two structs pair up. Those of a record literal always go by name. */
  readonly structFields: "byPosition" | "byName";
  /** Whether an array that is no literal or parameter coerces to another type of array. */
  readonly arraysCoerce: boolean;
  /** Whether CAST takes INT8, INT16 and INT32, and gives an INT64 in that range. */
  readonly narrowIntegers: boolean;
  /** Whether CAST parses a STRING as JSON. */
  readonly castsStringToJson: boolean;

  // Time

  /** Whether a literal may be in ISO 8601's basic format, as `DATE '20200110'` is. */
  readonly basicTemporalLiterals: boolean;
  /** Whether `DATETIME '…'` and `DATETIME('…')` give a TIMESTAMP for text that names a zone. */
  readonly zonedDatetimeIsInstant: boolean;
  /** An INTERVAL as a STRING: `0-0 1 2:0:0`, or `P1DT2H`. */
  readonly intervalText: "sql" | "iso8601";
  /** The type of a DATE plus an INTERVAL. */
  readonly datePlusInterval: "DATETIME" | "DATE";
  /** Whether a TIMESTAMP can move by months. */
  readonly timestampPlusMonths: boolean;
  /** Whether ABS takes an INTERVAL. */
  readonly absOfInterval: boolean;

  // Functions

  /** Which argument of `LOG(a, b)` is the base. */
  readonly logBase: "second" | "first";
  /** Whether `+` joins strings and lists. */
  readonly plusJoins: boolean;
  /** Whether `list[-1]` is the last item. */
  readonly negativeIndexes: boolean;
  /** What `x IN list` gives for a NULL list. */
  readonly inNullList: false | null;
  /** What IS SOURCE OF and IS DESTINATION OF give for a NULL operand. */
  readonly nullEndpointTest: "error" | "null";
  /** Whether CEIL, FLOOR and ROUND of an INT64 give an INT64. */
  readonly roundingKeepsIntegers: boolean;
  /** Whether MOD takes a FLOAT64. */
  readonly floatRemainder: boolean;
  /** Whether `RANGE(1, 3)` is a list of integers. */
  readonly rangeIsList: boolean;
}

export const DIALECT_RULES: Readonly<Record<Dialect, DialectRules>> = {
  googlesql: {
    quotes: "tripled",
    patternStrings: false,
    joinsAdjacentStrings: true,
    numberSuffixes: false,
    matchOperator: false,
    caret: "xor",
    limitBeforeOffset: false,
    withAfterFor: false,

    ignoresCase: true,
    columnNames: "lastName",
    unknownProperty: "error",
    unknownLiteral: false,
    letSeesEarlierDefinitions: false,
    callMayReturnImports: false,

    mixedSetOperators: false,
    setColumns: "byName",
    elementsInResult: false,
    columnNumbersInGql: false,
    groupByAfterStar: true,
    variableAggregateSettings: false,
    nullsFirst: true,

    differentEdges: false,
    nodelessPaths: false,
    emptyPropertyFilter: false,
    zeroCost: false,

    mixedTypes: false,
    unrelatedEquality: "error",
    checksTypeProperties: true,
    untypedNull: "INT64",
    structFields: "byPosition",
    arraysCoerce: false,
    narrowIntegers: false,
    castsStringToJson: false,

    basicTemporalLiterals: false,
    zonedDatetimeIsInstant: false,
    intervalText: "sql",
    datePlusInterval: "DATETIME",
    timestampPlusMonths: false,
    absOfInterval: false,

    logBase: "second",
    plusJoins: false,
    negativeIndexes: false,
    inNullList: false,
    nullEndpointTest: "error",
    roundingKeepsIntegers: false,
    floatRemainder: false,
    rangeIsList: false,
  },
  iso: {
    quotes: "doubled",
    patternStrings: true,
    joinsAdjacentStrings: false,
    numberSuffixes: true,
    matchOperator: true,
    caret: "power",
    limitBeforeOffset: true,
    withAfterFor: true,

    ignoresCase: false,
    columnNames: "text",
    unknownProperty: "warning",
    unknownLiteral: true,
    letSeesEarlierDefinitions: true,
    callMayReturnImports: true,

    mixedSetOperators: true,
    setColumns: "sameNames",
    elementsInResult: true,
    columnNumbersInGql: true,
    groupByAfterStar: false,
    variableAggregateSettings: true,
    nullsFirst: false,

    differentEdges: true,
    nodelessPaths: true,
    emptyPropertyFilter: true,
    zeroCost: true,

    mixedTypes: true,
    unrelatedEquality: "false",
    checksTypeProperties: false,
    untypedNull: "ANY",
    structFields: "byName",
    arraysCoerce: true,
    narrowIntegers: true,
    castsStringToJson: true,

    basicTemporalLiterals: true,
    zonedDatetimeIsInstant: true,
    intervalText: "iso8601",
    datePlusInterval: "DATE",
    timestampPlusMonths: true,
    absOfInterval: true,

    logBase: "first",
    plusJoins: true,
    negativeIndexes: true,
    inNullList: null,
    nullEndpointTest: "null",
    roundingKeepsIntegers: true,
    floatRemainder: true,
    rangeIsList: true,
  },
};

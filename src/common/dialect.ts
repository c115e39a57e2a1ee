export const DIALECTS = ["googlesql", "iso", "cypher"] as const;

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
  /** Whether `--` and `#` start a comment, as `//` does. */
  readonly comments: "sql" | "slashes";
  /** Whose precedence of operators and whose bare edges hold. grammar/cypher.ne has the rules that differ. */
  readonly grammar: "gql" | "cypher";
  /** Whether SELECT, LIKE and the other words of SQL alone are keywords. Otherwise they are names. */
  readonly sqlKeywords: boolean;
  /** The dialect that an error points to, if the query looks like one of its own. */
  readonly fallback: Dialect | null;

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
  /** What a field that a record lacks gives. */
  readonly unknownField: "error" | "null";
  /** The order of the columns of `RETURN *`. */
  readonly starOrder: "bound" | "byName";
  /** Whether a projection's columns need names of their own, and so a WITH's expressions need aliases. */
  readonly distinctColumnNames: boolean;
  /** Which outer variables a `CALL { … }` with no list of them can read. */
  readonly callSees: "everything" | "leadingWith";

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
  /** What the ORDER BY, SKIP, LIMIT and WHERE after a WITH are. As its parts, they also see the variables before it. */
  readonly withClauses: "statements" | "parts";
  /** Whose columns SHOW INDEXES and SHOW CONSTRAINTS give. */
  readonly shownColumns: "gql" | "neo4j";
  /** Whether `WITH *` may list no variable. */
  readonly emptyStar: boolean;
  /** Whether an aggregate must be repeatable, stand in no lambda, and meet only plain keys and listed aggregates. */
  readonly strictAggregates: boolean;
  /** Whether an aggregate of an array variable goes over its items. */
  readonly horizontalAggregates: boolean;
  /** Whether UNWIND takes a value that is no list for a list of one. */
  readonly unwindsScalars: boolean;
  /** Whether a new edge needs exactly one label, and a node that stands alone must be new. */
  readonly strictInserts: boolean;
  /** Whether a property may hold a record, or a list of them. */
  readonly recordProperties: boolean;
  /** What reading the properties or labels of an element that the statement has deleted gives. */
  readonly deletedElements: "readable" | "error";

  // Patterns

  /** Whether a MATCH binds each edge at most once, unless it says otherwise. */
  readonly differentEdges: boolean;
  /** Whether a path may hold no node when a part of it repeats zero times. */
  readonly nodelessPaths: boolean;
  /** Whether `(n {})` is allowed. */
  readonly emptyPropertyFilter: boolean;
  /** Whether an edge's COST may be 0. */
  readonly zeroCost: boolean;
  /** What one edge variable in two places of a pattern does. */
  readonly repeatedEdgeVariable: "joins" | "error";
  /** Whether an element may have both a property filter and a WHERE. */
  readonly filterWithWhere: boolean;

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
  /** What becomes of an INT64 that shares a list, a CASE or a column with a FLOAT64, and of a DATE with a DATETIME. */
  readonly mixedNumbers: "widen" | "keep";
  /** What `<` gives for values that have no order between them. */
  readonly unrelatedOrder: "error" | "null";
  /** How ORDER BY, MIN and MAX rank values of different types. values/order.ts has both orders. */
  readonly sortOrder: "stored" | "cypher";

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
  /** Whether `P1D` equals `PT24H`. Intervals that go by their fields have no order for `<`. */
  readonly intervalEquality: "length" | "fields";
  /** Whether `d.year` and the like read a part of a temporal value. */
  readonly temporalFields: boolean;
  /** Whether a DATE compares with a DATETIME, as its midnight, and a STRING with a temporal value, as its text. */
  readonly comparesAcrossTemporalTypes: boolean;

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
  /** The SUM of no values. */
  readonly emptySum: 0 | null;
  /** Whether functions and operators have the meanings of src/functions/cypher, where `7 / 2` is 3. */
  readonly cypherLibrary: boolean;
}

const GOOGLESQL: DialectRules = {
  quotes: "tripled",
  patternStrings: false,
  joinsAdjacentStrings: true,
  numberSuffixes: false,
  matchOperator: false,
  caret: "xor",
  limitBeforeOffset: false,
  withAfterFor: false,
  comments: "sql",
  grammar: "gql",
  sqlKeywords: true,
  fallback: null,

  ignoresCase: true,
  columnNames: "lastName",
  unknownProperty: "error",
  unknownLiteral: false,
  letSeesEarlierDefinitions: false,
  callMayReturnImports: false,
  unknownField: "error",
  starOrder: "bound",
  distinctColumnNames: false,
  callSees: "everything",

  mixedSetOperators: false,
  setColumns: "byName",
  elementsInResult: false,
  columnNumbersInGql: false,
  groupByAfterStar: true,
  variableAggregateSettings: false,
  nullsFirst: true,
  withClauses: "statements",
  shownColumns: "gql",
  emptyStar: false,
  strictAggregates: false,
  horizontalAggregates: true,
  unwindsScalars: false,
  strictInserts: false,
  recordProperties: true,
  deletedElements: "readable",

  differentEdges: false,
  nodelessPaths: false,
  emptyPropertyFilter: false,
  zeroCost: false,
  repeatedEdgeVariable: "joins",
  filterWithWhere: false,

  mixedTypes: false,
  unrelatedEquality: "error",
  checksTypeProperties: true,
  untypedNull: "INT64",
  structFields: "byPosition",
  arraysCoerce: false,
  narrowIntegers: false,
  castsStringToJson: false,
  mixedNumbers: "widen",
  unrelatedOrder: "error",
  sortOrder: "stored",

  basicTemporalLiterals: false,
  zonedDatetimeIsInstant: false,
  intervalText: "sql",
  datePlusInterval: "DATETIME",
  timestampPlusMonths: false,
  absOfInterval: false,
  intervalEquality: "length",
  temporalFields: false,
  comparesAcrossTemporalTypes: true,

  logBase: "second",
  plusJoins: false,
  negativeIndexes: false,
  inNullList: false,
  nullEndpointTest: "error",
  roundingKeepsIntegers: false,
  floatRemainder: false,
  rangeIsList: false,
  emptySum: null,
  cypherLibrary: false,
};

const ISO: DialectRules = {
  quotes: "doubled",
  patternStrings: true,
  joinsAdjacentStrings: false,
  numberSuffixes: true,
  matchOperator: true,
  caret: "power",
  limitBeforeOffset: true,
  withAfterFor: true,
  comments: "sql",
  grammar: "gql",
  sqlKeywords: true,
  fallback: "cypher",

  ignoresCase: false,
  columnNames: "text",
  unknownProperty: "warning",
  unknownLiteral: true,
  letSeesEarlierDefinitions: true,
  callMayReturnImports: true,
  unknownField: "error",
  starOrder: "bound",
  distinctColumnNames: false,
  callSees: "everything",

  mixedSetOperators: true,
  setColumns: "sameNames",
  elementsInResult: true,
  columnNumbersInGql: true,
  groupByAfterStar: false,
  variableAggregateSettings: true,
  nullsFirst: false,
  withClauses: "statements",
  shownColumns: "gql",
  emptyStar: false,
  strictAggregates: false,
  horizontalAggregates: true,
  unwindsScalars: false,
  strictInserts: false,
  recordProperties: true,
  deletedElements: "readable",

  differentEdges: true,
  nodelessPaths: true,
  emptyPropertyFilter: true,
  zeroCost: true,
  repeatedEdgeVariable: "joins",
  filterWithWhere: false,

  mixedTypes: true,
  unrelatedEquality: "false",
  checksTypeProperties: false,
  untypedNull: "ANY",
  structFields: "byName",
  arraysCoerce: true,
  narrowIntegers: true,
  castsStringToJson: true,
  mixedNumbers: "widen",
  unrelatedOrder: "error",
  sortOrder: "stored",

  basicTemporalLiterals: true,
  zonedDatetimeIsInstant: true,
  intervalText: "iso8601",
  datePlusInterval: "DATE",
  timestampPlusMonths: true,
  absOfInterval: true,
  intervalEquality: "length",
  temporalFields: false,
  comparesAcrossTemporalTypes: true,

  logBase: "first",
  plusJoins: true,
  negativeIndexes: true,
  inNullList: null,
  nullEndpointTest: "null",
  roundingKeepsIntegers: true,
  floatRemainder: true,
  rangeIsList: true,
  emptySum: null,
  cypherLibrary: false,
};

/** ISO GQL grew out of Cypher, so only the differences are listed. */
const CYPHER: DialectRules = {
  ...ISO,

  comments: "slashes",
  grammar: "cypher",
  sqlKeywords: false,
  fallback: null,

  unknownField: "null",
  starOrder: "byName",
  distinctColumnNames: true,
  callSees: "leadingWith",

  mixedSetOperators: false,
  withClauses: "parts",
  shownColumns: "neo4j",
  emptyStar: true,
  strictAggregates: true,
  horizontalAggregates: false,
  unwindsScalars: true,
  strictInserts: true,
  recordProperties: false,
  deletedElements: "error",

  repeatedEdgeVariable: "error",
  filterWithWhere: true,

  mixedNumbers: "keep",
  unrelatedOrder: "null",
  sortOrder: "cypher",

  intervalEquality: "fields",
  temporalFields: true,
  comparesAcrossTemporalTypes: false,

  roundingKeepsIntegers: false,
  emptySum: 0,
  cypherLibrary: true,
};

export const DIALECT_RULES: Readonly<Record<Dialect, DialectRules>> = {
  googlesql: GOOGLESQL,
  iso: ISO,
  cypher: CYPHER,
};

/** Ends the hint of an error that the query may not have in another dialect. */
export function adviceToUse(dialect: Dialect): string {
  return `It looks like ${dialect}: start it with ${dialect.toUpperCase()} or send "dialect": "${dialect}".`;
}

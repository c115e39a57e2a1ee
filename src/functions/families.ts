import { AGGREGATE_FUNCTIONS } from "./aggregate/index.ts";
import { ARRAY_FUNCTIONS } from "./array/index.ts";
import { CAST_FORMAT } from "./cast-format/index.ts";
import { CONDITIONAL_FUNCTIONS } from "./conditional.ts";
import type { FunctionDeclaration } from "./declare.ts";
import { GRAPH_FUNCTIONS } from "./graph.ts";
import { JSON_FUNCTIONS } from "./json/index.ts";
import { MATH_FUNCTIONS } from "./math/index.ts";
import { OPERATORS } from "./operators/index.ts";
import { STRING_FUNCTIONS } from "./string/index.ts";
import { TEMPORAL_FUNCTIONS } from "./temporal/index.ts";

export interface Family {
  readonly title: string;
  readonly functions: readonly FunctionDeclaration[];
}

/** Where families share a name, a bare NULL takes the overload of the earliest. */
export const FAMILIES: readonly Family[] = [
  { title: "Operators", functions: OPERATORS },
  { title: "String", functions: STRING_FUNCTIONS },
  { title: "Mathematical", functions: MATH_FUNCTIONS },
  { title: "Array", functions: ARRAY_FUNCTIONS },
  { title: "Conditional", functions: CONDITIONAL_FUNCTIONS },
  { title: "Aggregate", functions: AGGREGATE_FUNCTIONS },
  { title: "Graph", functions: GRAPH_FUNCTIONS },
  { title: "Date and time", functions: [...TEMPORAL_FUNCTIONS, CAST_FORMAT] },
  { title: "JSON", functions: JSON_FUNCTIONS },
];

/** The manuals' functions of types that this engine lacks. They answer `unsupported`, not "unknown function". */
export const UNSUPPORTED_FUNCTIONS =
  /^(?:(?:LAX_)?(?:U?INT32|UINT64|FLOAT|FLOAT32)(?:_ARRAY)?|ZONED_TIME|PARSE_BIGNUMERIC|COLLATE|RANGE|(?:BIT_CAST|RANGE|ST|S2|PROTO|MAP|ANON)_\w+|(?:FROM|TO)_PROTO|GENERATE_RANGE_ARRAY|NEW_UUID)$/;

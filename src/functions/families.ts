import { AGGREGATE_FUNCTIONS } from "./aggregate/index.ts";
import { ARRAY_FUNCTIONS } from "./array/index.ts";
import { CAST_FORMAT } from "./cast-format/index.ts";
import { CONDITIONAL_FUNCTIONS } from "./conditional.ts";
import { CONVERSION_FUNCTIONS } from "./conversion.ts";
import { CYPHER_FUNCTIONS } from "./cypher/index.ts";
import type { FunctionDeclaration } from "./declare.ts";
import { GRAPH_FUNCTIONS } from "./graph.ts";
import { HASH_FUNCTIONS } from "./hash/index.ts";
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
  { title: "Hash", functions: HASH_FUNCTIONS },
  { title: "Mathematical", functions: MATH_FUNCTIONS },
  { title: "Array", functions: ARRAY_FUNCTIONS },
  { title: "Conditional", functions: CONDITIONAL_FUNCTIONS },
  { title: "Conversion", functions: CONVERSION_FUNCTIONS },
  { title: "Aggregate", functions: AGGREGATE_FUNCTIONS },
  { title: "Graph", functions: GRAPH_FUNCTIONS },
  { title: "Date and time", functions: [...TEMPORAL_FUNCTIONS, CAST_FORMAT] },
  { title: "JSON", functions: JSON_FUNCTIONS },
  { title: "Cypher", functions: CYPHER_FUNCTIONS },
];

const UNSUPPORTED_NAMES: readonly RegExp[] = [
  // Of types that this engine lacks.
  /BIT_CAST_TO_(U?INT32|UINT64)|(PARSE|PI)_BIGNUMERIC/,
  /ZONED_TIME|NEW_UUID|RANGE|GENERATE_RANGE_ARRAY|(RANGE|ST|S2|MAP)_\w+|ENUM_VALUE_DESCRIPTOR_PROTO/,
  // Of features that it lacks.
  /SESSION_USER|ANON_\w+_WITH_REPORT_\w+|(NET|HLL_COUNT|KLL_QUANTILES|AEAD|KEYS)\.\w+/,
  // Of Neo4j and its plug-ins.
  /(POINT|APOC|GDS|VECTOR|GRAPH)\.[\w.]+|VALUETYPE/,
  // Of one GQL vendor.
  /TABLE|LIST_FILTER|TOLIST|TOMAP|TRIM_SC_\w+|POINT(3D|GET)?|DISTANCE|DATEFORMAT|INTERNAL_ID|(AI|DB)\.\w+/,
];

/** The manuals' functions that are not built. They answer `unsupported`, not "unknown function". */
export const UNSUPPORTED_FUNCTIONS = new RegExp(`^(${UNSUPPORTED_NAMES.map(({ source }) => source).join("|")})$`);

import type { TextualKind, Value, ValueKind, ValuesByKind } from "../value.ts";
import { ARRAY_TYPE, STRUCT_TYPE } from "./composite.ts";
import { EDGE_TYPE, NODE_TYPE, PATH_TYPE } from "./graph.ts";
import { JSON_VALUE_TYPE } from "./json.ts";
import { FLOAT64_TYPE, INT64_TYPE, NUMERIC_TYPE } from "./numbers.ts";
import { ENUM_TYPE, PROTO_TYPE } from "./protos.ts";
import { BOOL_TYPE, BYTES_TYPE, NULL_TYPE, STRING_TYPE } from "./simple.ts";
import { DATE_TYPE, DATETIME_TYPE, INTERVAL_TYPE, TIME_TYPE, TIMESTAMP_TYPE } from "./temporal.ts";
import type { TextualType, ValueType } from "./value-type.ts";

type Row<Kind extends ValueKind> = Kind extends TextualKind
  ? TextualType<ValuesByKind[Kind]>
  : ValueType<ValuesByKind[Kind]>;

/** One row for each kind of value. A kind that has none does not compile. */
export const VALUE_TYPES: { readonly [Kind in ValueKind]: Row<Kind> } = {
  NULL: NULL_TYPE,
  BOOL: BOOL_TYPE,
  INT64: INT64_TYPE,
  FLOAT64: FLOAT64_TYPE,
  NUMERIC: NUMERIC_TYPE,
  STRING: STRING_TYPE,
  BYTES: BYTES_TYPE,
  DATE: DATE_TYPE,
  TIME: TIME_TYPE,
  DATETIME: DATETIME_TYPE,
  TIMESTAMP: TIMESTAMP_TYPE,
  INTERVAL: INTERVAL_TYPE,
  JSON: JSON_VALUE_TYPE,
  ARRAY: ARRAY_TYPE,
  STRUCT: STRUCT_TYPE,
  NODE: NODE_TYPE,
  EDGE: EDGE_TYPE,
  PATH: PATH_TYPE,
  PROTO: PROTO_TYPE,
  ENUM: ENUM_TYPE,
};

export const VALUE_KINDS = Object.keys(VALUE_TYPES) as readonly ValueKind[];

/** The row of a kind that is known only at run time. The caller must give it values of that kind. */
export function valueType(kind: ValueKind): ValueType<Value> {
  return VALUE_TYPES[kind] as ValueType<Value>;
}

export function isTextualKind(kind: ValueKind): kind is TextualKind {
  return "wire" in VALUE_TYPES[kind];
}

/** Null for ANY. */
export function categoryOf(kind: ValueKind | "ANY"): ValueType<Value>["category"] | null {
  return kind === "ANY" ? null : VALUE_TYPES[kind].category;
}

import { sameType } from "./coercion.ts";
import { ANY, arrayOf, NULL, type SimpleKind, structOf, type Type } from "./type.ts";
import {
  DateTimeValue,
  DateValue,
  EdgeRef,
  EnumValue,
  Interval,
  isList,
  JsonValue,
  NodeRef,
  Numeric,
  PathValue,
  ProtoValue,
  StructValue,
  Timestamp,
  TimeValue,
  type Value,
  type ValueKind,
  WholeFloat,
} from "./value.ts";

export type { ValueKind } from "./value.ts";

/** The kind of a value's type, without looking inside it. The commonest classes are tested first. */
export function kindOf(value: Value): ValueKind {
  switch (typeof value) {
    case "number":
      return Number.isInteger(value) ? "INT64" : "FLOAT64";
    case "string":
      return "STRING";
    case "boolean":
      return "BOOL";
    case "bigint":
      return "INT64";
  }
  if (value === null) return "NULL";
  if (isList(value)) return "ARRAY";
  if (value instanceof NodeRef) return "NODE";
  if (value instanceof WholeFloat) return "FLOAT64";
  if (value instanceof Timestamp) return "TIMESTAMP";
  if (value instanceof DateValue) return "DATE";
  if (value instanceof StructValue) return "STRUCT";
  if (value instanceof EdgeRef) return "EDGE";
  if (value instanceof Numeric) return "NUMERIC";
  if (value instanceof DateTimeValue) return "DATETIME";
  if (value instanceof TimeValue) return "TIME";
  if (value instanceof Interval) return "INTERVAL";
  if (value instanceof JsonValue) return "JSON";
  if (value instanceof PathValue) return "PATH";
  if (value instanceof ProtoValue) return "PROTO";
  if (value instanceof EnumValue) return "ENUM";
  // A class that has no line above does not compile, rather than pass for bytes.
  value satisfies Uint8Array;
  return "BYTES";
}

/** A list of mixed types is ARRAY<ANY>, and one with no element but NULL is ARRAY<NULL>. */
export function typeOf(value: Value): Type {
  if (isList(value)) return arrayOf(elementType(value));
  if (value instanceof StructValue) {
    return structOf(value.values.map((field, i) => ({ name: value.names[i], type: typeOf(field) })));
  }
  const kind = kindOf(value);
  if (kind === "PROTO" || kind === "ENUM") return { kind, name: (value as ProtoValue | EnumValue).type };
  return { kind: kind as SimpleKind };
}

function elementType(list: readonly Value[]): Type {
  let type = NULL;
  for (const element of list) {
    type = unionType(type, typeOf(element));
    if (type.kind === "ANY") break;
  }
  return type;
}

/** The narrowest type that holds the values of both as they are, with no conversion. */
export function unionType(a: Type, b: Type): Type {
  if (a.kind === "NULL") return b;
  if (b.kind === "NULL" || sameType(a, b)) return a;
  if (a.kind === "ARRAY" && b.kind === "ARRAY") return arrayOf(unionType(a.element, b.element));
  if (a.kind !== "STRUCT" || b.kind !== "STRUCT" || a.fields.length !== b.fields.length) return ANY;
  if (a.fields.some((field, i) => field.name !== b.fields[i].name)) return ANY;
  return structOf(a.fields.map(({ name, type }, i) => ({ name, type: unionType(type, b.fields[i].type) })));
}

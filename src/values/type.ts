import type { KeyPart } from "../common/keys.ts";
import type { ValueKind } from "./value.ts";

export type SimpleKind = "ANY" | Exclude<ValueKind, "ARRAY" | "STRUCT" | NamedType["kind"]>;

/** `ANY` is known only at run time. `NULL` is the type of a bare NULL, which coerces to every other. */
export type Type = SimpleType | ArrayType | StructType | NamedType;

export interface SimpleType {
  readonly kind: SimpleKind;
  /** Of a STRING that comes from `COLLATE()`. collated-types.ts has the rules. */
  readonly collation?: string;
}

/** A message or an enum that is registered with the graph. */
export interface NamedType {
  readonly kind: "PROTO" | "ENUM";
  /** With its package. */
  readonly name: string;
}

export interface ArrayType {
  readonly kind: "ARRAY";
  readonly element: Type;
}

export interface StructField {
  /** "" for a field with no name. */
  readonly name: string;
  readonly type: Type;
}

export interface StructType {
  readonly kind: "STRUCT";
  readonly fields: readonly StructField[];
  /** The type of a record literal or of a parameter, whose fields go by name in every dialect. */
  readonly isRecord?: boolean;
}

export const ANY: Type = { kind: "ANY" };
export const NULL: Type = { kind: "NULL" };
export const BOOL: Type = { kind: "BOOL" };
export const INT64: Type = { kind: "INT64" };
export const FLOAT64: Type = { kind: "FLOAT64" };
export const NUMERIC: Type = { kind: "NUMERIC" };
export const STRING: Type = { kind: "STRING" };
export const BYTES: Type = { kind: "BYTES" };
export const DATE: Type = { kind: "DATE" };
export const TIME: Type = { kind: "TIME" };
export const DATETIME: Type = { kind: "DATETIME" };
export const TIMESTAMP: Type = { kind: "TIMESTAMP" };
export const INTERVAL: Type = { kind: "INTERVAL" };
export const JSON_TYPE: Type = { kind: "JSON" };
export const NODE: Type = { kind: "NODE" };
export const EDGE: Type = { kind: "EDGE" };
export const PATH: Type = { kind: "PATH" };

export function arrayOf(element: Type): ArrayType {
  return { kind: "ARRAY", element };
}

export function structOf(fields: readonly StructField[], isRecord = false): StructType {
  return isRecord ? { kind: "STRUCT", fields, isRecord } : { kind: "STRUCT", fields };
}

export function isNamedType(type: Type): type is NamedType {
  return type.kind === "PROTO" || type.kind === "ENUM";
}

/** Tells the type from every other, for use in a `compositeKey`. */
export function typeKey(type: Type): KeyPart {
  if (isNamedType(type)) return [type.kind, type.name];
  if (type.kind === "ARRAY") return [type.kind, typeKey(type.element)];
  return type.kind === "STRUCT"
    ? [type.kind, ...type.fields.map((field) => [field.name, typeKey(field.type)])]
    : type.kind;
}

/** The type as a person reads it, such as `ARRAY<STRUCT<a INT64>>`. Names are not quoted, so it is never a key. */
export function typeName(type: Type): string {
  if (type.kind === "ARRAY") return `ARRAY<${typeName(type.element)}>`;
  if (isNamedType(type)) return `${type.kind}<${type.name}>`;
  if (type.kind !== "STRUCT") return type.kind;
  const fields = type.fields.map((field) => `${field.name} ${typeName(field.type)}`.trimStart());
  return `STRUCT<${fields.join(", ")}>`;
}

import type { Column, Row } from "./replies.ts";
import { bytesOf, TypedValue } from "./values.ts";

type Decoder = (value: unknown) => unknown;

const asItIs: Decoder = (value) => value;

/** Turns a reply's row into an object of exact values, as far as the columns' types or `decode` tell them. */
export function rowDecoder(columns: readonly Column[], decode?: Decoder): (values: readonly unknown[]) => Row {
  const keys = distinctKeys(columns.map(({ name }) => name));
  const decoders = columns.map(({ type }) => decode ?? decoderFor(type));
  return (values) => Object.fromEntries(keys.map((key, index) => [key, decoders[index](values[index])]));
}

/** As for the fields of a struct, a missing or repeated name becomes `_N`, N its position from 1. */
export function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (name !== "" && names.indexOf(name) === index) return name;
    let key = `_${index + 1}`;
    while (taken.has(key)) key = `_${key}`;
    taken.add(key);
    return key;
  });
}

function decoderFor(type: string): Decoder {
  const decode = presentDecoder(type);
  return (value) => (value === null ? null : decode(value));
}

function presentDecoder(type: string): Decoder {
  const itemType = itemTypeOf(type);
  if (itemType !== null) {
    const item = decoderFor(itemType);
    return (value) => (value as unknown[]).map(item);
  }
  const fields = structFields(type);
  if (fields !== null) return structDecoder(fields);
  switch (type) {
    case "INT64":
      return (value) => (typeof value === "string" ? BigInt(value) : value);
    case "FLOAT64":
      return Number;
    case "BYTES":
      return (value) => bytesOf(value as string);
    case "NUMERIC":
    case "DATE":
    case "TIME":
    case "DATETIME":
    case "TIMESTAMP":
    case "INTERVAL":
      return (value) => new TypedValue(type, value as string);
    default:
      return asItIs;
  }
}

function structDecoder(fields: readonly (readonly [key: string, type: string])[]): Decoder {
  const decoders = new Map(fields.map(([key, type]) => [key, decoderFor(type)]));
  return (value) =>
    Object.fromEntries(Object.entries(value as Row).map(([key, field]) => [key, (decoders.get(key) ?? asItIs)(field)]));
}

/** Null unless the type is an ARRAY. */
export function itemTypeOf(type: string): string | null {
  return type.startsWith("ARRAY<") ? type.slice("ARRAY<".length, -1) : null;
}

/** Null unless the type is a STRUCT. */
export function structFields(type: string): [key: string, type: string][] | null {
  if (!type.startsWith("STRUCT<")) return null;
  if (type === "STRUCT<>") return [];
  const fields = splitFields(type.slice("STRUCT<".length, -1)).map((field) =>
    /^(?:(.*?) )??((?:ARRAY|STRUCT|PROTO|ENUM)<.*>|\w+)$/s.exec(field),
  );
  return distinctKeys(fields.map((field) => field?.[1] ?? "")).map((key, index) => [key, fields[index]?.[2] ?? "ANY"]);
}

/** Splits at the commas that are not inside another type's brackets. */
function splitFields(fieldList: string): string[] {
  const fields: string[] = [];
  let depth = 0;
  for (const piece of fieldList.split(", ")) {
    fields.push(depth > 0 ? `${fields.pop()}, ${piece}` : piece);
    depth += piece.split("<").length - piece.split(">").length;
  }
  return fields;
}

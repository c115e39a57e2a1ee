import { ANY, arrayOf, NULL, type SimpleKind, structOf, type Type } from "../../values/type.ts";
import { type Packed, packText, unpackText } from "../pages/value-codec.ts";

/** A type's name; `["ARRAY", element]`; or `["STRUCT", [name, type]…]`. */
export function packType(type: Type): Packed {
  if (type.kind === "ARRAY") return [type.kind, packType(type.element)];
  if (type.kind !== "STRUCT") return type.kind;
  return [type.kind, ...type.fields.map((field) => [packText(field.name), packType(field.type)])];
}

export function unpackType(packed: Packed): Type {
  if (!Array.isArray(packed)) return packed === "ANY" ? ANY : packed === "NULL" ? NULL : { kind: packed as SimpleKind };
  const [kind, ...parts] = packed;
  if (kind === "ARRAY") return arrayOf(unpackType(parts[0]));
  return structOf(parts.map(([name, type]) => ({ name: unpackText(name), type: unpackType(type) })));
}

/** The type of a property that has held both. It is `known` itself when that still fits. */
export function widenType(known: Type, seen: Type): Type {
  return fillNulls(known, seen) ?? ANY;
}

/** Null if the two differ anywhere but where one is NULL, as the element type of an empty list is. */
function fillNulls(known: Type, seen: Type): Type | null {
  if (known.kind === "ANY" || seen.kind === "NULL") return known;
  if (known.kind === "NULL") return seen;
  if (known.kind === "ARRAY" && seen.kind === "ARRAY") {
    const element = fillNulls(known.element, seen.element);
    return element === null ? null : element === known.element ? known : arrayOf(element);
  }
  if (known.kind === "STRUCT" && seen.kind === "STRUCT") {
    if (known.fields.length !== seen.fields.length) return null;
    const fields = [];
    for (const [at, { name, type }] of known.fields.entries()) {
      const filled = name === seen.fields[at].name ? fillNulls(type, seen.fields[at].type) : null;
      if (filled === null) return null;
      fields.push({ name, type: filled });
    }
    return fields.every((field, at) => field.type === known.fields[at].type) ? known : structOf(fields);
  }
  return known.kind === seen.kind ? known : null;
}

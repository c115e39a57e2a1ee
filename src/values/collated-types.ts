// A collation is a part of a STRING's type that only the binder sees. Values do not carry it, and types that differ
// only in it are the same type.
import { invalidQuery } from "../common/errors.ts";
import { ordersByCodePoint } from "./collation.ts";
import { arrayOf, STRING, structOf, type Type } from "./type.ts";
import { containsType } from "./type-rules.ts";

/** Null unless the type is a STRING that compares otherwise than by code point. */
export function collationOf(type: Type): string | null {
  return type.kind === "STRING" && type.collation && !ordersByCodePoint(type.collation) ? type.collation : null;
}

export function hasCollation(type: Type): boolean {
  return containsType(type, (inner) => collationOf(inner) !== null);
}

/** `type` with the collations that `sources` have in the same places, and no others. Those must agree. */
export function withCollationsOf(type: Type, sources: readonly Type[]): Type {
  if (type.kind === "ARRAY") {
    const elements = sources.flatMap((source) => (source.kind === "ARRAY" ? source.element : []));
    return arrayOf(withCollationsOf(type.element, elements));
  }
  if (type.kind === "STRUCT") {
    const at = (index: number): Type[] =>
      sources.flatMap((source) => (source.kind === "STRUCT" && source.fields[index]?.type) || []);
    const fields = type.fields.map((field, index) => ({ ...field, type: withCollationsOf(field.type, at(index)) }));
    return structOf(fields, type.isRecord);
  }
  if (type.kind !== "STRING") return type;
  const [collation, other] = new Set(sources.flatMap((source) => (source.kind === "STRING" && source.collation) || []));
  if (other !== undefined) throw invalidQuery(`The collations ${collation} and ${other} conflict`);
  return collation === undefined ? STRING : { kind: "STRING", collation };
}

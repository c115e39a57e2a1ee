import type { Dialect } from "../common/dialect.ts";
import { hasScalarConversion } from "./conversions.ts";
import { matchFields, sameNames } from "./records.ts";
import { ANY, type ArrayType, arrayOf, NULL, type StructType, structOf, type Type } from "./type.ts";

/** Literals and parameters coerce more freely than other expressions. */
export type Origin = "literal" | "parameter" | "expression";

export interface TypedItem {
  readonly type: Type;
  readonly origin: Origin;
}

type Kind = Type["kind"];

const NUMBERS: readonly Kind[] = ["INT64", "NUMERIC", "FLOAT64"];
const TEMPORALS: readonly Kind[] = ["DATE", "DATETIME", "TIME", "TIMESTAMP"];

const COERCIONS: Partial<Record<Kind, readonly Kind[]>> = {
  INT64: ["NUMERIC", "FLOAT64"],
  NUMERIC: ["FLOAT64"],
  DATE: ["DATETIME"],
};

/** Whether the types are identical, the names of fields included. */
export function sameType(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind === "ARRAY" && b.kind === "ARRAY") return sameType(a.element, b.element);
  if (a.kind !== "STRUCT" || b.kind !== "STRUCT") return a.kind === b.kind;
  return (
    a.fields.length === b.fields.length &&
    a.fields.every((field, i) => field.name === b.fields[i].name && sameType(field.type, b.fields[i].type))
  );
}

export function fieldNames(type: StructType): string[] {
  return type.fields.map((field) => field.name);
}

/** Whether two types have one shape, and `leaves` accepts each pair of simple kinds that differ. */
function fits(from: Type, to: Type, leaves: (from: Kind, to: Kind) => boolean): boolean {
  if (from.kind === "NULL" || from.kind === "ANY" || to.kind === "ANY") return true;
  if (from.kind === "ARRAY" && to.kind === "ARRAY") return fits(from.element, to.element, leaves);
  if (from.kind !== "STRUCT" || to.kind !== "STRUCT") return from.kind === to.kind || leaves(from.kind, to.kind);
  return (
    from.fields.length === to.fields.length &&
    from.fields.every((field, i) => fits(field.type, to.fields[i].type, leaves))
  );
}

/** Whether CAST accepts the pair. It may still fail on a value. */
export function canCast(from: Type, to: Type): boolean {
  return fits(from, to, hasScalarConversion);
}

/** Whether a conversion is implicit. ANY coerces to every type, subject to a check at run time. */
export function canCoerce(from: Type, to: Type, origin: Origin, dialect: Dialect): boolean {
  if (from.kind === "ARRAY" && to.kind === "ARRAY") {
    const rigid = dialect === "googlesql" && origin === "expression";
    return rigid ? fits(from, to, () => false) : canCoerce(from.element, to.element, origin, dialect);
  }
  if (from.kind === "STRUCT" && to.kind === "STRUCT") {
    const positions = fieldSources(fieldNames(from), fieldNames(to), "coerce", dialect);
    return positions?.every((at, i) => canCoerce(from.fields[at].type, to.fields[i].type, origin, dialect)) ?? false;
  }
  return fits(from, to, (a, b) => coercesKind(a, b, origin));
}

export function coercesKind(from: Kind, to: Kind, origin: Origin): boolean {
  if (from === "STRING") return origin !== "expression" && TEMPORALS.includes(to);
  if (from === "FLOAT64") return origin === "literal" && to === "NUMERIC";
  return COERCIONS[from]?.includes(to) ?? false;
}

/** Where each field of a converted struct comes from. ISO goes by name where it can, GoogleSQL by position. */
export function fieldSources(
  from: readonly string[],
  to: readonly string[],
  mode: "cast" | "coerce",
  dialect: Dialect,
): number[] | null {
  if (from.length !== to.length) return null;
  if (dialect === "iso") {
    const byName = matchFields(from, to);
    if (byName !== null || (mode === "coerce" && !from.includes("") && !to.includes(""))) return byName;
  }
  return [...to.keys()];
}

/**
 * The most specific type that all items coerce to. Where there is none, GoogleSQL gives null and ISO gives ANY.
 * Items that are all bare NULLs give the type NULL, which a caller that needs a real type reads as INT64.
 */
export function supertype(items: readonly TypedItem[], dialect: Dialect): Type | null {
  const typed = items.filter((item) => item.type.kind !== "NULL");
  if (typed.length === 0) return NULL;
  if (typed.some((item) => item.type.kind === "ANY")) return ANY;
  return knownSupertype(typed, dialect) ?? (dialect === "iso" ? ANY : null);
}

function knownSupertype(items: readonly TypedItem[], dialect: Dialect): Type | null {
  const first = items[0].type;
  if (items.every((item) => sameType(item.type, first))) return first;
  if (first.kind === "ARRAY") return arraySupertype(items, dialect);
  if (first.kind === "STRUCT") return structSupertype(first, items, dialect);
  // In ISO a string beside a date is a mixed list, not a date to be parsed.
  if (dialect === "iso" && items.some((item) => item.type.kind === "STRING")) return null;
  const candidates = [...new Map(items.map(({ type }) => [type.kind, type])).values()];
  candidates.sort((a, b) => NUMBERS.indexOf(a.kind) - NUMBERS.indexOf(b.kind));
  return candidates.find((to) => items.every(({ type, origin }) => canCoerce(type, to, origin, dialect))) ?? null;
}

function arraySupertype(items: readonly TypedItem[], dialect: Dialect): Type | null {
  if (items.some((item) => item.type.kind !== "ARRAY")) return null;
  const elements = items.map(({ type, origin }) => ({ type: (type as ArrayType).element, origin }));
  const element = supertype(elements, dialect);
  if (element === null) return null;
  const array = arrayOf(element);
  return items.every(({ type, origin }) => canCoerce(type, array, origin, dialect)) ? array : null;
}

function structSupertype(first: StructType, items: readonly TypedItem[], dialect: Dialect): Type | null {
  const names = fieldNames(first);
  const alike = (type: Type): boolean =>
    type.kind === "STRUCT" &&
    (dialect === "iso" ? sameNames(fieldNames(type), names) : type.fields.length === names.length);
  if (!items.every((item) => alike(item.type))) return null;
  const fields = [];
  for (const [i, name] of names.entries()) {
    const column = items.map(({ type, origin }) => ({ type: (type as StructType).fields[i].type, origin }));
    const type = supertype(column, dialect);
    if (type === null) return null;
    fields.push({ name, type });
  }
  return structOf(fields);
}

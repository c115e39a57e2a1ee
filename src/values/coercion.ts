import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import type { CastMode } from "./cast.ts";
import { hasScalarConversion, isSourceOfNamed } from "./conversions.ts";
import { matchFields, sameNames } from "./records.ts";
import {
  ANY,
  type ArrayType,
  arrayOf,
  isNamedType,
  NULL,
  type StructField,
  type StructType,
  structOf,
  type Type,
} from "./type.ts";
import { VALUE_TYPES } from "./types/index.ts";

/** Literals and parameters coerce more freely than other expressions. */
export type Origin = "literal" | "parameter" | "expression";

export interface TypedItem {
  readonly type: Type;
  readonly origin: Origin;
}

type Kind = Type["kind"];

/** Whether the types are identical, the names of fields included. */
export function sameType(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (a.kind === "ARRAY" && b.kind === "ARRAY") return sameType(a.element, b.element);
  if (isNamedType(a) && isNamedType(b)) return a.kind === b.kind && a.name === b.name;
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
function fits(
  from: Type,
  to: Type,
  mode: CastMode,
  dialect: Dialect,
  leaves: (from: Kind, to: Kind) => boolean,
): boolean {
  if (from.kind === "NULL" || from.kind === "ANY" || to.kind === "ANY") return true;
  if (from.kind === "ARRAY" && to.kind === "ARRAY") return fits(from.element, to.element, mode, dialect, leaves);
  if (from.kind !== "STRUCT" || to.kind !== "STRUCT") return sameType(from, to) || leaves(from.kind, to.kind);
  const sources = fieldSources(from, to, mode, dialect);
  return sources?.every((at, i) => fits(from.fields[at].type, to.fields[i].type, mode, dialect, leaves)) ?? false;
}

/** Whether CAST accepts the pair. It may still fail on a value. */
export function canCast(from: Type, to: Type, dialect: Dialect): boolean {
  return fits(from, to, "cast", dialect, hasScalarConversion);
}

/** Whether a conversion is implicit. ANY coerces to every type, subject to a check at run time. */
export function canCoerce(from: Type, to: Type, origin: Origin, dialect: Dialect): boolean {
  if (from.kind === "ARRAY" && to.kind === "ARRAY") {
    const rigid = !DIALECT_RULES[dialect].arraysCoerce && origin === "expression";
    return rigid
      ? fits(from, to, "coerce", dialect, () => false)
      : canCoerce(from.element, to.element, origin, dialect);
  }
  if (from.kind === "STRUCT" && to.kind === "STRUCT") {
    const sources = fieldSources(from, to, "coerce", dialect);
    return sources?.every((at, i) => canCoerce(from.fields[at].type, to.fields[i].type, origin, dialect)) ?? false;
  }
  return fits(from, to, "coerce", dialect, (a, b) => coercesKind(a, b, origin));
}

export function coercesKind(from: Kind, to: Kind, origin: Origin): boolean {
  if (from === "ANY" || to === "ANY") return false;
  if (isSourceOfNamed(from, to)) return origin !== "expression";
  if (from === "STRING") return origin !== "expression" && VALUE_TYPES[to].readsStrings;
  if (from === "FLOAT64" && to === "NUMERIC") return origin === "literal";
  return VALUE_TYPES[from].coercesTo.includes(to);
}

/**
 * For each field of `to`, the position in `from` that it comes from. Null if they do not pair up.
 *
 * Fields go by name in a dialect that says so, and wherever one side is a record. Where the names differ they go by
 * position, except that only a CAST renames the fields of one record to those of another.
 */
export function fieldSources(from: StructType, to: StructType, mode: CastMode, dialect: Dialect): number[] | null {
  if (from.fields.length !== to.fields.length) return null;
  const { structFields, ignoresCase } = DIALECT_RULES[dialect];
  const records = [from, to].filter((type) => type.isRecord || structFields === "byName").length;
  if (records === 0) return [...to.fields.keys()];
  const [given, wanted] = [from, to].map((type) =>
    fieldNames(type).map((name) => (ignoresCase ? name.toLowerCase() : name)),
  );
  const mayRename = mode === "cast" || records === 1 || given.includes("") || wanted.includes("");
  return matchFields(given, wanted) ?? (mayRename ? [...to.fields.keys()] : null);
}

/**
 * The most specific type that all items coerce to. Where there is none it is ANY if types may mix, and else null.
 * Items that are all bare NULLs give the type NULL, which a caller that needs a real type reads as INT64.
 */
export function supertype(items: readonly TypedItem[], dialect: Dialect): Type | null {
  const typed = items.filter((item) => item.type.kind !== "NULL");
  if (typed.length === 0) return NULL;
  if (typed.some((item) => item.type.kind === "ANY")) return ANY;
  return knownSupertype(typed, dialect) ?? (DIALECT_RULES[dialect].mixedTypes ? ANY : null);
}

function knownSupertype(items: readonly TypedItem[], dialect: Dialect): Type | null {
  const first = items[0].type;
  if (items.every((item) => sameType(item.type, first))) return first;
  if (first.kind === "ARRAY") return arraySupertype(items, dialect);
  if (first.kind === "STRUCT") return structSupertype(first, items, dialect);
  // Where types may mix, a string beside a date is a mixed list, not a date to be parsed.
  if (DIALECT_RULES[dialect].mixedTypes && items.some((item) => item.type.kind === "STRING")) return null;
  const { mixedNumbers } = DIALECT_RULES[dialect];
  if (mixedNumbers === "keep" && items.some((item) => item.type.kind !== first.kind)) return null;
  const candidates = [...new Map(items.map(({ type }) => [type.kind, type])).values()];
  // The narrowest is the one that coerces to the most others.
  candidates.sort((a, b) => widerKinds(b) - widerKinds(a));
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

function widerKinds({ kind }: Type): number {
  return kind === "ANY" ? 0 : VALUE_TYPES[kind].coercesTo.length;
}

function structSupertype(first: StructType, items: readonly TypedItem[], dialect: Dialect): Type | null {
  // Where types may mix, a record keeps the order that its fields were written in.
  const keepsOrder = DIALECT_RULES[dialect].mixedTypes;
  if (keepsOrder && items.some(({ type }) => type.kind !== "STRUCT" || !sameNames(fieldNames(type), fieldNames(first))))
    return null;
  return commonStruct(first, items, dialect, (sources) => {
    const fields = items.map(({ type, origin }, i) => ({ type: (type as StructType).fields[sources[i]].type, origin }));
    return supertype(fields, dialect);
  });
}

/**
 * The struct type with the first's fields that all the items coerce to, if there is one. `fieldType` is asked for each
 * field, given its position in each item.
 */
export function commonStruct(
  first: StructType,
  items: readonly { readonly type: Type }[],
  dialect: Dialect,
  fieldType: (sources: readonly number[]) => Type | null,
): StructType | null {
  const sources = items.map(({ type }) =>
    type.kind === "STRUCT" ? fieldSources(type, first, "coerce", dialect) : null,
  );
  if (!sources.every((positions) => positions !== null)) return null;
  const fields: StructField[] = [];
  for (const [index, { name }] of first.fields.entries()) {
    const type = fieldType(sources.map((positions) => positions[index]));
    if (type === null) return null;
    fields.push({ name, type });
  }
  return structOf(fields, first.isRecord);
}

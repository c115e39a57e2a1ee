import { arrayOf, type SimpleKind, structOf, type Type } from "./type.ts";
import { categoryOf, VALUE_TYPES } from "./types/index.ts";

const sizes = new WeakMap<Type, number>();

/** Whether the type, or one inside it, passes the test. */
export function containsType(type: Type, test: (type: Type) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === "ARRAY") return containsType(type.element, test);
  return type.kind === "STRUCT" && type.fields.some((field) => containsType(field.type, test));
}

export function replaceNullTypes(type: Type, kind: SimpleKind): Type {
  if (!containsType(type, (inner) => inner.kind === "NULL")) return type;
  if (type.kind === "ARRAY") return arrayOf(replaceNullTypes(type.element, kind));
  if (type.kind !== "STRUCT") return { kind };
  return structOf(
    type.fields.map((field) => ({ name: field.name, type: replaceNullTypes(field.type, kind) })),
    type.isRecord,
  );
}

/** The same type with every struct in it a record. */
export function withRecords(type: Type): Type {
  if (type.kind === "ARRAY") return arrayOf(withRecords(type.element));
  if (type.kind !== "STRUCT") return type;
  return structOf(
    type.fields.map((field) => ({ name: field.name, type: withRecords(field.type) })),
    true,
  );
}

/** How many types it takes to write this one out. Types share their parts, so it can double at each step. */
export function typeSize(type: Type): number {
  if (type.kind !== "ARRAY" && type.kind !== "STRUCT") return 1;
  let size = sizes.get(type);
  if (size === undefined) {
    const parts = type.kind === "ARRAY" ? [type.element] : type.fields.map((field) => field.type);
    // A long name is spelled out wherever its type is.
    const names = type.kind === "STRUCT" ? type.fields.reduce((sum, { name }) => sum + (name.length >> 6), 0) : 0;
    size = parts.reduce((sum, part) => sum + typeSize(part), 1 + names);
    sizes.set(type, size);
  }
  return size;
}

export function isNumberType(type: Type): boolean {
  return categoryOf(type.kind) === "number";
}

export function isGraphType(type: Type): boolean {
  return categoryOf(type.kind) === "graph";
}

/** Whether values of the type can be tested for equality, and so grouped. */
export function isGroupable(type: Type): boolean {
  return !containsType(type, ({ kind }) => kind !== "ANY" && VALUE_TYPES[kind].comparison === "none");
}

export function isOrderable(type: Type): boolean {
  return !containsType(type, ({ kind }) => kind !== "ANY" && VALUE_TYPES[kind].comparison !== "order");
}

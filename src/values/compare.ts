import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import { type GqlError, isRuntimeError, runtimeError } from "../common/errors.ts";
import { orderValues, orderWithin, sameFamily } from "./order.ts";
import { matchFields, sameNames } from "./records.ts";
import { compareStrings } from "./strings.ts";
import { timeZone } from "./time/zone.ts";
import { kindOf } from "./type-of.ts";
import { categoryOf, VALUE_TYPES, valueType } from "./types/index.ts";
import { EnumValue, Interval, type StructValue, type Value, type ValueKind } from "./value.ts";

export { orderValues, sortingOrder } from "./order.ts";

/** SQL's `=`: null if unknown. The dialect says whether values of unrelated types are unequal, or an error. */
export function equalValues(a: Value, b: Value, dialect: Dialect, zone = "UTC"): boolean | null {
  if (typeof a === "number" ? typeof b === "number" : typeof a === "string" && typeof b === "string") return a === b;
  if (a === null || b === null) return null;
  const kind = kindOf(a);
  const other = kindOf(b);
  if (kind !== other && !areRelated(kind, other, dialect)) return equalUnrelated(a, b, dialect, zone);
  if (kind === "ARRAY") return equalLists(a as readonly Value[], b as readonly Value[], dialect, zone);
  if (kind === "STRUCT") return equalStructs(a as StructValue, b as StructValue, dialect, zone);
  if (a instanceof Interval && b instanceof Interval && DIALECT_RULES[dialect].intervalEquality === "fields") {
    return a.months === b.months && a.days === b.days && a.micros === b.micros;
  }
  return !Number.isNaN(a) && orderWithin(kind, a, b) === 0;
}

function equalUnrelated(a: Value, b: Value, dialect: Dialect, zone: string): boolean {
  // A write, which sees every property as ANY, meets an enum's name only at run time.
  if (a instanceof EnumValue && typeof b === "string") return a.name === b;
  if (b instanceof EnumValue && typeof a === "string") return b.name === a;
  const isError = DIALECT_RULES[dialect].unrelatedEquality === "error";
  try {
    const order = compareWithText(a, b, dialect, zone);
    if (order === undefined && isError) throw incomparable(a, b);
    return order === 0;
  } catch (error) {
    if (!isError && isRuntimeError(error)) return false;
    throw error;
  }
}

function equalLists(a: readonly Value[], b: readonly Value[], dialect: Dialect, zone: string): boolean | null {
  if (a.length !== b.length) return false;
  let result: boolean | null = true;
  for (let i = 0; i < a.length; i++) {
    const equal = equalValues(a[i], b[i], dialect, zone);
    if (equal === false) return false;
    if (equal === null) result = null;
  }
  return result;
}

function equalStructs(a: StructValue, b: StructValue, dialect: Dialect, zone: string): boolean | null {
  if (DIALECT_RULES[dialect].structFields === "byPosition" || sameNames(a.names, b.names))
    return equalLists(a.values, b.values, dialect, zone);
  const aligned = matchFields(b.names, a.names)?.map((position) => b.values[position]);
  return aligned !== undefined && equalLists(a.values, aligned, dialect, zone);
}

/** For `<` and its kin: negative, zero or positive; null if unknown; NaN if either is NaN. */
export function compareValues(a: Value, b: Value, dialect: Dialect, zone = "UTC"): number | null {
  if (typeof a === "number" && typeof b === "number") return a === b ? 0 : a - b;
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  if (a === null || b === null) return null;
  const kind = kindOf(a);
  const other = kindOf(b);
  if (kind !== other && !areRelated(kind, other, dialect)) return compareUnrelated(a, b, dialect, zone);
  if (kind === "ARRAY") return compareLists(a as readonly Value[], b as readonly Value[], dialect, zone);
  const type = valueType(kind);
  const { unrelatedOrder, intervalEquality } = DIALECT_RULES[dialect];
  if (kind === "INTERVAL" && intervalEquality === "fields") return null;
  if (type.comparison === "equality" && unrelatedOrder === "null") return null;
  if (type.comparison === "equality") throw runtimeError(`Cannot compare ${kind} values by order, only for equality`);
  return Number.isNaN(a) || Number.isNaN(b) ? Number.NaN : type.order(a, b, orderValues);
}

function compareUnrelated(a: Value, b: Value, dialect: Dialect, zone: string): number | null {
  const order = compareWithText(a, b, dialect, zone);
  if (order === undefined && DIALECT_RULES[dialect].unrelatedOrder === "error") throw incomparable(a, b);
  return order ?? null;
}

function areRelated(kind: ValueKind, other: ValueKind, dialect: Dialect): boolean {
  return (
    sameFamily(kind, other) && (categoryOf(kind) !== "temporal" || DIALECT_RULES[dialect].comparesAcrossTemporalTypes)
  );
}

function compareLists(a: readonly Value[], b: readonly Value[], dialect: Dialect, zone: string): number | null {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareValues(a[i], b[i], dialect, zone);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/**
 * A schemaless property meets its literal only at run time, so a STRING compared with a date or a time is read as one
 * of that type. Undefined for any other pair.
 */
function compareWithText(a: Value, b: Value, dialect: Dialect, zone: string): number | undefined {
  if (typeof a !== "string" && typeof b !== "string") return undefined;
  const kind = kindOf(typeof a === "string" ? b : a);
  if (categoryOf(kind) === "temporal" && !DIALECT_RULES[dialect].comparesAcrossTemporalTypes) return undefined;
  const { parse, readsStrings } = VALUE_TYPES[kind];
  if (!readsStrings || parse === null) return undefined;
  const setting = { zone: timeZone(zone), rules: DIALECT_RULES[dialect] };
  return orderWithin(
    kind,
    typeof a === "string" ? parse(a, setting) : a,
    typeof b === "string" ? parse(b, setting) : b,
  );
}

function incomparable(a: Value, b: Value): GqlError {
  return runtimeError(`Cannot compare ${kindOf(a)} with ${kindOf(b)}`, "CAST one side to the type of the other.");
}

import { compareBytes } from "./bytes.ts";
import { intervalMicros } from "./interval.ts";
import { isJsonArray, isJsonObject, sortedMembers } from "./json/model.ts";
import { type AnyNumber, compareNumbers, comparePrimitives } from "./numbers.ts";
import { fieldOrder } from "./records.ts";
import { compareStrings } from "./strings.ts";
import { civilMicrosOf } from "./time/calendar.ts";
import { kindOf, type ValueKind } from "./type-of.ts";
import {
  type DateTimeValue,
  DateValue,
  type EdgeRef,
  type Interval,
  type Json,
  type JsonValue,
  type NodeRef,
  type PathValue,
  type StructValue,
  type Timestamp,
  type TimeValue,
  type Value,
} from "./value.ts";

/** Values compare only within one rank, and ranks sort in this order. */
const RANKS: Readonly<Record<ValueKind, number>> = {
  NULL: 0,
  INT64: 1,
  FLOAT64: 1,
  NUMERIC: 1,
  BOOL: 2,
  STRING: 3,
  BYTES: 4,
  DATE: 5,
  DATETIME: 5,
  TIME: 6,
  TIMESTAMP: 7,
  INTERVAL: 8,
  JSON: 9,
  ARRAY: 10,
  STRUCT: 11,
  NODE: 12,
  EDGE: 13,
  PATH: 14,
};

/** Whether values of the two kinds can be equal. */
export function sameFamily(a: ValueKind, b: ValueKind): boolean {
  return RANKS[a] === RANKS[b];
}

/** A total order over all values, for sorts and indexes: NULL, then NaN, then the other numbers, then each family. */
export function orderValues(a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
    if (a === b) return 0;
  } else if (typeof a === "string" && typeof b === "string") {
    return compareStrings(a, b);
  }
  const kind = kindOf(a);
  const other = kindOf(b);
  return (kind === other ? 0 : RANKS[kind] - RANKS[other]) || orderWithin(kind, a, b);
}

/** Orders two values of one family. */
export function orderWithin(kind: ValueKind, a: Value, b: Value): number {
  switch (kind) {
    case "INT64":
    case "FLOAT64":
    case "NUMERIC": {
      const order = compareNumbers(a as AnyNumber, b as AnyNumber);
      return Number.isNaN(order) ? Number(Number.isNaN(b)) - Number(Number.isNaN(a)) : order;
    }
    case "TIMESTAMP":
      return comparePrimitives((a as Timestamp).epochMicros, (b as Timestamp).epochMicros);
    case "DATE":
    case "DATETIME":
      if (a instanceof DateValue && b instanceof DateValue) return a.epochDays - b.epochDays;
      return comparePrimitives(civilMicrosOf(a as DateTimeValue), civilMicrosOf(b as DateTimeValue));
    case "NULL":
      return 0;
    case "BOOL":
      return Number(a) - Number(b);
    case "STRING":
      return compareStrings(a as string, b as string);
    case "BYTES":
      return compareBytes(a as Uint8Array, b as Uint8Array);
    case "TIME":
      return (a as TimeValue).microsOfDay - (b as TimeValue).microsOfDay;
    case "INTERVAL":
      return comparePrimitives(intervalMicros(a as Interval), intervalMicros(b as Interval));
    case "JSON":
      return orderJson((a as JsonValue).json, (b as JsonValue).json);
    case "ARRAY":
      return orderLists(a as readonly Value[], b as readonly Value[], orderValues);
    case "STRUCT":
      return orderRecords(a as StructValue, b as StructValue);
    case "NODE":
      return (a as NodeRef).node - (b as NodeRef).node;
    case "EDGE":
      return (a as EdgeRef).edge - (b as EdgeRef).edge;
    case "PATH":
      return (
        orderLists((a as PathValue).nodes, (b as PathValue).nodes, orderValues) ||
        orderLists((a as PathValue).edges, (b as PathValue).edges, orderValues)
      );
  }
}

function orderLists<Item>(a: readonly Item[], b: readonly Item[], order: (a: Item, b: Item) => number): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const result = order(a[i], b[i]);
    if (result !== 0) return result;
  }
  return a.length - b.length;
}

/** By name, so that records tie just when ISO finds them equal. GoogleSQL has no order for structs. */
function orderRecords(a: StructValue, b: StructValue): number {
  return orderLists(
    fieldOrder(a.names),
    fieldOrder(b.names),
    (left, right) => compareStrings(a.names[left], b.names[right]) || orderValues(a.values[left], b.values[right]),
  );
}

/** GoogleSQL's order: null, strings, numbers, booleans, arrays, objects. */
function jsonRank(json: Json): number {
  if (json === null) return 0;
  if (typeof json === "string") return 1;
  if (typeof json === "boolean") return 3;
  if (isJsonArray(json)) return 4;
  return isJsonObject(json) ? 5 : 2;
}

export function orderJson(a: Json, b: Json): number {
  if (isJsonArray(a) && isJsonArray(b)) return orderLists(a, b, orderJson);
  if (isJsonObject(a) && isJsonObject(b)) return orderLists(sortedMembers(a), sortedMembers(b), orderJson);
  return jsonRank(a) - jsonRank(b) || orderValues(a as Value, b as Value);
}

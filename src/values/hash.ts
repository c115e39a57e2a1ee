import type { Dialect } from "../common/dialect.ts";
import { toLatin1 } from "./bytes.ts";
import { intervalMicros } from "./interval.ts";
import { isJsonArray, isJsonObject, sortedMembers } from "./json/model.ts";
import { compareNumericWithFloat, NUMERIC_SCALE, numericToNumber } from "./numeric.ts";
import { fieldOrder } from "./records.ts";
import { civilMicrosOf } from "./time/calendar.ts";
import {
  DateTimeValue,
  DateValue,
  EdgeRef,
  Interval,
  isList,
  type Json,
  JsonValue,
  NodeRef,
  Numeric,
  PathValue,
  StructValue,
  Timestamp,
  TimeValue,
  type Value,
  WholeFloat,
} from "./value.ts";

/** A primitive to use as a key of a Map or Set. */
export type GroupKey = null | boolean | number | bigint | string;

/** Starts every key that is an encoding rather than the user's own string. */
const MARK = "\0";
/** Two counts below this pack into one safe integer. */
const PACKED_BOUND = 2 ** 26;

/** Keys are the same exactly when the values are not distinct: 1, 1.0 and NUMERIC 1 are alike, as are two NaNs. */
export function groupKey(value: Value, dialect: Dialect): GroupKey {
  if (typeof value === "string") return value.charCodeAt(0) === 0 ? MARK + encodeText(value) : value;
  if (typeof value !== "object" || value === null) return value;
  return numberKey(value) ?? MARK + encode(value, dialect);
}

/** The key of several values together. Only keys of rows of one length may be compared. */
export function rowKey(values: readonly Value[], dialect: Dialect): GroupKey {
  if (values.length === 1) return groupKey(values[0], dialect);
  if (values.length === 2) {
    const high = packable(values[0]);
    const low = packable(values[1]);
    if (high >= 0 && low >= 0) return high * PACKED_BOUND + low;
  }
  return MARK + encodeAll(values, dialect);
}

/** The small whole number that a value equals, or -1. */
function packable(value: Value): number {
  const key = typeof value === "object" ? numberKey(value) : value;
  return typeof key === "number" && key < PACKED_BOUND && Number.isInteger(key) ? key : -1;
}

/** The primitive that a boxed number equals, if there is one. */
function numberKey(value: Value): number | bigint | undefined {
  if (value instanceof WholeFloat) return Number.isSafeInteger(value.float) ? value.float + 0 : BigInt(value.float);
  if (!(value instanceof Numeric)) return undefined;
  const nearest = numericToNumber(value);
  if (value.billionths % NUMERIC_SCALE === 0n) {
    return Number.isSafeInteger(nearest) ? nearest : value.billionths / NUMERIC_SCALE;
  }
  return !Number.isInteger(nearest) && compareNumericWithFloat(value, nearest) === 0 ? nearest : undefined;
}

function encodeText(text: string): string {
  return `"${text.length}:${text}`;
}

function encodeAll(values: readonly Value[], dialect: Dialect): string {
  let text = "";
  for (let i = 0; i < values.length; i++) text += encode(values[i], dialect);
  return text;
}

/** No encoding is the start of another, so they can be joined. */
function encode(value: Value, dialect: Dialect): string {
  if (typeof value === "string") return encodeText(value);
  if (typeof value !== "object" || value === null) return `${value};`;
  if (value instanceof NodeRef) return `(${value.node};`;
  if (value instanceof EdgeRef) return `>${value.edge};`;
  if (isList(value)) return `[${encodeAll(value, dialect)}]`;
  if (value instanceof Timestamp) return `@${value.epochMicros};`;
  if (value instanceof WholeFloat) return `${numberKey(value)};`;
  if (value instanceof Numeric) return `${numberKey(value) ?? `#${value.billionths}`};`;
  if (value instanceof DateValue || value instanceof DateTimeValue) return `/${civilMicrosOf(value)};`;
  if (value instanceof TimeValue) return `:${value.microsOfDay};`;
  if (value instanceof Interval) return `+${intervalMicros(value)};`;
  if (value instanceof StructValue) return `{${encodeFields(value, dialect)}}`;
  if (value instanceof PathValue) return `~${value.nodes}/${value.edges};`;
  if (value instanceof JsonValue) return `$${encodeJson(value.json)}`;
  return `%${encodeText(toLatin1(value))}`;
}

function encodeFields({ names, values }: StructValue, dialect: Dialect): string {
  if (dialect === "googlesql") return encodeAll(values, dialect);
  let text = "";
  for (const position of fieldOrder(names)) text += encodeText(names[position]) + encode(values[position], dialect);
  return text;
}

function encodeJson(json: Json): string {
  if (isJsonArray(json)) return `[${json.map(encodeJson).join("")}]`;
  return isJsonObject(json) ? `{${sortedMembers(json).map(encodeJson).join("")}}` : encode(json, "googlesql");
}

import { runtimeError } from "../common/errors.ts";
import { decodeUtf8, encodeUtf8 } from "./bytes.ts";
import { intervalText, parseInterval } from "./interval-text.ts";
import { parseJsonDocument } from "./json/text.ts";
import { floatToInt64, formatFloat64, int64, parseFloat64, parseInt64, toNumber } from "./numbers.ts";
import {
  divideRounded,
  formatNumeric,
  NUMERIC_SCALE,
  numericFromFloat,
  numericFromInt64,
  parseNumeric,
} from "./numeric.ts";
import { excerpt } from "./strings.ts";
import { civilMicrosOf, dateTimeValue, dateValue, dayOf, timestampValue, timeValue } from "./time/calendar.ts";
import { parseDate, parseDateTime, parseTime, parseTimestamp } from "./time/parse.ts";
import { dateText, dateTimeText, timestampText, timeText } from "./time/print.ts";
import { type TimeZone, toCivil, toInstant } from "./time/zone.ts";
import type { Type } from "./type.ts";
import {
  type DateTimeValue,
  type DateValue,
  type Float64,
  float64,
  JsonValue,
  type Numeric,
  type Timestamp,
  type TimeValue,
  type Value,
} from "./value.ts";

export type Conversion = (value: Value) => Value;

type Kind = Type["kind"];
type Targets = Partial<Record<Kind, (value: never, zone: TimeZone) => Value>>;

const toFloat = (value: Value): Value => float64(toNumber(value));

const civilToTimestamp = (value: DateValue | DateTimeValue, zone: TimeZone): Value =>
  timestampValue(toInstant(civilMicrosOf(value), zone));

function parseBool(text: string): boolean {
  const word = text.toLowerCase();
  if (word !== "true" && word !== "false") throw runtimeError(`Invalid BOOL value: "${excerpt(text)}"`);
  return word === "true";
}

/** By source and then by target. */
const CONVERSIONS: Partial<Record<Kind, Targets>> = {
  BOOL: { INT64: (value: boolean) => Number(value), STRING: (value: boolean) => String(value) },
  INT64: {
    BOOL: (value: Value) => value !== 0,
    FLOAT64: toFloat,
    NUMERIC: numericFromInt64,
    STRING: (value: Value) => String(value),
  },
  FLOAT64: {
    INT64: (value: Float64) => floatToInt64(toNumber(value)),
    NUMERIC: (value: Float64) => numericFromFloat(toNumber(value)),
    STRING: (value: Float64) => formatFloat64(toNumber(value)),
  },
  NUMERIC: {
    INT64: (value: Numeric) => int64(divideRounded(value.billionths, NUMERIC_SCALE)),
    FLOAT64: toFloat,
    STRING: formatNumeric,
  },
  STRING: {
    BOOL: parseBool,
    INT64: parseInt64,
    FLOAT64: parseFloat64,
    NUMERIC: parseNumeric,
    BYTES: encodeUtf8,
    DATE: parseDate,
    TIME: parseTime,
    DATETIME: parseDateTime,
    TIMESTAMP: parseTimestamp,
    INTERVAL: parseInterval,
    JSON: (text: string) => new JsonValue(parseJsonDocument(text, "round")),
  },
  BYTES: { STRING: decodeUtf8 },
  DATE: {
    STRING: (value: DateValue) => dateText(value.epochDays),
    DATETIME: (value: DateValue) => dateTimeValue(civilMicrosOf(value)),
    TIMESTAMP: civilToTimestamp,
  },
  TIME: { STRING: (value: TimeValue) => timeText(value.microsOfDay, "sql") },
  DATETIME: {
    STRING: (value: DateTimeValue) => dateTimeText(value.civilMicros, "sql"),
    DATE: (value: DateTimeValue) => dateValue(dayOf(value.civilMicros)),
    TIME: (value: DateTimeValue) => timeValue(value.civilMicros),
    TIMESTAMP: civilToTimestamp,
  },
  TIMESTAMP: {
    STRING: (value: Timestamp, zone) => timestampText(value.epochMicros, zone),
    DATE: (value: Timestamp, zone) => dateValue(dayOf(toCivil(value.epochMicros, zone))),
    TIME: (value: Timestamp, zone) => timeValue(toCivil(value.epochMicros, zone)),
    DATETIME: (value: Timestamp, zone) => dateTimeValue(toCivil(value.epochMicros, zone)),
  },
  INTERVAL: { STRING: intervalText },
};

/** What CAST does to a value that is not NULL, between two different simple types. Null if there is no such cast. */
export function scalarConversion(from: Kind, to: Kind, zone: TimeZone): Conversion | null {
  const convert = CONVERSIONS[from]?.[to];
  return convert === undefined ? null : (value) => convert(value as never, zone);
}

export function hasScalarConversion(from: Kind, to: Kind): boolean {
  return CONVERSIONS[from]?.[to] !== undefined;
}

import type { DialectRules } from "../../common/dialect.ts";
import { intervalMicros } from "../interval.ts";
import { intervalIsoText, intervalText, parseInterval } from "../interval-text.ts";
import { comparePrimitives } from "../numbers.ts";
import { civilMicrosOf, dateTimeValue, dateValue, dayOf, timestampValue, timeValue } from "../time/calendar.ts";
import { parseDate, parseDateTime, parseTime, parseTimestamp } from "../time/parse.ts";
import { dateText, dateTimeText, timestampText, timeText } from "../time/print.ts";
import { toCivil, toInstant, UTC } from "../time/zone.ts";
import { type DateTimeValue, DateValue, type Interval, type Timestamp, type TimeValue } from "../value.ts";
import { boxSize, type CastSetting, type TextualType } from "./value-type.ts";

const TEMPORAL = { category: "temporal", comparison: "order", size: boxSize } as const;

/** A DATE equals the DATETIME of its midnight. */
const CIVIL = {
  ...TEMPORAL,
  rank: 5,
  order: orderCivil,
  key: (value: DateValue | DateTimeValue, rules: DialectRules): string =>
    `/${civilMicrosOf(value)}${value instanceof DateValue && !rules.comparesAcrossTemporalTypes ? "d" : ""};`,
  readsStrings: true,
} as const;

export const DATE_TYPE: TextualType<DateValue> = {
  ...CIVIL,
  names: ["DATE", "LOCAL DATE"],
  coercesTo: ["DATETIME"],
  casts: {
    STRING: (value) => dateText(value.epochDays),
    DATETIME: (value) => dateTimeValue(civilMicrosOf(value)),
    TIMESTAMP: civilToTimestamp,
  },
  parse: parseDate,
  wire: { print: (value) => dateText(value.epochDays), parse: parseDate },
};

export const DATETIME_TYPE: TextualType<DateTimeValue> = {
  ...CIVIL,
  names: ["DATETIME", "LOCAL DATETIME", "LOCAL TIMESTAMP", "TIMESTAMP WITHOUT TIME ZONE"],
  coercesTo: [],
  casts: {
    STRING: (value) => dateTimeText(value.civilMicros, "sql"),
    DATE: (value) => dateValue(dayOf(value.civilMicros)),
    TIME: (value) => timeValue(value.civilMicros),
    TIMESTAMP: civilToTimestamp,
  },
  parse: parseDateTime,
  wire: { print: (value) => dateTimeText(value.civilMicros, "iso8601"), parse: parseDateTime },
};

export const TIME_TYPE: TextualType<TimeValue> = {
  ...TEMPORAL,
  names: ["TIME", "LOCAL TIME", "TIME WITHOUT TIME ZONE"],
  rank: 6,
  order: (a, b) => a.microsOfDay - b.microsOfDay,
  key: (value) => `:${value.microsOfDay};`,
  coercesTo: [],
  casts: { STRING: (value) => timeText(value.microsOfDay, "sql") },
  parse: parseTime,
  readsStrings: true,
  wire: { print: (value) => timeText(value.microsOfDay, "iso8601"), parse: parseTime },
};

export const TIMESTAMP_TYPE: TextualType<Timestamp> = {
  ...TEMPORAL,
  names: ["TIMESTAMP", "ZONED DATETIME", "TIMESTAMP WITH TIME ZONE"],
  rank: 7,
  order: (a, b) => comparePrimitives(a.epochMicros, b.epochMicros),
  key: (value) => `@${value.epochMicros};`,
  coercesTo: [],
  casts: {
    STRING: (value, { zone }) => timestampText(value.epochMicros, zone),
    DATE: (value, { zone }) => dateValue(dayOf(toCivil(value.epochMicros, zone))),
    TIME: (value, { zone }) => timeValue(toCivil(value.epochMicros, zone)),
    DATETIME: (value, { zone }) => dateTimeValue(toCivil(value.epochMicros, zone)),
  },
  parse: (text, { zone }) => parseTimestamp(text, zone),
  readsStrings: true,
  wire: {
    print: (value) => `${dateTimeText(value.epochMicros, "iso8601")}Z`,
    parse: (text) => parseTimestamp(text, UTC),
  },
};

export const INTERVAL_TYPE: TextualType<Interval> = {
  ...TEMPORAL,
  names: ["INTERVAL", "DURATION"],
  rank: 8,
  order: (a, b) => comparePrimitives(intervalMicros(a), intervalMicros(b)),
  key: (value, rules) =>
    rules.intervalEquality === "length"
      ? `+${intervalMicros(value)};`
      : `+${value.months},${value.days},${value.micros};`,
  coercesTo: [],
  casts: {
    STRING: (value, { rules }) => (rules.intervalText === "sql" ? intervalText(value) : intervalIsoText(value)),
  },
  parse: parseInterval,
  readsStrings: false,
  wire: { print: intervalIsoText, parse: parseInterval },
};

function orderCivil(a: DateValue | DateTimeValue, b: DateValue | DateTimeValue): number {
  if (a instanceof DateValue && b instanceof DateValue) return a.epochDays - b.epochDays;
  return comparePrimitives(civilMicrosOf(a), civilMicrosOf(b));
}

function civilToTimestamp(value: DateValue | DateTimeValue, { zone }: CastSetting): Timestamp {
  return timestampValue(toInstant(civilMicrosOf(value), zone));
}

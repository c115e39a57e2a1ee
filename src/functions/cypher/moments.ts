import { runtimeError, unsupported } from "../../common/errors.ts";
import { int64 } from "../../values/numbers.ts";
import { excerpt } from "../../values/strings.ts";
import {
  DAY_MICROS,
  dateTimeValue,
  dayOf,
  epochDays,
  floorDivide,
  HOUR_MICROS,
  MINUTE_MICROS,
  SECOND_MICROS,
  startOfDay,
  timestampValue,
} from "../../values/time/calendar.ts";
import { offsetAtMicros, type TimeZone, timeZone, toCivil, toInstant, UTC } from "../../values/time/zone.ts";
import { ANY, INT64, STRING, TIME, TIMESTAMP } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { type Int64, StructValue, Timestamp, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ANY_STRUCT, type FunctionDeclaration, oneOf, optional, overload, repeated, scalar } from "../declare.ts";
import { hasAspect, type Moment, type MomentKind, momentOf } from "../temporal/moment.ts";
import { MOMENT_KINDS, MOMENT_TYPES, zoneOf } from "../temporal/parameters.ts";
import { type DateFields, dateFields, startOfQuarter, startOfWeekYear } from "./date-fields.ts";
import {
  civilFromFields,
  type Fields,
  fieldNamesOf,
  fieldsOfMap,
  integerIn,
  microsOfNanos,
  readingFor,
} from "./moment-fields.ts";
import { fieldsOfText } from "./moment-text.ts";
import { ADDED, PREFERRED, SOLE } from "./options.ts";

const CONSTRUCTED: readonly (readonly [name: string, kind: MomentKind])[] = [
  ["DATE", "DATE"],
  ["LOCALTIME", "TIME"],
  ["LOCALDATETIME", "DATETIME"],
  ["DATETIME", "TIMESTAMP"],
];
const CLOCKS = ["STATEMENT", "TRANSACTION", "REALTIME"];

function startOfYears(span: number): (date: DateFields) => number {
  return ({ year }) => epochDays(year - (year % span), 1, 1);
}

/** For each unit of a day or more, its first day. */
const FIRST_DAYS = new Map<string, (date: DateFields, days: number) => number>([
  ["millennium", startOfYears(1000)],
  ["century", startOfYears(100)],
  ["decade", startOfYears(10)],
  ["year", startOfYears(1)],
  ["weekyear", ({ weekYear }) => startOfWeekYear(weekYear)],
  ["quarter", ({ year, quarter }) => startOfQuarter(year, quarter)],
  ["month", ({ day }, days) => days - day + 1],
  ["week", ({ dayOfWeek }, days) => days - dayOfWeek + 1],
  ["day", (_, days) => days],
]);
const CLOCK_UNITS = new Map([
  ["day", DAY_MICROS],
  ["hour", HOUR_MICROS],
  ["minute", MINUTE_MICROS],
  ["second", SECOND_MICROS],
  ["millisecond", 1000n],
  ["microsecond", 1n],
]);

function zoneIn(context: CallContext, fields: Fields): TimeZone {
  const name = fields.get("timezone");
  if (name === undefined) return zoneOf(context);
  if (typeof name !== "string") throw runtimeError(`The field timezone must be a STRING, not ${kindOf(name)}`);
  return timeZone(name);
}

/** A TIMESTAMP keeps no offset, so one that was written in a third zone would later show the wrong hour. */
function instantIn(context: CallContext, epochMicros: bigint, zone: TimeZone): Timestamp {
  const offset = offsetAtMicros(epochMicros, zone);
  if (offset === 0 || offset === offsetAtMicros(epochMicros, zoneOf(context))) return timestampValue(epochMicros);
  const hint = `For the instant alone, write timestamp(…) in place of datetime(…). Or send that zone as "timeZone".`;
  throw unsupported("A zoned time that keeps its offset", undefined, hint);
}

function atInstant(context: CallContext, kind: MomentKind, epochMicros: bigint, zone: TimeZone): Moment {
  return kind === "TIMESTAMP"
    ? instantIn(context, epochMicros, zone)
    : momentOf(kind, toCivil(epochMicros, zone), zone);
}

/** The instant that the fields name without a calendar, if they do. */
function instantFrom(context: CallContext, fields: Fields): bigint | undefined {
  const others = [...fields.keys()].filter((name) => name !== "timezone");
  if (others.length === 0 && fields.size > 0) return context.now.epochMicros;
  const copied = fields.get("datetime");
  if (others.length === 1 && copied instanceof Timestamp) return copied.epochMicros;
  const [seconds, millis] = [integerIn(fields, "epochSeconds"), integerIn(fields, "epochMillis")];
  if (seconds === undefined && millis === undefined) return undefined;
  if (others.filter((name) => name !== "nanosecond").length > 1) {
    throw runtimeError("Beside epochSeconds or epochMillis, the only fields are nanosecond and timezone");
  }
  return (
    (seconds ?? 0n) * SECOND_MICROS + (millis ?? 0n) * 1000n + microsOfNanos(integerIn(fields, "nanosecond") ?? 0n)
  );
}

function fromFields(context: CallContext, kind: MomentKind, fields: Fields): Value {
  if ([...fields.values()].includes(null)) return null;
  const zone = zoneIn(context, fields);
  const instant = instantFrom(context, fields);
  if (instant !== undefined) return atInstant(context, kind, instant, zone);
  const civil = civilFromFields(kind, fields, zone);
  return kind === "TIMESTAMP" ? instantIn(context, toInstant(civil, zone), zone) : momentOf(kind, civil, UTC);
}

function construct(context: CallContext, kind: MomentKind, source: Value): Value {
  if (typeof source === "string") return fromFields(context, kind, fieldsOfText(source, kind));
  if (source instanceof StructValue) return fromFields(context, kind, fieldsOfMap(source, fieldNamesOf(kind), kind));
  const zone = zoneOf(context);
  if (source instanceof Timestamp) return atInstant(context, kind, source.epochMicros, zone);
  return momentOf(kind, readingFor(source, kind === "TIME" ? "time" : "date", zone), zone);
}

function truncatedReading(kind: MomentKind, written: string, civil: bigint): bigint {
  const unit = written.toLowerCase();
  const firstDay = hasAspect(kind, "date") ? FIRST_DAYS.get(unit) : undefined;
  if (firstDay !== undefined) return startOfDay(firstDay(dateFields(dayOf(civil)), dayOf(civil)));
  const length = hasAspect(kind, "time") ? CLOCK_UNITS.get(unit) : undefined;
  if (length === undefined) throw runtimeError(`A ${kind} cannot be truncated to "${excerpt(written)}"`);
  return floorDivide(civil, length) * length;
}

function truncate(context: CallContext, kind: MomentKind, unit: string, source: Moment, changes?: StructValue): Value {
  const reading = readingFor(source, kind === "TIME" ? "time" : "date", zoneOf(context));
  const start = dateTimeValue(truncatedReading(kind, unit, reading));
  const fields = changes === undefined ? [] : fieldsOfMap(changes, fieldNamesOf(kind), kind);
  return fromFields(context, kind, new Map([["datetime", start], ...fields]));
}

function declarationsOf([name, kind]: (typeof CONSTRUCTED)[number]): FunctionDeclaration[] {
  const type = MOMENT_TYPES[kind];
  const now = (context: CallContext, zone?: string): Value =>
    atInstant(context, kind, context.now.epochMicros, zoneOf(context, zone));
  const source = oneOf("STRING", "STRUCT", ...MOMENT_KINDS);
  return [
    scalar(
      name,
      `A ${kind} from ISO 8601 text, a map of fields or another temporal value; the present one with no argument.`,
      [
        overload([], type, now, SOLE),
        overload([source], type, (context, value: Value) => construct(context, kind, value), SOLE),
      ],
    ),
    scalar(
      CLOCKS.map((clock) => `${name}.${clock}`),
      `The ${kind} at the start of the statement, in a time zone.`,
      [overload([optional(STRING)], type, now, ADDED)],
    ),
    scalar(
      `${name}.TRUNCATE`,
      `The ${kind} at the start of a unit such as \`'month'\`, with the fields of a map then set.`,
      [
        overload(
          [STRING, oneOf(...MOMENT_KINDS), optional(ANY_STRUCT)],
          type,
          (context, unit: string, moment: Moment, changes?: StructValue) =>
            truncate(context, kind, unit, moment, changes),
          ADDED,
        ),
      ],
    ),
  ];
}

function zonedTime(): never {
  throw unsupported("A zoned time that keeps its offset", undefined, "localtime(…) gives a time with no zone.");
}

function fromEpoch(_: CallContext, seconds: Int64, nanos: Int64): Value {
  return timestampValue(BigInt(seconds) * SECOND_MICROS + microsOfNanos(BigInt(nanos)));
}

export const CYPHER_MOMENTS: readonly FunctionDeclaration[] = [
  ...CONSTRUCTED.flatMap(declarationsOf),
  scalar("DATETIME.FROMEPOCH", "The TIMESTAMP so many seconds and nanoseconds after 1970.", [
    overload([INT64, INT64], TIMESTAMP, fromEpoch, ADDED),
  ]),
  scalar("DATETIME.FROMEPOCHMILLIS", "The TIMESTAMP so many milliseconds after 1970.", [
    overload([INT64], TIMESTAMP, (_, millis: Int64) => timestampValue(BigInt(millis) * 1000n), ADDED),
  ]),
  scalar("TIMESTAMP", "The milliseconds from 1970 to the start of the statement.", [
    overload([], INT64, ({ now }) => int64(floorDivide(now.epochMicros, 1000n)), PREFERRED),
  ]),
  scalar(
    ["TIME", ...[...CLOCKS, "TRUNCATE"].map((name) => `TIME.${name}`)],
    "NULL for a NULL argument. Otherwise `unsupported`, as no type keeps an offset.",
    [overload([repeated([ANY], 0)], TIME, zonedTime, SOLE)],
  ),
];

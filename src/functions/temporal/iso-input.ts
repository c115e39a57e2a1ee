import { runtimeError } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { fieldsOfCount, intervalOfCounts } from "../../values/interval.ts";
import { isInt64 } from "../../values/numbers.ts";
import { excerpt, zeroPadded } from "../../values/strings.ts";
import { clockMicros, epochDays, isValidDate, isValidTime, startOfDay } from "../../values/time/calendar.ts";
import { type TimeZone, timeZone } from "../../values/time/zone.ts";
import { kindOf } from "../../values/type-of.ts";
import type { Interval, StructValue, Value } from "../../values/value.ts";
import { hasAspect, type Moment, type MomentKind, momentOf } from "./moment.ts";

const DATE_FIELDS = ["year", "month", "day"];
const CLOCK_FIELDS = ["hour", "minute", "second"];
const FRACTION_FIELDS = ["millisecond", "microsecond", "nanosecond"];
const DURATION_FIELDS = [...DATE_FIELDS, "week", ...CLOCK_FIELDS, ...FRACTION_FIELDS].map((name) => `${name}s`);

/** Turns ISO 8601's basic format, as in `19930509T030211`, into the extended one. Other text stays as it is. */
export function extendedFormat(text: string, kind: MomentKind): string {
  if (kind === "TIME") return text.replace(/^(\d\d)(\d\d)(\d\d)\b/, "$1:$2:$3");
  return text.replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3").replace(/([Tt ]\d\d)(\d\d)(\d\d)(?!\d)/, "$1:$2:$3");
}

/** Year, month, day, hour, minute, second and microsecond. Those left out take their least. */
export function momentFromNumbers(kind: MomentKind, numbers: readonly number[], zone: TimeZone): Moment {
  const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0, micro = 0] = numbers;
  const time = { hour, minute, second, micro };
  if (year < 1 || year > 9999 || !isValidDate(year, month, day)) {
    throw runtimeError(`Invalid ${kind}: there is no date ${year}-${month}-${day}`);
  }
  if (!isValidTime(time)) throw runtimeError(`Invalid ${kind}: there is no time ${hour}:${minute}:${second}`);
  return momentOf(
    kind,
    startOfDay(epochDays(year, month, day)) + BigInt(clockMicros(time, kind === "TIMESTAMP")),
    zone,
  );
}

/** As `{year: 1993, month: 5}`. A field needs all the larger ones. Null if any is NULL. */
export function momentFromRecord(kind: MomentKind, record: StructValue, defaultZone: TimeZone): Moment | null {
  const chain = [...(hasAspect(kind, "date") ? DATE_FIELDS : []), ...(hasAspect(kind, "time") ? CLOCK_FIELDS : [])];
  const extras = [...(hasAspect(kind, "time") ? FRACTION_FIELDS : []), ...(kind === "TIMESTAMP" ? ["timezone"] : [])];
  const fields = readFields(record, [...chain, ...extras], kind);
  if (record.values.includes(null)) return null;
  const hasFraction = FRACTION_FIELDS.some((name) => fields.has(name));
  const given = hasFraction
    ? chain
    : chain.slice(
        0,
        Math.max(
          0,
          chain.findLastIndex((name) => fields.has(name)),
        ) + 1,
      );
  const missing = given.find((name) => !fields.has(name));
  if (missing !== undefined) throw runtimeError(`The record for a ${kind} needs the field ${missing}`);
  const numbers = given.map((name) => Number(integerField(fields, name)));
  if (hasFraction) numbers.push(Number(fractionMicros(fields, "")));
  const zone = fields.has("timezone") ? zoneField(fields.get("timezone") as Value) : defaultZone;
  return momentFromNumbers(kind, kind === "TIME" ? [1970, 1, 1, ...numbers] : numbers, zone);
}

/** As `{days: 3, hours: 12}`. Null if any field is NULL. */
export function intervalFromRecord(record: StructValue): Interval | null {
  const fields = readFields(record, DURATION_FIELDS, "DURATION");
  if (record.values.includes(null)) return null;
  const whole = [...DATE_FIELDS, "week", ...CLOCK_FIELDS];
  const counts = whole.map((name) => [name.toUpperCase(), integerField(fields, `${name}s`)] as const);
  return intervalOfCounts([...counts, ["MICROSECOND", fractionMicros(fields, "s")]]);
}

function readFields({ names, values }: StructValue, allowed: readonly string[], subject: string): Map<string, Value> {
  const fields = new Map<string, Value>();
  for (const [i, written] of names.entries()) {
    const name = written.toLowerCase();
    if (!allowed.includes(name)) {
      const hint = didYouMean(name, allowed) ?? `Its fields are ${allowed.join(", ")}.`;
      throw runtimeError(`A ${subject} has no field "${excerpt(written)}"`, hint);
    }
    fields.set(name, values[i]);
  }
  return fields;
}

function integerField(fields: ReadonlyMap<string, Value>, name: string): bigint {
  const value = fields.get(name) ?? 0;
  if (!isInt64(value)) throw runtimeError(`The field ${name} must be an INT64, not ${kindOf(value)}`);
  return BigInt(value);
}

function fractionMicros(fields: ReadonlyMap<string, Value>, plural: string): bigint {
  const [millis, micros, nanos] = FRACTION_FIELDS.map((name) => integerField(fields, name + plural));
  const [, , nanosAsMicros] = fieldsOfCount(nanos, "NANOSECOND");
  return millis * 1000n + micros + nanosAsMicros;
}

/** A name, an offset, or an offset written as the number -0600. */
function zoneField(value: Value): TimeZone {
  if (typeof value === "string") return timeZone(value);
  if (typeof value !== "number") throw runtimeError(`The field timezone must be a STRING, not ${kindOf(value)}`);
  return timeZone(`${value < 0 ? "-" : "+"}${zeroPadded(Math.abs(value), 4)}`);
}

import { runtimeError, unsupported } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { isInt64 } from "../../values/numbers.ts";
import { excerpt } from "../../values/strings.ts";
import {
  addMonths,
  type CivilTime,
  civilTime,
  clockMicros,
  dayOf,
  epochDays,
  microsOfDay,
  startOfDay,
} from "../../values/time/calendar.ts";
import type { TimeZone } from "../../values/time/zone.ts";
import { kindOf } from "../../values/type-of.ts";
import type { StructValue, Value } from "../../values/value.ts";
import { civilOf, hasAspect, isMoment, type MomentKind } from "../temporal/moment.ts";
import { type DateFields, dateFields, startOfQuarter, startOfWeekYear } from "./date-fields.ts";

/** The fields of a constructor's map, by their names as the manual spells them. */
export type Fields = ReadonlyMap<string, Value>;

/** The ways to name a day within its year, each from its larger field to its smaller. */
const DATE_FORMS = [["month", "day"], ["week", "dayOfWeek"], ["quarter", "dayOfQuarter"], ["ordinalDay"]];
const CLOCK = ["hour", "minute", "second"];
const FRACTIONS = ["millisecond", "microsecond", "nanosecond"];

export function fieldNamesOf(kind: MomentKind): string[] {
  return [
    ...(hasAspect(kind, "date") ? ["date", "year", ...DATE_FORMS.flat()] : []),
    ...(hasAspect(kind, "time") ? ["time", ...CLOCK, ...FRACTIONS] : []),
    ...(hasAspect(kind, "zone") ? ["epochSeconds", "epochMillis"] : []),
    "datetime",
    "timezone",
  ];
}

/** A map's keys may be in any case. */
export function fieldsOfMap({ names, values }: StructValue, allowed: readonly string[], subject: string): Fields {
  const entries = names.map((written, index): [string, Value] => {
    const name = allowed.find((each) => each.toLowerCase() === written.toLowerCase());
    if (name !== undefined) return [name, values[index]];
    const hint = didYouMean(written, allowed) ?? `Its fields are ${allowed.join(", ")}.`;
    throw runtimeError(`A ${subject} has no field "${excerpt(written)}"`, hint);
  });
  return new Map(entries);
}

export function integerIn(fields: Fields, name: string): bigint | undefined {
  const value = fields.get(name);
  if (value === undefined) return undefined;
  if (!isInt64(value)) throw runtimeError(`The field ${name} must be an INT64, not ${kindOf(value)}`);
  return BigInt(value);
}

/** A field that is left out takes `fallback`, or the nearest value to it that is in range. */
function fieldBetween(fields: Fields, name: string, least: number, most: number, fallback = least): number {
  const value = integerIn(fields, name) ?? Math.min(fallback, most);
  if (value < least || value > most)
    throw runtimeError(`The field ${name} must be from ${least} to ${most}, not ${value}`);
  return Number(value);
}

/** With nothing to copy from, a field needs the larger one before it. */
function requireLarger(fields: Fields, chain: readonly string[]): void {
  const missing = chain.find((name, index) => !fields.has(name) && fields.has(chain[index + 1]));
  if (missing !== undefined) throw runtimeError(`The field ${missing} is missing`);
}

/** What a value shows of its date or its time, to be copied. */
export function readingFor(value: Value, aspect: "date" | "time", zone: TimeZone): bigint {
  if (isMoment(value) && hasAspect(kindOf(value) as MomentKind, aspect)) return civilOf(value, zone);
  throw runtimeError(`A value of type ${kindOf(value)} has no ${aspect}`);
}

function dayFrom(fields: Fields, base: DateFields | undefined): number {
  const forms = DATE_FORMS.filter((form) => form.some((name) => fields.has(name)));
  if (forms.length > 1) throw runtimeError(`The fields of ${forms[0][0]} and of ${forms[1][0]} cannot be mixed`);
  const [form = DATE_FORMS[0]] = forms;
  if (base === undefined && !fields.has("year")) throw runtimeError("The field year is missing");
  if (base === undefined) requireLarger(fields, form);
  const year = fieldBetween(fields, "year", 1, 9999, form[0] === "week" ? base?.weekYear : base?.year);
  const dayWithin = (name: keyof DateFields, start: number, end: number): number =>
    start + fieldBetween(fields, name, 1, end - start, base?.[name]) - 1;
  switch (form[0]) {
    case "week": {
      const start = startOfWeekYear(year);
      const week = fieldBetween(fields, "week", 1, (startOfWeekYear(year + 1) - start) / 7, base?.week);
      return dayWithin("dayOfWeek", start + 7 * (week - 1), start + 7 * week);
    }
    case "quarter": {
      const quarter = fieldBetween(fields, "quarter", 1, 4, base?.quarter);
      return dayWithin("dayOfQuarter", startOfQuarter(year, quarter), startOfQuarter(year, quarter + 1));
    }
    case "ordinalDay":
      return dayWithin("ordinalDay", epochDays(year, 1, 1), epochDays(year + 1, 1, 1));
    default: {
      const start = epochDays(year, fieldBetween(fields, "month", 1, 12, base?.month), 1);
      return dayWithin("day", start, addMonths(start, 1));
    }
  }
}

/** Beside a larger fraction, a smaller one counts only what is left over. */
function fractionFrom(fields: Fields, copied: number): number {
  if (!FRACTIONS.some((name) => fields.has(name))) return copied;
  const [hasMillis, hasMicros] = FRACTIONS.map((name) => fields.has(name));
  const nanos = fieldBetween(fields, "nanosecond", 0, hasMicros ? 999 : hasMillis ? 999_999 : 999_999_999);
  const micros =
    fieldBetween(fields, "microsecond", 0, hasMillis ? 999 : 999_999) + Number(microsOfNanos(BigInt(nanos)));
  const copiedMillis = micros < 1000 ? Math.floor(copied / 1000) : 0;
  return 1000 * fieldBetween(fields, "millisecond", 0, 999, copiedMillis) + micros;
}

export function microsOfNanos(nanos: bigint): bigint {
  if (nanos % 1000n !== 0n)
    throw unsupported("A time with nanoseconds", undefined, "Times are kept to the microsecond.");
  return nanos / 1000n;
}

function clockFrom(fields: Fields, base: CivilTime | undefined): number {
  if (base === undefined) requireLarger(fields, CLOCK);
  const hour = fieldBetween(fields, "hour", 0, 23, base?.hour);
  const minute = fieldBetween(fields, "minute", 0, 59, base?.minute);
  const second = fieldBetween(fields, "second", 0, 59, base?.second);
  return clockMicros({ hour, minute, second, micro: fractionFrom(fields, base?.micro ?? 0) }, false);
}

/** The clock reading that the fields give, in civil microseconds. A TIMESTAMP among them is read in `zone`. */
export function civilFromFields(kind: MomentKind, fields: Fields, zone: TimeZone): bigint {
  const copied = (aspect: "date" | "time"): bigint | undefined => {
    const source = fields.get(aspect) ?? fields.get("datetime");
    return source === undefined ? undefined : readingFor(source, aspect, zone);
  };
  let civil = 0n;
  if (hasAspect(kind, "date")) {
    const base = copied("date");
    civil += startOfDay(dayFrom(fields, base === undefined ? base : dateFields(dayOf(base))));
  }
  if (hasAspect(kind, "time")) {
    const base = copied("time");
    civil += BigInt(clockFrom(fields, base === undefined ? base : civilTime(microsOfDay(base))));
  }
  return civil;
}

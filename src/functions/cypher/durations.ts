import { runtimeError } from "../../common/errors.ts";
import { fieldsOfCount, type IntervalFields, interval, invalidInterval } from "../../values/interval.ts";
import { isFloat64, isInt64, toNumber } from "../../values/numbers.ts";
import {
  type CivilDate,
  civilDate,
  DAY_MICROS,
  dayOf,
  microsOfDay,
  timestampValue,
} from "../../values/time/calendar.ts";
import { toInstant, UTC } from "../../values/time/zone.ts";
import { DATE, INTERVAL, STRING, TIMESTAMP } from "../../values/type.ts";
import { DateValue, type Interval, type StructValue, Timestamp, TimeValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ANY_STRUCT, type FunctionDeclaration, type Overload, oneOf, overload, scalar } from "../declare.ts";
import { civilOf, type Moment } from "../temporal/moment.ts";
import { MOMENT_KINDS, zoneOf } from "../temporal/parameters.ts";
import { fieldsOf, monthsLater, shifted } from "../temporal/shift.ts";
import { fieldsOfMap, microsOfNanos } from "./moment-fields.ts";
import { ADDED, PREFERRED, SOLE } from "./options.ts";

/** A fraction of a month is taken of the calendar's mean month. */
const MEAN_MONTH_MICROS = 2_629_746_000_000n;
/** Amounts are read to twelve decimals, so that 0.1 is a tenth. */
const SCALE = 10n ** 12n;
const UNIT_NAMES = "years quarters months weeks days hours minutes seconds milliseconds microseconds nanoseconds".split(
  " ",
);

const amount = (name: string): string => String.raw`(?<${name}>[+-]?\d{1,20}(?:[.,]\d{1,12})?)`;
const amounts = (...names: string[]): string => names.map((name) => `(?:${amount(name)}${name[0]})?`).join("");
const DURATION_TEXTS = [
  new RegExp(
    `^(?<sign>[+-])?P(?!$)${amounts("years", "months", "weeks", "days")}(?:T(?!$)${amounts("hours", "minutes", "seconds")})?$`,
    "i",
  ),
  /^P(?<years>\d{4})-?(?<months>\d\d)-?(?<days>\d\d)T(?<hours>\d\d):?(?<minutes>\d\d):?(?<seconds>\d\d(?:[.,]\d{1,9})?)$/,
];

function scaledNumber(value: Value, subject: string): bigint {
  if (isInt64(value)) return BigInt(value) * SCALE;
  if (!isFloat64(value) || !Number.isFinite(toNumber(value))) throw runtimeError(`${subject} must be a finite number`);
  const float = toNumber(value);
  return BigInt(Math.trunc(float)) * SCALE + BigInt(Math.round((float % 1) * Number(SCALE)));
}

function scaledDigits(text: string): bigint {
  const [whole, fraction = ""] = text.split(/[.,]/);
  return BigInt(whole + fraction.padEnd(12, "0"));
}

/** Each field over the divisor. What is left of one spills into the next. */
function spilled([months, days, micros]: IntervalFields, divisor: bigint): Interval {
  if (divisor === 0n) throw runtimeError("division by zero");
  const dayMicros = days * DAY_MICROS + (months % divisor) * MEAN_MONTH_MICROS;
  const day = divisor * DAY_MICROS;
  return interval(months / divisor, dayMicros / day, (micros + (dayMicros % day)) / divisor);
}

/** The amounts are times `SCALE`. */
function durationOf(counts: readonly (readonly [unit: string, scaled: bigint])[]): Interval {
  let [months, days, micros] = [0n, 0n, 0n];
  for (const [unit, scaled] of counts) {
    const fields = fieldsOfCount(scaled, unit.slice(0, -1).toUpperCase());
    if (unit.endsWith("seconds")) microsOfNanos((fields[2] * 1000n) / SCALE);
    months += fields[0];
    days += fields[1];
    micros += fields[2];
  }
  return spilled([months, days, micros], SCALE);
}

function durationOfMap(_: CallContext, map: StructValue): Value {
  const fields = [...fieldsOfMap(map, UNIT_NAMES, "DURATION")];
  if (map.values.includes(null)) return null;
  return durationOf(fields.map(([unit, value]) => [unit, scaledNumber(value, `The field ${unit}`)]));
}

function durationOfText(_: CallContext, text: string): Value {
  const groups = DURATION_TEXTS.map((form) => form.exec(text)?.groups).find((found) => found !== undefined);
  if (groups === undefined) throw invalidInterval(text, "Write an ISO 8601 duration such as P1DT2H.");
  const sign = groups.sign === "-" ? -1n : 1n;
  return durationOf(UNIT_NAMES.map((unit) => [unit, sign * scaledDigits(groups[unit] ?? "0")]));
}

function times(duration: Interval, factor: Value): Value {
  return spilled(fieldsOf(duration, scaledNumber(factor, "The factor of a duration")), SCALE);
}

function wholeMonths(from: bigint, to: bigint): bigint {
  // A last day that is not yet complete does not count.
  const end = civilDate(dayOf(from) + Number((to - from) / DAY_MICROS));
  const ordinal = ({ year, month, day }: CivilDate): bigint => BigInt((year * 12 + month) * 32 + day);
  return (ordinal(end) - ordinal(civilDate(dayOf(from)))) / 32n;
}

/** From one value to another, in whole months, then whole days, then the rest, of those units that are asked for. */
function between(context: CallContext, start: Moment, end: Moment, units: readonly string[]): Interval {
  const zone = zoneOf(context);
  let [from, to] = [civilOf(start, zone), civilOf(end, zone)];
  const hasDates = !(start instanceof TimeValue || end instanceof TimeValue);
  if (!hasDates) [from, to] = [BigInt(microsOfDay(from)), BigInt(microsOfDay(to))];
  const months = units.includes("months") ? wholeMonths(from, to) : 0n;
  const days = units.includes("days") ? (to - monthsLater(from, months)) / DAY_MICROS : 0n;
  if (!units.includes("seconds")) return interval(months, days, 0n);
  const reached = monthsLater(from, months) + days * DAY_MICROS;
  if (!hasDates || !(start instanceof Timestamp || end instanceof Timestamp))
    return interval(months, days, to - reached);
  // The clocks may have changed in between.
  const first = start instanceof Timestamp && reached === from ? start.epochMicros : toInstant(reached, zone);
  return interval(months, days, (end instanceof Timestamp ? end.epochMicros : toInstant(to, zone)) - first);
}

function measure(name: string, described: string, units: readonly string[]): FunctionDeclaration {
  const moment = oneOf(...MOMENT_KINDS);
  return scalar(`DURATION.${name}`, `The INTERVAL from the first value to the second, in ${described}.`, [
    overload(
      [moment, moment],
      INTERVAL,
      (context, start: Moment, end: Moment) => between(context, start, end, units),
      ADDED,
    ),
  ]);
}

/** A DATE drops part of a day. A TIMESTAMP's days are those of the calendar, which need not have 24 hours. */
function moved(context: CallContext, moment: DateValue | Timestamp, [months, days, micros]: IntervalFields): Value {
  if (moment instanceof DateValue) return shifted(moment, "DATE", [months, days + micros / DAY_MICROS, 0n], UTC);
  const zone = zoneOf(context);
  const civil = monthsLater(civilOf(moment, zone), months) + days * DAY_MICROS;
  return timestampValue((months === 0n && days === 0n ? moment.epochMicros : toInstant(civil, zone)) + micros);
}

function movements(sign: bigint): Overload[] {
  const move = (context: CallContext, moment: DateValue | Timestamp, by: Interval): Value =>
    moved(context, moment, fieldsOf(by, sign));
  return [DATE, TIMESTAMP].flatMap((type) => [
    overload([type, INTERVAL], type, move, PREFERRED),
    ...(sign < 0n
      ? []
      : [
          overload(
            [INTERVAL, type],
            type,
            (context, by: Interval, moment: DateValue) => move(context, moment, by),
            PREFERRED,
          ),
        ]),
  ]);
}

const FACTOR = oneOf("INT64", "FLOAT64");

export const CYPHER_DURATIONS: readonly FunctionDeclaration[] = [
  scalar("DURATION", "Any field may have a fraction, which spills into the smaller ones.", [
    overload([STRING], INTERVAL, durationOfText, SOLE),
    overload([ANY_STRUCT], INTERVAL, durationOfMap, SOLE),
  ]),
  measure("BETWEEN", "months, days and seconds", ["months", "days", "seconds"]),
  measure("INMONTHS", "whole months", ["months"]),
  measure("INDAYS", "whole days", ["days"]),
  measure("INSECONDS", "seconds", ["seconds"]),
  scalar(
    "+",
    "A DATE drops part of a day, and a TIMESTAMP moves by the days of the request's time zone.",
    movements(1n),
  ),
  scalar("-", "As `+` does.", movements(-1n)),
  scalar("*", "A fraction of a month spills into days, at 30.436875 to the month.", [
    overload(
      [INTERVAL, FACTOR],
      INTERVAL,
      (_, duration: Interval, factor: Value) => times(duration, factor),
      PREFERRED,
    ),
    overload(
      [FACTOR, INTERVAL],
      INTERVAL,
      (_, factor: Value, duration: Interval) => times(duration, factor),
      PREFERRED,
    ),
  ]),
  scalar("/", "As `*` does.", [
    overload(
      [INTERVAL, FACTOR],
      INTERVAL,
      (_, duration: Interval, divisor: Value) =>
        spilled(fieldsOf(duration, SCALE), scaledNumber(divisor, "The divisor of a duration")),
      PREFERRED,
    ),
  ]),
];

import { runtimeError } from "../../common/errors.ts";
import { type IntervalFields, interval, MONTH_DAYS } from "../../values/interval.ts";
import { exactFraction, formatFloat64 } from "../../values/numbers.ts";
import { magnitude } from "../../values/numeric.ts";
import { addMonths, DAY_MICROS, dayOf, outOfRange, startOfDay, timestampValue } from "../../values/time/calendar.ts";
import { type TimeZone, UTC } from "../../values/time/zone.ts";
import { type Interval, Timestamp } from "../../values/value.ts";
import { civilOf, type Moment, type MomentKind, momentOf } from "./moment.ts";

/** More than the calendar spans. */
const TOO_MANY_MONTHS = 240_000n;

export function fieldsOf({ months, days, micros }: Interval, sign = 1n): IntervalFields {
  return [BigInt(months) * sign, BigInt(days) * sign, micros * sign];
}

/** Moves by months first. A TIMESTAMP's months are those of the zone, and its days are 24 hours long. */
export function shifted(moment: Moment, kind: MomentKind, fields: IntervalFields, zone: TimeZone): Moment {
  const [months, days, micros] = fields;
  const elapsed = days * DAY_MICROS + micros;
  if (magnitude(months) > TOO_MANY_MONTHS) throw outOfRange(kind);
  if (!(moment instanceof Timestamp)) return momentOf(kind, monthsLater(civilOf(moment, UTC), months) + elapsed, UTC);
  const base = months === 0n ? moment : (momentOf(kind, monthsLater(civilOf(moment, zone), months), zone) as Timestamp);
  return timestampValue(base.epochMicros + elapsed);
}

export function monthsLater(civilMicros: bigint, months: bigint): bigint {
  if (months === 0n) return civilMicros;
  const day = dayOf(civilMicros);
  return civilMicros + startOfDay(addMonths(day, Number(months)) - day);
}

/** `end - start`. Between dates and datetimes whole days are days; otherwise all is hours. */
export function elapsedBetween(end: Moment, start: Moment): Interval {
  const micros = civilOf(end, UTC) - civilOf(start, UTC);
  return end instanceof Timestamp ? interval(0n, 0n, micros) : interval(0n, micros / DAY_MICROS, micros % DAY_MICROS);
}

/** The fraction left in each field carries into the next. */
export function scaledInterval({ months, days, micros }: Interval, factor: number): Interval {
  if (!Number.isFinite(factor)) throw runtimeError(`Cannot multiply an INTERVAL by ${formatFloat64(factor)}`);
  const [numerator, denominator] = exactFraction(factor);
  const allMonths = BigInt(months) * numerator;
  const allDays = BigInt(days) * numerator + (allMonths % denominator) * MONTH_DAYS;
  const allMicros = micros * numerator + (allDays % denominator) * DAY_MICROS;
  return interval(allMonths / denominator, allDays / denominator, allMicros / denominator);
}

import {
  type CivilDate,
  type CivilTime,
  civilDate,
  civilMicrosOf,
  civilTime,
  dateTimeValue,
  dateValue,
  dayOf,
  microsOfDay,
  timestampValue,
  timeValue,
} from "../../values/time/calendar.ts";
import { printedOffset } from "../../values/time/print.ts";
import { type TimeZone, toCivil, toInstant } from "../../values/time/zone.ts";
import { kindOf } from "../../values/type-of.ts";
import { type DateTimeValue, type DateValue, Timestamp, TimeValue, type Value } from "../../values/value.ts";

/** A value of any of the four temporal types. Functions work on its clock reading, in civil microseconds. */
export type Moment = DateValue | TimeValue | DateTimeValue | Timestamp;
export type MomentKind = "DATE" | "TIME" | "DATETIME" | "TIMESTAMP";

/** The zone matters only to a TIMESTAMP. A TIME falls on 1970-01-01. */
export function civilOf(moment: Moment, zone: TimeZone): bigint {
  if (moment instanceof Timestamp) return toCivil(moment.epochMicros, zone);
  return moment instanceof TimeValue ? BigInt(moment.microsOfDay) : civilMicrosOf(moment);
}

/** Keeps as much of a clock reading as the type holds. */
export function momentOf(kind: MomentKind, civilMicros: bigint, zone: TimeZone): Moment {
  switch (kind) {
    case "DATE":
      return dateValue(dayOf(civilMicros));
    case "TIME":
      return timeValue(civilMicros);
    case "DATETIME":
      return dateTimeValue(civilMicros);
    case "TIMESTAMP":
      return timestampValue(toInstant(civilMicros, zone));
  }
}

/** What a format element is about. */
export type Aspect = "date" | "time" | "zone";

const ASPECTS: Readonly<Record<MomentKind, readonly Aspect[]>> = {
  DATE: ["date"],
  TIME: ["time"],
  DATETIME: ["date", "time"],
  TIMESTAMP: ["date", "time", "zone"],
};

export function hasAspect(kind: MomentKind, aspect: Aspect): boolean {
  return ASPECTS[kind].includes(aspect);
}

/** Everything that a format can print. */
export interface Reading extends CivilDate, CivilTime {
  readonly days: number;
  readonly offsetMinutes: number;
}

export function readingOf(moment: Moment, zone: TimeZone): Reading {
  const offsetMinutes = moment instanceof Timestamp ? printedOffset(moment.epochMicros, zone) : 0;
  const civil = moment instanceof Timestamp ? moment.epochMicros + BigInt(offsetMinutes * 60e6) : civilOf(moment, zone);
  const days = dayOf(civil);
  return { ...civilDate(days), ...civilTime(microsOfDay(civil)), days, offsetMinutes };
}

export function secondOfDay({ hour, minute, second }: CivilTime): number {
  return (hour * 60 + minute) * 60 + second;
}

export function hourOfTwelve({ hour }: CivilTime): number {
  return hour % 12 || 12;
}

export function isMoment(value: Value): value is Moment {
  return Object.hasOwn(ASPECTS, kindOf(value));
}

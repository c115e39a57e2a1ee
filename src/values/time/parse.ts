import { type GqlError, runtimeError } from "../../common/errors.ts";
import { excerpt } from "../strings.ts";
import type { DateTimeValue, DateValue, Timestamp, TimeValue } from "../value.ts";
import {
  clockMicros,
  dateTimeValue,
  dateValue,
  epochDays,
  isValidDate,
  isValidTime,
  startOfDay,
  timestampValue,
  timeValue,
} from "./calendar.ts";
import { type TimeZone, timeZone, toInstant } from "./zone.ts";

const DATE = String.raw`(\d{4,5})-(\d\d?)-(\d\d?)`;
// Digits beyond microseconds must be zeros, so that nothing is dropped in silence.
const CLOCK = String.raw`(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d{1,6})0{0,3})?)?`;
const ZONE = String.raw` ?([Zz]|[+-][\d:]+)?(?:\[([^\]]+)\])?| ([A-Za-z]\S*)`;

const DATE_TEXT = new RegExp(`^${DATE}$`);
const TIME_TEXT = new RegExp(`^${CLOCK}$`);
const DATETIME_TEXT = new RegExp(`^${DATE}(?:[ Tt]${CLOCK})?$`);
const TIMESTAMP_TEXT = new RegExp(`^${DATE}(?:[ Tt]${CLOCK})?(?:${ZONE})$`);

const FORMS = {
  DATE: "YYYY-MM-DD",
  TIME: "HH:MM:SS[.FFFFFF]",
  DATETIME: "YYYY-MM-DD[ HH:MM:SS[.FFFFFF]]",
  TIMESTAMP: "YYYY-MM-DD[ HH:MM:SS[.FFFFFF]][zone]",
};

/** A fraction of a second down to picoseconds, whose first six digits are the group. */
const FINE_FRACTION = /(\.\d{6})\d{1,6}(?!\d)/;

function invalid(type: keyof typeof FORMS, text: string): GqlError {
  const isTooFine = type !== "DATE" && FINE_FRACTION.test(text);
  const hint = isTooFine
    ? "A second has at most six digits after the point."
    : `Write a real ${type} as ${FORMS[type]}.`;
  return runtimeError(`Invalid ${type} value: "${excerpt(text)}"`, hint);
}

export function truncatedToMicros(text: string): string {
  return text.replace(FINE_FRACTION, "$1");
}

function matchedDays(match: RegExpExecArray): number | null {
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  return isValidDate(year, month, day) ? epochDays(year, month, day) : null;
}

function matchedClock(match: RegExpExecArray, first: number, isInstant = false): number | null {
  const time = {
    hour: Number(match[first] ?? 0),
    minute: Number(match[first + 1] ?? 0),
    second: Number(match[first + 2] ?? 0),
    micro: Number(match[first + 3]?.padEnd(6, "0") ?? 0),
  };
  return isValidTime(time) ? clockMicros(time, isInstant) : null;
}

function matchedCivil(match: RegExpExecArray, isInstant = false): bigint | null {
  const days = matchedDays(match);
  const clock = matchedClock(match, 4, isInstant);
  return days === null || clock === null ? null : startOfDay(days) + BigInt(clock);
}

export function parseDate(text: string): DateValue {
  const match = DATE_TEXT.exec(text.trim());
  const days = match && matchedDays(match);
  if (days === null) throw invalid("DATE", text);
  return dateValue(days);
}

export function parseTime(text: string): TimeValue {
  const match = TIME_TEXT.exec(text.trim());
  const clock = match && matchedClock(match, 1);
  if (clock === null) throw invalid("TIME", text);
  return timeValue(BigInt(clock));
}

export function parseDateTime(text: string): DateTimeValue {
  const match = DATETIME_TEXT.exec(text.trim());
  const civil = match && matchedCivil(match);
  if (civil === null) throw invalid("DATETIME", text);
  return dateTimeValue(civil);
}

/** A zone in the text wins over `defaultZone`. */
export function parseTimestamp(text: string, defaultZone: TimeZone): Timestamp {
  const { civilMicros, zone } = readZonedTime(text, "TIMESTAMP");
  return timestampValue(toInstant(civilMicros, zone ?? defaultZone));
}

/** Whether a date and time is written with a time zone, and so stands for an instant. */
export function namesZone(text: string): boolean {
  const match = TIMESTAMP_TEXT.exec(truncatedToMicros(text.trim()));
  return match !== null && zoneNameIn(match) !== undefined;
}

function zoneNameIn(match: RegExpExecArray): string | undefined {
  return match[8] ?? match[9] ?? match[10];
}

/** The clock reading in a timestamp's text, and its zone if it names one. */
export function readZonedTime(text: string, type: keyof typeof FORMS): { civilMicros: bigint; zone: TimeZone | null } {
  const match = TIMESTAMP_TEXT.exec(text.trim());
  const civilMicros = match && matchedCivil(match, type === "TIMESTAMP");
  if (match === null || civilMicros === null) throw invalid(type, text);
  const name = zoneNameIn(match);
  return { civilMicros, zone: name === undefined ? null : timeZone(name) };
}

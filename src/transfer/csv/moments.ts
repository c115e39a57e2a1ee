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
} from "../../values/time/calendar.ts";
import { findTimeZone, type TimeZone, toInstant, UTC } from "../../values/time/zone.ts";
import type { Value } from "../../values/value.ts";

export type DateOrder = "DMY" | "MDY";
export type MomentKind = "DATE" | "TIME" | "DATETIME" | "TIMESTAMP";

interface WrittenDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** As in 01/02/2024, where `month` and `day` may be the other way round. */
  readonly isOrderOpen: boolean;
  readonly hasShortYear: boolean;
}

/** A date, a time of day or both, as some program or person wrote it. */
export interface Moment {
  readonly kind: MomentKind;
  readonly date: WrittenDate | null;
  readonly microsOfDay: number;
  readonly zone: TimeZone | null;
  /** As 03:45 could be minutes and seconds. */
  readonly isBareClock: boolean;
  /** Whether it has digits beyond microseconds that are not zeros. */
  readonly isTooFine: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
/** C's `ctime` and the `date` command put the year last: `Apr  1 10:00:00 UTC 2020`. */
const YEAR_LAST = /^([a-z]{3}) +(\d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$/i;

/** Each way to start a date, with the groups of its year, month and day. */
const DATE_FORMS: readonly (readonly [form: RegExp, year: number, month: number, day: number])[] = [
  [/^(\d{4})[-/.](\d\d?)[-/.](\d\d?)/, 1, 2, 3],
  [/^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)/, 3, 2, 1],
  [/^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)/i, 3, 2, 1],
  [/^([a-z]{3,9})\.?[-/ ] ?(\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4})/i, 3, 1, 2],
  [/^(\d{4})[-/ ]([a-z]{3,9})[-/ ](\d\d?)/i, 1, 2, 3],
];
const BEFORE_CLOCK = /^(?:[T:]|,? +(?:at )?)/i;
const CLOCK = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,12}))?)?)?(?:\s?([ap])\.?m\.?)?/i;
/** Abbreviations such as CST are left out, since each names several zones. */
const ZONE = /^ ?(?:(Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?(?:\[([\w/+-]+)\]| \([\w ]+\)| UTC)?|([A-Z]\w+\/[\w/+-]+))$/i;
const LONGEST_MOMENT = 96;
/** As in POSIX, 69 is 1969 and 68 is 2068. */
const FIRST_OLD_YEAR = 69;

export function readMoment(written: string): Moment | null {
  if (written.length > LONGEST_MOMENT) return null;
  const text = /^\d/.test(written) ? written : written.replace(WEEKDAY, "").replace(YEAR_LAST, "$1 $2 $4 $3");
  for (const [form, yearAt, monthAt, dayAt] of DATE_FORMS) {
    const match = form.exec(text);
    if (match === null) continue;
    const isNumeric = match[monthAt].length <= 2;
    const hasShortYear = match[yearAt].length === 2;
    const year = Number(match[yearAt]);
    const date = {
      year: hasShortYear ? year + (year < FIRST_OLD_YEAR ? 2000 : 1900) : year,
      month: isNumeric ? Number(match[monthAt]) : monthNamed(match[monthAt]),
      day: Number(match[dayAt]),
      isOrderOpen: isNumeric && yearAt === 3,
      hasShortYear,
    };
    const rest = text.slice(match[0].length);
    if (date.month === 0) return null;
    if (rest === "") return { kind: "DATE", date, microsOfDay: 0, zone: null, isBareClock: false, isTooFine: false };
    return BEFORE_CLOCK.test(rest) ? withClock(date, rest.replace(BEFORE_CLOCK, "")) : null;
  }
  return withClock(null, text);
}

function monthNamed(name: string): number {
  const start = name.toLowerCase();
  return MONTHS.findIndex((month) => month.startsWith(start)) + 1;
}

function withClock(date: WrittenDate | null, text: string): Moment | null {
  const match = CLOCK.exec(text);
  if (match === null) return null;
  const [clock, hour, minute, second, fraction = "", half] = match;
  if (half === undefined ? minute === undefined : Number(hour) > 12) return null;
  const time = {
    hour: half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0),
    minute: Number(minute ?? 0),
    second: Number(second ?? 0),
    micro: Number(fraction.slice(0, 6).padEnd(6, "0")),
  };
  const hasZone = clock.length < text.length;
  const zone = hasZone && date !== null ? zoneIn(text.slice(clock.length)) : null;
  if (!isValidTime(time) || (hasZone && zone === null)) return null;
  return {
    kind: date === null ? "TIME" : hasZone ? "TIMESTAMP" : "DATETIME",
    date,
    microsOfDay: clockMicros(time, hasZone),
    zone,
    isBareClock: date === null && second === undefined && half === undefined,
    isTooFine: Number(fraction.slice(6)) > 0,
  };
}

function zoneIn(text: string): TimeZone | null {
  const [, universal, offset, bracketed, named] = ZONE.exec(text) ?? [];
  const name = offset ?? (universal === undefined ? (bracketed ?? named) : "UTC");
  return name === undefined ? null : findTimeZone(name);
}

/** Days since 1970. Null if there is no such date, or if it depends on an order that is not known. */
export function daysOf({ year, month, day, isOrderOpen }: WrittenDate, order: DateOrder | null): number | null {
  if (isOrderOpen && order === null && month !== day) return null;
  const [realMonth, realDay] = isOrderOpen && order === "MDY" ? [day, month] : [month, day];
  return year > 0 && isValidDate(year, realMonth, realDay) ? epochDays(year, realMonth, realDay) : null;
}

/** Whether a column of this type takes the moment without inventing a zone or dropping a part. */
export function suits(kind: MomentKind, moment: Moment): boolean {
  return moment.kind === kind || (kind === "DATETIME" && moment.kind === "DATE");
}

/** `zone` is that of a TIMESTAMP that names none. */
export function momentValue(kind: MomentKind, moment: Moment, order: DateOrder | null, zone = UTC): Value | undefined {
  if (!suits(kind, moment) && (kind !== "TIMESTAMP" || moment.date === null)) return undefined;
  if (moment.date === null) return timeValue(BigInt(moment.microsOfDay));
  const days = daysOf(moment.date, order);
  if (days === null) return undefined;
  if (kind === "DATE") return dateValue(days);
  const civil = startOfDay(days) + BigInt(moment.microsOfDay);
  return kind === "DATETIME" ? dateTimeValue(civil) : timestampValue(toInstant(civil, moment.zone ?? zone));
}

import {
  addMonths,
  civilDate,
  DAY_MICROS,
  dayOf,
  epochDays,
  FINE_PARTS,
  floorDivide,
  floorModulo,
  HOUR_MICROS,
  MINUTE_MICROS,
  microsOfDay,
  SECOND_MICROS,
  startOfDay,
  weekday,
} from "../../values/time/calendar.ts";

export const WEEKDAY_NAMES = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
export const MONTH_NAMES = [
  "January",
  "February",
  "March",
  "April",
  "May",
  "June",
  "July",
  "August",
  "September",
  "October",
  "November",
  "December",
];
export const SUNDAY = 0;
export const MONDAY = 1;

/** A way to cut civil time into numbered periods, such as months or the weeks that start on Monday. */
export interface Period {
  /** The number of the period that holds this moment. Neighbours differ by one. */
  index(civilMicros: bigint): bigint;
  start(index: bigint): bigint;
}

function evenPeriod(micros: bigint, origin = 0n): Period {
  return { index: (civil) => floorDivide(civil - origin, micros), start: (index) => index * micros + origin };
}

function finePeriod(perMicro: bigint): Period {
  return { index: (civil) => civil * perMicro, start: (index) => index / perMicro };
}

function weekPeriod(firstDay: number): Period {
  return evenPeriod(7n * DAY_MICROS, startOfDay(firstDay - weekday(0)));
}

function monthsPeriod(months: number): Period {
  return {
    index(civil) {
      const { year, month } = civilDate(dayOf(civil));
      return BigInt(Math.floor(((year - 1970) * 12 + month - 1) / months));
    },
    start: (index) => startOfDay(addMonths(0, Number(index) * months)),
  };
}

/** The parts whose length never varies, in microseconds. */
export const PART_MICROS: ReadonlyMap<string, bigint> = new Map([
  ["MICROSECOND", 1n],
  ["MILLISECOND", 1000n],
  ["SECOND", SECOND_MICROS],
  ["MINUTE", MINUTE_MICROS],
  ["HOUR", HOUR_MICROS],
  ["DAY", DAY_MICROS],
]);

const WEEK_STARTS: readonly (readonly [string, number])[] = [
  ["WEEK", SUNDAY],
  ...WEEKDAY_NAMES.map((name, day) => [`WEEK(${name.toUpperCase()})`, day] as const),
];

export const PERIODS: ReadonlyMap<string, Period> = new Map([
  ...[...FINE_PARTS].map(([part, perMicro]) => [part, finePeriod(perMicro)] as const),
  ...[...PART_MICROS].map(([part, micros]) => [part, evenPeriod(micros)] as const),
  ...WEEK_STARTS.map(([part, day]) => [part, weekPeriod(day)] as const),
  ["ISOWEEK", weekPeriod(MONDAY)],
  ["MONTH", monthsPeriod(1)],
  ["QUARTER", monthsPeriod(3)],
  ["YEAR", monthsPeriod(12)],
  [
    "ISOYEAR",
    { index: (civil) => BigInt(isoYear(dayOf(civil))), start: (year) => startOfDay(isoYearStart(Number(year))) },
  ],
]);

export const CLOCK_PARTS = [...FINE_PARTS.keys(), "MICROSECOND", "MILLISECOND", "SECOND", "MINUTE", "HOUR"];
export const CALENDAR_PERIODS = [...PERIODS.keys()].filter((part) => !CLOCK_PARTS.includes(part));

/** The first day of the week that holds `days`. */
export function weekStart(days: number, firstDay: number): number {
  return days - floorModulo(weekday(days) - firstDay, 7);
}

/** An ISO week belongs to the year of its Thursday. */
export function isoYear(days: number): number {
  return civilDate(weekStart(days, MONDAY) + 3).year;
}

export function isoYearStart(year: number): number {
  return weekStart(epochDays(year, 1, 4), MONDAY);
}

export function isoDayOfYear(days: number): number {
  return days - isoYearStart(isoYear(days)) + 1;
}

export function dayOfYear(days: number): number {
  return days - epochDays(civilDate(days).year, 1, 1) + 1;
}

/** The days before the year's first `firstDay` are in week 0. */
export function weekOfYear(days: number, firstDay: number): number {
  return Math.floor((dayOfYear(days) - 1 - (days - weekStart(days, firstDay)) + 7) / 7);
}

type Field = (civilMicros: bigint) => number;

const ofDay =
  (read: (days: number) => number): Field =>
  (civil) =>
    read(dayOf(civil));

const ofClock =
  (unit: number, modulus: number): Field =>
  (civil) =>
    Math.floor(microsOfDay(civil) / unit) % modulus;

const ofFraction =
  (perMicro: bigint): Field =>
  (civil) =>
    (microsOfDay(civil) % 1e6) * Number(perMicro);

/** What EXTRACT reads. */
export const FIELDS: ReadonlyMap<string, Field> = new Map([
  ...[...FINE_PARTS].map(([part, perMicro]) => [part, ofFraction(perMicro)] as const),
  ["MICROSECOND", ofClock(1, 1e6)],
  ["MILLISECOND", ofClock(1e3, 1e3)],
  ["SECOND", ofClock(1e6, 60)],
  ["MINUTE", ofClock(60e6, 60)],
  ["HOUR", ofClock(3600e6, 24)],
  ["DAY", ofDay((days) => civilDate(days).day)],
  ["DAYOFWEEK", ofDay((days) => weekday(days) + 1)],
  ["DAYOFYEAR", ofDay(dayOfYear)],
  ...WEEK_STARTS.map(([part, day]) => [part, ofDay((days) => weekOfYear(days, day))] as const),
  ["ISOWEEK", ofDay((days) => Math.ceil(isoDayOfYear(days) / 7))],
  ["MONTH", ofDay((days) => civilDate(days).month)],
  ["QUARTER", ofDay((days) => Math.ceil(civilDate(days).month / 3))],
  ["YEAR", ofDay((days) => civilDate(days).year)],
  ["ISOYEAR", ofDay(isoYear)],
]);

export const CALENDAR_FIELDS = [...FIELDS.keys()].filter((part) => !CLOCK_PARTS.includes(part));

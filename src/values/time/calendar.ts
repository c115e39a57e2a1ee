import { runtimeError } from "../../common/errors.ts";
import { DateTimeValue, DateValue, Timestamp, TimeValue } from "../value.ts";

export const SECOND_MICROS = 1_000_000n;
export const MINUTE_MICROS = 60_000_000n;
export const HOUR_MICROS = 3_600_000_000n;
export const DAY_MICROS = 86_400_000_000n;

/** The parts that no value is fine enough to tell apart, and how many of each make a microsecond. */
export const FINE_PARTS: ReadonlyMap<string, bigint> = new Map([
  ["NANOSECOND", 1000n],
  ["PICOSECOND", 1_000_000n],
]);

/** 0001-01-01 and 9999-12-31, the range of every temporal type. */
const FIRST_DAY = -719_162;
const LAST_DAY = 2_932_896;
const FIRST_MICRO = BigInt(FIRST_DAY) * DAY_MICROS;
const LAST_MICRO = BigInt(LAST_DAY + 1) * DAY_MICROS - 1n;
const MEAN_YEAR_DAYS = 365.2425;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

/** A day of the proleptic Gregorian calendar. Months and days count from 1. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface CivilTime {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

export function dateValue(epochDays: number): DateValue {
  if (!(epochDays >= FIRST_DAY && epochDays <= LAST_DAY)) throw outOfRange("DATE");
  return new DateValue(epochDays);
}

export function dateTimeValue(civilMicros: bigint): DateTimeValue {
  if (civilMicros < FIRST_MICRO || civilMicros > LAST_MICRO) throw outOfRange("DATETIME");
  return new DateTimeValue(civilMicros);
}

export function timestampValue(epochMicros: bigint): Timestamp {
  if (epochMicros < FIRST_MICRO || epochMicros > LAST_MICRO) throw outOfRange("TIMESTAMP");
  return new Timestamp(epochMicros);
}

/** The time on the clock, whatever the day. */
export function timeValue(civilMicros: bigint): TimeValue {
  return new TimeValue(microsOfDay(civilMicros));
}

export function outOfRange(type: string): Error {
  return runtimeError(`${type} overflow: the value is out of range, which is the years 1 to 9999`);
}

/** Divides by a positive number, rounding down. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return (dividend < 0n ? dividend - divisor + 1n : dividend) / divisor;
}

export function floorModulo(dividend: number, divisor: number): number {
  return ((dividend % divisor) + divisor) % divisor;
}

export function dayOf(civilMicros: bigint): number {
  return Number(floorDivide(civilMicros, DAY_MICROS));
}

export function microsOfDay(civilMicros: bigint): number {
  return floorModulo(Number(civilMicros % DAY_MICROS), 86_400_000_000);
}

export function startOfDay(epochDays: number): bigint {
  return BigInt(epochDays) * DAY_MICROS;
}

/** A date counts as its midnight. */
export function civilMicrosOf(value: DateValue | DateTimeValue): bigint {
  return value instanceof DateValue ? startOfDay(value.epochDays) : value.civilMicros;
}

function daysBeforeMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month - 1] + (isLeap && month > 2 ? 1 : 0);
}

export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

export function isValidDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

export function epochDays(year: number, month: number, day: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return FIRST_DAY + past * 365 + leapDays + daysBeforeMonth(year, month) + day - 1;
}

export function civilDate(days: number): CivilDate {
  // Both estimates are right or one too high.
  let year = Math.floor((days - FIRST_DAY + 2) / MEAN_YEAR_DAYS) + 1;
  if (epochDays(year, 1, 1) > days) year--;
  const intoYear = days - epochDays(year, 1, 1);
  let month = Math.min(12, Math.floor(intoYear / 31) + 2);
  if (daysBeforeMonth(year, month) > intoYear) month--;
  return { year, month, day: intoYear - daysBeforeMonth(year, month) + 1 };
}

export function civilTime(micros: number): CivilTime {
  const seconds = Math.floor(micros / 1e6);
  return {
    hour: Math.floor(seconds / 3600),
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micro: micros - seconds * 1e6,
  };
}

/**
 * A leap second is the first second of the next minute, so the result may pass a whole day. As in GoogleSQL, an instant
 * keeps that second's fraction, and a TIME or a DATETIME drops it.
 */
export function clockMicros({ hour, minute, second, micro }: CivilTime, isInstant: boolean): number {
  return ((hour * 60 + minute) * 60 + second) * 1e6 + (second === 60 && !isInstant ? 0 : micro);
}

export function isValidTime({ hour, minute, second, micro }: CivilTime): boolean {
  return Math.min(hour, minute, second, micro) >= 0 && hour < 24 && minute < 60 && second <= 60 && micro < 1e6;
}

/** 0 is Sunday. */
export function weekday(days: number): number {
  return floorModulo(days + 4, 7);
}

/** Keeps the day of the month, or takes the last day of a shorter month. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilDate(days);
  const index = year * 12 + month - 1 + months;
  const newYear = Math.floor(index / 12);
  const newMonth = floorModulo(index, 12) + 1;
  return epochDays(newYear, newMonth, Math.min(day, daysInMonth(newYear, newMonth)));
}

import { zeroPadded } from "../strings.ts";
import { civilDate, civilTime, dayOf, microsOfDay } from "./calendar.ts";
import { offsetAtMicros, type TimeZone } from "./zone.ts";

/** `iso8601` is the wire form. `sql` is what CAST gives: a space before the time, and 0, 3 or 6 digits of fraction. */
export type TextStyle = "iso8601" | "sql";

export function twoDigits(integer: number): string {
  return integer < 10 ? `0${integer}` : `${integer}`;
}

/** The point and the digits after it, or nothing for a whole second. */
export function fractionText(micro: number, style: TextStyle): string {
  if (micro === 0) return "";
  const digits = zeroPadded(micro, 6);
  if (style === "sql") return `.${micro % 1000 === 0 ? digits.slice(0, 3) : digits}`;
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return `.${digits.slice(0, end)}`;
}

export function dateText(epochDays: number): string {
  const { year, month, day } = civilDate(epochDays);
  return `${zeroPadded(year, 4)}-${twoDigits(month)}-${twoDigits(day)}`;
}

export function timeText(micros: number, style: TextStyle): string {
  const { hour, minute, second, micro } = civilTime(micros);
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(second)}${fractionText(micro, style)}`;
}

export function dateTimeText(civilMicros: bigint, style: TextStyle): string {
  return `${dateText(dayOf(civilMicros))}${style === "iso8601" ? "T" : " "}${timeText(microsOfDay(civilMicros), style)}`;
}

/** The offset to print, in minutes. Old local mean times have seconds too, which the text has no place for. */
export function printedOffset(epochMicros: bigint, zone: TimeZone): number {
  return Math.trunc(offsetAtMicros(epochMicros, zone) / 60) + 0;
}

/** As `+05:30`, with the given text between hours and minutes. */
export function offsetText(minutes: number, separator: string): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}${separator}${twoDigits(size % 60)}`;
}

/** As `2008-12-25 07:30:00-08`. */
export function timestampText(epochMicros: bigint, zone: TimeZone): string {
  const minutes = printedOffset(epochMicros, zone);
  const offset = offsetText(minutes, ":");
  return dateTimeText(epochMicros + BigInt(minutes * 60e6), "sql") + (minutes % 60 === 0 ? offset.slice(0, 3) : offset);
}

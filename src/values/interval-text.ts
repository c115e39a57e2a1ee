import { intervalOfCounts, invalidInterval, partsBetween, readIntervalParts } from "./interval.ts";
import { magnitude } from "./numeric.ts";
import { HOUR_MICROS } from "./time/calendar.ts";
import { fractionText } from "./time/print.ts";
import type { Interval } from "./value.ts";

/** The forms that text alone identifies. `1 2` and `1:2` could each be two of them, and so are neither. */
const UNAMBIGUOUS_RANGES = [
  ["YEAR", "SECOND"],
  ["YEAR", "MINUTE"],
  ["YEAR", "HOUR"],
  ["YEAR", "DAY"],
  ["YEAR", "MONTH"],
  ["MONTH", "SECOND"],
  ["MONTH", "MINUTE"],
  ["MONTH", "HOUR"],
  ["DAY", "SECOND"],
  ["DAY", "MINUTE"],
  ["HOUR", "SECOND"],
];

const ISO_PARTS = ["YEAR", "MONTH", "WEEK", "DAY", "HOUR", "MINUTE", "SECOND"];
const COUNT = String.raw`([+-]?\d{1,20})`;
const ISO_DATE = `(?:${COUNT}Y)?(?:${COUNT}M)?(?:${COUNT}W)?(?:${COUNT}D)?`;
const ISO_TIME = String.raw`(?:${COUNT}H)?(?:${COUNT}M)?(?:${COUNT}(?:[.,](\d{1,6})0{0,3})?S)?`;
const ISO_DURATION = new RegExp(`^([+-]?)P(?!$)${ISO_DATE}(?:T${ISO_TIME})?$`);

/** Reads an ISO 8601 duration, or `Y-M D H:M:S.F` or an unambiguous part of that. */
export function parseInterval(text: string): Interval {
  const iso = ISO_DURATION.exec(text);
  if (iso !== null) return matchedDuration(iso);
  for (const [from, to] of UNAMBIGUOUS_RANGES) {
    const result = readIntervalParts(text, partsBetween(from, to));
    if (result !== null) return result;
  }
  throw invalidInterval(text, "Write an ISO 8601 duration such as P1DT2H, or Y-M D H:M:S.");
}

function matchedDuration([, overallSign, ...fields]: RegExpExecArray): Interval {
  const sign = overallSign === "-" ? -1n : 1n;
  const counts = ISO_PARTS.map((part, i): [string, bigint] => [part, sign * BigInt(fields[i] ?? 0)]);
  const [seconds = "", fraction = ""] = fields.slice(-2);
  counts.push(["MICROSECOND", (seconds.startsWith("-") ? -sign : sign) * BigInt(fraction.padEnd(6, "0"))]);
  return intervalOfCounts(counts);
}

interface Clock {
  readonly sign: string;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: number;
  readonly micro: number;
}

function clockOf(micros: bigint): Clock {
  const size = magnitude(micros);
  const rest = Number(size % HOUR_MICROS);
  return {
    sign: micros < 0n ? "-" : "",
    hours: Number(size / HOUR_MICROS),
    minutes: Math.floor(rest / 60e6),
    seconds: Math.floor(rest / 1e6) % 60,
    micro: rest % 1e6,
  };
}

/** `Y-M D H:M:S[.F]`, as CAST gives. */
export function intervalText({ months, days, micros }: Interval): string {
  const { sign, hours, minutes, seconds, micro } = clockOf(micros);
  const yearMonth = `${months < 0 ? "-" : ""}${Math.floor(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;
  return `${yearMonth} ${days} ${sign}${hours}:${minutes}:${seconds}${fractionText(micro, "sql")}`;
}

/** An ISO 8601 duration with a sign on each negative field. */
export function intervalIsoText({ months, days, micros }: Interval): string {
  const field = (count: number, unit: string, sign = ""): string => (count === 0 ? "" : `${sign}${count}${unit}`);
  const date = field(Math.trunc(months / 12), "Y") + field(months % 12, "M") + field(days, "D");
  if (micros === 0n) return date === "" ? "PT0S" : `P${date}`;
  const { sign, hours, minutes, seconds, micro } = clockOf(micros);
  const secondsText = seconds === 0 && micro === 0 ? "" : `${sign}${seconds}${fractionText(micro, "iso8601")}S`;
  return `P${date}T${field(hours, "H", sign)}${field(minutes, "M", sign)}${secondsText}`;
}

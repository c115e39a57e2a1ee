import { type GqlError, runtimeError, unsupported } from "../common/errors.ts";
import { isInt64 } from "./numbers.ts";
import { magnitude } from "./numeric.ts";
import { excerpt } from "./strings.ts";
import { DAY_MICROS, FINE_PARTS, HOUR_MICROS, MINUTE_MICROS, SECOND_MICROS } from "./time/calendar.ts";
import { Interval, type Value } from "./value.ts";

/** Each field may hold 10,000 years. */
const MOST_MONTHS = 120_000n;
const MOST_DAYS = 3_660_000n;
const MOST_MICROS = MOST_DAYS * DAY_MICROS;
export const MONTH_DAYS = 30n;

/** Months, days and microseconds, before their ranges are checked. */
export type IntervalFields = readonly [months: bigint, days: bigint, micros: bigint];

const INTERVAL_UNITS: ReadonlyMap<string, IntervalFields> = new Map([
  ["YEAR", [12n, 0n, 0n]],
  ["QUARTER", [3n, 0n, 0n]],
  ["MONTH", [1n, 0n, 0n]],
  ["WEEK", [0n, 7n, 0n]],
  ["DAY", [0n, 1n, 0n]],
  ["HOUR", [0n, 0n, HOUR_MICROS]],
  ["MINUTE", [0n, 0n, MINUTE_MICROS]],
  ["SECOND", [0n, 0n, SECOND_MICROS]],
  ["MILLISECOND", [0n, 0n, 1000n]],
  ["MICROSECOND", [0n, 0n, 1n]],
]);

export const INTERVAL_PARTS: readonly string[] = [...INTERVAL_UNITS.keys(), ...FINE_PARTS.keys()];

/** The fields of so many of a part. They may be beyond an INTERVAL's range, as when a TIME wraps round. */
export function fieldsOfCount(count: bigint, part: string): IntervalFields {
  const unit = INTERVAL_UNITS.get(part);
  if (unit !== undefined) return [unit[0] * count, unit[1] * count, unit[2] * count];
  const perMicro = FINE_PARTS.get(part);
  if (perMicro === undefined) throw runtimeError(`An INTERVAL cannot be counted in ${excerpt(part)}`);
  if (count % perMicro === 0n) return [0n, 0n, count / perMicro];
  throw unsupported("A time finer than a microsecond", undefined, `Count ${part} in multiples of ${perMicro}.`);
}

/** The INTERVAL with these fields. Fails outside the type's range. */
export function interval(months: bigint, days: bigint, micros: bigint): Interval {
  if (magnitude(months) > MOST_MONTHS || magnitude(days) > MOST_DAYS || magnitude(micros) > MOST_MICROS) {
    throw runtimeError("INTERVAL overflow: a field is out of range, which is 10000 years either way");
  }
  return new Interval(Number(months), Number(days), micros);
}

/** The length by which intervals compare: a month is 30 days, and a day 24 hours. */
export function intervalMicros({ months, days, micros }: Interval): bigint {
  return (BigInt(months) * MONTH_DAYS + BigInt(days)) * DAY_MICROS + micros;
}

export function addIntervals(a: Interval, b: Interval): Interval {
  return interval(BigInt(a.months + b.months), BigInt(a.days + b.days), a.micros + b.micros);
}

export function multiplyInterval({ months, days, micros }: Interval, factor: bigint): Interval {
  return interval(BigInt(months) * factor, BigInt(days) * factor, micros * factor);
}

/** What is left of each field carries into the next. Takes bare fields, so that AVG can pass a sum out of range. */
export function divideInterval([months, days, micros]: IntervalFields, divisor: bigint): Interval {
  if (divisor === 0n) throw runtimeError("division by zero: INTERVAL / 0");
  const allDays = days + (months % divisor) * MONTH_DAYS;
  const allMicros = micros + (allDays % divisor) * DAY_MICROS;
  return interval(months / divisor, allDays / divisor, allMicros / divisor);
}

/** The sum of so many of each part, such as `[["DAY", 2n], ["HOUR", -1n]]`. */
export function intervalOfCounts(counts: Iterable<readonly [part: string, count: bigint]>): Interval {
  let [months, days, micros] = [0n, 0n, 0n];
  for (const [part, count] of counts) {
    const fields = fieldsOfCount(count, part);
    months += fields[0];
    days += fields[1];
    micros += fields[2];
  }
  return interval(months, days, micros);
}

/** `INTERVAL 5 DAY`, `INTERVAL '1.5' SECOND` or `INTERVAL '1-2 3' YEAR TO DAY`. */
export function intervalFromParts(value: Value, fromPart: string, toPart: string | null): Interval | null {
  if (value === null) return null;
  const from = fromPart.toUpperCase();
  const to = toPart?.toUpperCase() ?? from;
  if (isInt64(value) && toPart === null) return intervalOfCounts([[from, BigInt(value)]]);
  const range = toPart === null ? from : `${from} TO ${to}`;
  if (typeof value !== "string") throw runtimeError(`INTERVAL … ${range} takes ${toPart ? "a STRING" : "an INT64"}`);
  const parts = toPart === null ? [from] : partsBetween(from, to);
  const result = readIntervalParts(value, parts);
  if (result === null) throw invalidInterval(value, `The text does not have the form of ${range}.`);
  return result;
}

const WRITTEN_PARTS = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"];

/** What joins a part to the one before it. After a space, the part has its own sign. */
const SEPARATORS: ReadonlyMap<string, string> = new Map([
  ["MONTH", "-"],
  ["DAY", " "],
  ["HOUR", " "],
  ["MINUTE", ":"],
  ["SECOND", ":"],
]);

export function partsBetween(from: string, to: string): string[] {
  const first = WRITTEN_PARTS.indexOf(from);
  const last = WRITTEN_PARTS.indexOf(to);
  if (first < 0 || last <= first) throw runtimeError(`${from} TO ${to} is not a range of INTERVAL parts`);
  return WRITTEN_PARTS.slice(first, last + 1);
}

/** Reads the given consecutive parts of `Y-M D H:M:S.F`. Null if the text has another form. */
export function readIntervalParts(text: string, parts: readonly string[]): Interval | null {
  const field = /([+-]?)(\d{1,20})(?:\.(\d{1,6})0{0,3})?/y;
  const counts: [string, bigint][] = [];
  let sign = 1n;
  for (const [position, part] of parts.entries()) {
    const separator = position === 0 ? "" : (SEPARATORS.get(part) as string);
    if (!text.startsWith(separator, field.lastIndex)) return null;
    field.lastIndex += separator.length;
    const match = field.exec(text);
    if (match === null) return null;
    const [, written, digits, fraction] = match;
    if (separator.trim() === "") sign = written === "-" ? -1n : 1n;
    else if (written !== "") return null;
    counts.push([part, sign * BigInt(digits)]);
    if (fraction === undefined) continue;
    if (part !== "SECOND") return null;
    counts.push(["MICROSECOND", sign * BigInt(fraction.padEnd(6, "0"))]);
  }
  return field.lastIndex === text.length ? intervalOfCounts(counts) : null;
}

export function invalidInterval(text: string, hint: string): GqlError {
  return runtimeError(`Invalid INTERVAL value: "${excerpt(text)}"`, hint);
}

import {
  addIntervals,
  divideInterval,
  INTERVAL_PARTS,
  interval,
  intervalMicros,
  intervalOfCounts,
  MONTH_DAYS,
  multiplyInterval,
} from "../../values/interval.ts";
import { parseInterval } from "../../values/interval-text.ts";
import { toNumber } from "../../values/numbers.ts";
import { DAY_MICROS } from "../../values/time/calendar.ts";
import { FLOAT64, INT64, INTERVAL, STRING } from "../../values/type.ts";
import type { Float64, Int64, Interval, StructValue } from "../../values/value.ts";
import { ANY_STRUCT, datePart, type FunctionDeclaration, named, overload, scalar } from "../declare.ts";
import { intervalFromRecord } from "./iso-input.ts";
import { fieldsOf, scaledInterval } from "./shift.ts";

const MAKE_PARTS = ["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"];

/** The two parts end with one sign, and the smaller is less than one of the larger. */
function carried(large: bigint, small: bigint, ratio: bigint): [bigint, bigint] {
  const total = large * ratio + small;
  return [total / ratio, total % ratio];
}

function justifier(name: string, summary: string, justify: (value: Interval) => Interval): FunctionDeclaration {
  return scalar(name, summary, [overload([INTERVAL], INTERVAL, (_, value: Interval) => justify(value))]);
}

export const INTERVALS: readonly FunctionDeclaration[] = [
  scalar("$interval", "`INTERVAL count part` makes an INTERVAL of one part.", [
    overload([INT64, datePart(INTERVAL_PARTS)], INTERVAL, (_, count: Int64, part: string) =>
      intervalOfCounts([[part, BigInt(count)]]),
    ),
  ]),
  scalar("MAKE_INTERVAL", "An INTERVAL from its parts, each 0 if left out.", [
    overload(
      MAKE_PARTS.map((part) => named(part.toLowerCase(), INT64, 0)),
      INTERVAL,
      (_, ...counts: Int64[]) => intervalOfCounts(MAKE_PARTS.map((part, i) => [part, BigInt(counts[i])])),
    ),
  ]),
  scalar("DURATION", "An INTERVAL from ISO 8601 text, or from a record such as `{days: 2, hours: 3}`.", [
    overload([STRING], INTERVAL, (_, text: string) => parseInterval(text)),
    overload([ANY_STRUCT], INTERVAL, (_, record: StructValue) => intervalFromRecord(record)),
  ]),
  justifier("JUSTIFY_DAYS", "Turns each 30 days into a month.", ({ months, days, micros }) =>
    interval(...carried(BigInt(months), BigInt(days), MONTH_DAYS), micros),
  ),
  justifier("JUSTIFY_HOURS", "Turns each 24 hours into a day.", ({ months, days, micros }) =>
    interval(BigInt(months), ...carried(BigInt(days), micros, DAY_MICROS)),
  ),
  justifier("JUSTIFY_INTERVAL", "Turns each 24 hours into a day, and each 30 days into a month.", (value) => {
    const [days, micros] = carried(0n, intervalMicros(value), DAY_MICROS);
    return interval(...carried(0n, days, MONTH_DAYS), micros);
  }),
  justifier("$negate", "Reverses an INTERVAL.", (value) => multiplyInterval(value, -1n)),
  scalar("+", "Adds intervals.", [
    overload([INTERVAL, INTERVAL], INTERVAL, (_, a: Interval, b: Interval) => addIntervals(a, b)),
  ]),
  scalar("-", "Subtracts intervals.", [
    overload([INTERVAL, INTERVAL], INTERVAL, (_, a: Interval, b: Interval) =>
      addIntervals(a, multiplyInterval(b, -1n)),
    ),
  ]),
  scalar("*", "Scales an INTERVAL.", [
    overload([INTERVAL, INT64], INTERVAL, (_, value: Interval, factor: Int64) =>
      multiplyInterval(value, BigInt(factor)),
    ),
    overload([INT64, INTERVAL], INTERVAL, (_, factor: Int64, value: Interval) =>
      multiplyInterval(value, BigInt(factor)),
    ),
    overload([INTERVAL, FLOAT64], INTERVAL, (_, value: Interval, factor: Float64) =>
      scaledInterval(value, toNumber(factor)),
    ),
    overload([FLOAT64, INTERVAL], INTERVAL, (_, factor: Float64, value: Interval) =>
      scaledInterval(value, toNumber(factor)),
    ),
  ]),
  scalar("/", "Divides an INTERVAL.", [
    overload([INTERVAL, INT64], INTERVAL, (_, value: Interval, divisor: Int64) =>
      divideInterval(fieldsOf(value), BigInt(divisor)),
    ),
  ]),
];

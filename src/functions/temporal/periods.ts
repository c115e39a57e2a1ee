import { runtimeError } from "../../common/errors.ts";
import { intervalMicros } from "../../values/interval.ts";
import { dateValue, dayOf, epochDays, floorDivide, startOfDay, timestampValue } from "../../values/time/calendar.ts";
import { type TimeZone, UTC } from "../../values/time/zone.ts";
import { DATE, DATETIME, INTERVAL } from "../../values/type.ts";
import { type Interval, Timestamp } from "../../values/value.ts";
import { datePart, type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";
import { civilOf, type Moment, type MomentKind, momentOf } from "./moment.ts";
import { ACCEPTED_KINDS, MOMENT_KINDS, MOMENT_TYPES, zoneOf, zoneParameters } from "./parameters.ts";
import { CALENDAR_PERIODS, CLOCK_PARTS, PERIODS, type Period } from "./parts.ts";
import { monthsLater } from "./shift.ts";

const BUCKET_ORIGIN = startOfDay(epochDays(1950, 1, 1));

function truncated(moment: Moment, kind: MomentKind, part: string, zone: TimeZone): Moment {
  const period = PERIODS.get(part) as Period;
  const civil = civilOf(moment, zone);
  const start = period.start(period.index(civil));
  // Going back by the excess keeps a repeated hour in its own time round.
  if (moment instanceof Timestamp && CLOCK_PARTS.includes(part))
    return timestampValue(moment.epochMicros - (civil - start));
  return momentOf(kind, start, zone);
}

function truncation(own: MomentKind): FunctionDeclaration {
  const overloads = ACCEPTED_KINDS[own].map((kind) => {
    const parts = kind === "TIME" ? CLOCK_PARTS : kind === "DATE" ? CALENDAR_PERIODS : [...PERIODS.keys()];
    return overload(
      [MOMENT_TYPES[kind], datePart(parts), ...zoneParameters(kind)],
      MOMENT_TYPES[kind],
      (context, moment: Moment, part: string, zone?: string) => truncated(moment, kind, part, zoneOf(context, zone)),
    );
  });
  return scalar(`${own}_TRUNC`, "The start of the hour, week, month or other period that holds a value.", overloads);
}

function lastDay(moment: Moment, part: string): Moment {
  const period = PERIODS.get(part) as Period;
  return dateValue(dayOf(period.start(period.index(civilOf(moment, UTC)) + 1n)) - 1);
}

function checkWidth({ months, days, micros }: Interval, kind: MomentKind): void {
  const fields = [months, days, micros].filter((field) => Number(field) !== 0);
  if (fields.length !== 1 || fields[0] < 0)
    throw runtimeError("A bucket's width must be one positive part, such as INTERVAL 2 DAY");
  if (kind === "DATE" && micros !== 0n) throw runtimeError("A bucket of dates must be whole days or months wide");
  if (kind === "TIMESTAMP" && months !== 0) throw runtimeError("A bucket of timestamps cannot be months wide");
}

function bucketStart(civil: bigint, width: Interval, origin: bigint): bigint {
  if (width.months === 0) return origin + floorDivide(civil - origin, intervalMicros(width)) * intervalMicros(width);
  const month = PERIODS.get("MONTH") as Period;
  const step = BigInt(width.months);
  const months = floorDivide(month.index(civil) - month.index(origin), step) * step;
  const start = monthsLater(origin, months);
  return start <= civil ? start : monthsLater(origin, months - step);
}

function bucketing(own: MomentKind): FunctionDeclaration {
  const overloads = [...new Set([own, ...ACCEPTED_KINDS.DATE])].map((kind) => {
    const type = MOMENT_TYPES[kind];
    return overload(
      [type, INTERVAL, optional(type)],
      type,
      (context, moment: Moment, width: Interval, origin?: Moment) => {
        checkWidth(width, kind);
        const from = origin ?? momentOf(kind, BUCKET_ORIGIN, zoneOf(context));
        return momentOf(kind, bucketStart(civilOf(moment, UTC), width, civilOf(from, UTC)), UTC);
      },
    );
  });
  return scalar(
    `${own}_BUCKET`,
    "The start of the bucket that holds a value, counted from an origin (1950-01-01).",
    overloads,
  );
}

export const PERIOD_FUNCTIONS: readonly FunctionDeclaration[] = [
  ...MOMENT_KINDS.map(truncation),
  ...ACCEPTED_KINDS.DATE.map(bucketing),
  scalar(
    "LAST_DAY",
    "The last day of the month, or of another period, that holds a value.",
    [DATE, DATETIME].map((type) =>
      overload(
        [type, optional(datePart(CALENDAR_PERIODS.filter((part) => part !== "DAY")))],
        DATE,
        (_, moment: Moment, part?: string) => lastDay(moment, part ?? "MONTH"),
      ),
    ),
  ),
];

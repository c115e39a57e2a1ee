import { int64 } from "../../values/numbers.ts";
import {
  dateValue,
  dayOf,
  floorDivide,
  HOUR_MICROS,
  MINUTE_MICROS,
  SECOND_MICROS,
  timestampValue,
  weekday,
} from "../../values/time/calendar.ts";
import { DATE, INT64, INTERVAL, TIMESTAMP } from "../../values/type.ts";
import type { DateValue, Int64, Interval, Timestamp } from "../../values/value.ts";
import { datePart, type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { civilOf, type Moment, type MomentKind, momentOf } from "./moment.ts";
import { MOMENT_KINDS, MOMENT_TYPES, zoneOf, zoneParameters } from "./parameters.ts";
import { CALENDAR_FIELDS, CLOCK_PARTS, FIELDS } from "./parts.ts";

const INTERVAL_FIELDS: ReadonlyMap<string, (interval: Interval) => number> = new Map([
  ["YEAR", ({ months }) => Math.trunc(months / 12) + 0],
  ["MONTH", ({ months }) => (months % 12) + 0],
  ["DAY", ({ days }) => days],
  ["HOUR", ({ micros }) => Number(micros / HOUR_MICROS)],
  ["MINUTE", ({ micros }) => Number((micros % HOUR_MICROS) / MINUTE_MICROS)],
  ["SECOND", ({ micros }) => Number((micros % MINUTE_MICROS) / SECOND_MICROS)],
  ["MILLISECOND", ({ micros }) => Number((micros % SECOND_MICROS) / 1000n)],
  ["MICROSECOND", ({ micros }) => Number(micros % SECOND_MICROS)],
  ["NANOSECOND", ({ micros }) => Number(micros % SECOND_MICROS) * 1000],
]);

const PIECES: readonly (readonly [source: MomentKind, piece: MomentKind])[] = [
  ["TIMESTAMP", "DATE"],
  ["TIMESTAMP", "TIME"],
  ["TIMESTAMP", "DATETIME"],
  ["DATETIME", "DATE"],
  ["DATETIME", "TIME"],
];

function fieldsOfKind(kind: MomentKind): readonly string[] {
  if (kind === "DATE") return CALENDAR_FIELDS;
  return kind === "TIME" ? CLOCK_PARTS : [...FIELDS.keys()];
}

function readField(part: string, civil: bigint): number {
  return (FIELDS.get(part) as (civil: bigint) => number)(civil);
}

const EXTRACT = scalar("$extract", "`EXTRACT(part FROM value [AT TIME ZONE zone])` reads one part of a value.", [
  ...MOMENT_KINDS.map((kind) =>
    overload(
      [datePart(fieldsOfKind(kind)), MOMENT_TYPES[kind], ...zoneParameters(kind)],
      INT64,
      (context, part: string, moment: Moment, zone?: string) => readField(part, civilOf(moment, zoneOf(context, zone))),
    ),
  ),
  ...PIECES.map(([source, piece]) =>
    overload(
      [datePart([piece]), MOMENT_TYPES[source], ...zoneParameters(source)],
      MOMENT_TYPES[piece],
      (context, _: string, moment: Moment, name?: string) => {
        const zone = zoneOf(context, name);
        return momentOf(piece, civilOf(moment, zone), zone);
      },
    ),
  ),
  overload([datePart([...INTERVAL_FIELDS.keys()]), INTERVAL], INT64, (_, part: string, interval: Interval) =>
    (INTERVAL_FIELDS.get(part) as (interval: Interval) => number)(interval),
  ),
]);

/** DATETIME comes first, so that a string literal may hold a time or not. */
function readers(kinds: readonly MomentKind[], read: (civil: bigint) => number): Overload[] {
  return kinds.map((kind) =>
    overload([MOMENT_TYPES[kind]], INT64, (context, moment: Moment) => read(civilOf(moment, zoneOf(context)))),
  );
}

function shorthand(part: string): FunctionDeclaration {
  const kinds: MomentKind[] = ["DATETIME", "TIMESTAMP", CLOCK_PARTS.includes(part) ? "TIME" : "DATE"];
  return scalar(
    part,
    `Short for \`EXTRACT(${part} FROM value)\`.`,
    readers(kinds, (civil) => readField(part, civil)),
  );
}

function epochFunctions(unit: string, micros: bigint, described: string): FunctionDeclaration[] {
  const fromCount = overload([INT64], TIMESTAMP, (_, count: Int64) => timestampValue(BigInt(count) * micros));
  return [
    scalar(`UNIX_${unit}`, `The ${described} since 1970-01-01 00:00:00 UTC, rounded down.`, [
      overload([TIMESTAMP], INT64, (_, { epochMicros }: Timestamp) => int64(floorDivide(epochMicros, micros))),
    ]),
    scalar(
      [`TIMESTAMP_${unit}`, `TIMESTAMP_FROM_UNIX_${unit}`],
      `The instant so many ${described} after 1970-01-01 00:00:00 UTC.`,
      [fromCount, overload([TIMESTAMP], TIMESTAMP, (_, instant: Timestamp) => instant)],
    ),
  ];
}

export const EXTRACTORS: readonly FunctionDeclaration[] = [
  EXTRACT,
  ...["YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND"].map(shorthand),
  scalar(
    "DAY_OF_WEEK",
    "The weekday, from 0 for Sunday to 6.",
    readers(["DATETIME", "TIMESTAMP", "DATE"], (civil) => weekday(dayOf(civil))),
  ),
  scalar("UNIX_DATE", "The days since 1970-01-01.", [overload([DATE], INT64, (_, date: DateValue) => date.epochDays)]),
  scalar("DATE_FROM_UNIX_DATE", "The date so many days after 1970-01-01.", [
    overload([INT64], DATE, (_, days: Int64) => dateValue(Number(days))),
  ]),
  ...epochFunctions("SECONDS", SECOND_MICROS, "seconds"),
  ...epochFunctions("MILLIS", 1000n, "milliseconds"),
  ...epochFunctions("MICROS", 1n, "microseconds"),
];

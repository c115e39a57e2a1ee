import { runtimeError } from "../../common/errors.ts";
import { civilMicrosOf, dateTimeValue } from "../../values/time/calendar.ts";
import { namesZone, parseTime, readZonedTime } from "../../values/time/parse.ts";
import { dateText, dateTimeText, timestampText, timeText } from "../../values/time/print.ts";
import { type TimeZone, UTC } from "../../values/time/zone.ts";
import { ANY, DATE, DATETIME, INT64, STRING, TIME, TIMESTAMP } from "../../values/type.ts";
import {
  type DateTimeValue,
  type DateValue,
  type Int64,
  type StructValue,
  Timestamp,
  type TimeValue,
} from "../../values/value.ts";
import { ANY_STRUCT, type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { extendedFormat, momentFromNumbers, momentFromRecord } from "./iso-input.ts";
import { civilOf, type Moment, type MomentKind, momentOf } from "./moment.ts";
import { MOMENT_TYPES, ZONE, zoneOf } from "./parameters.ts";

function converted(moment: Moment, kind: MomentKind, zone: TimeZone): Moment {
  return kind === "TIMESTAMP" && moment instanceof Timestamp ? moment : momentOf(kind, civilOf(moment, zone), zone);
}

/** Text that names a zone is an instant, and is then read on the clocks of `zone`. */
function fromText(written: string, kind: MomentKind, zone: TimeZone): Moment {
  const text = extendedFormat(written, kind);
  if (kind === "TIME" && !/^\s*\d{4}-/.test(text)) return parseTime(text);
  const reading = readZonedTime(text, kind);
  if (reading.zone === null) return momentOf(kind, reading.civilMicros, zone);
  return converted(momentOf("TIMESTAMP", reading.civilMicros, reading.zone), kind, zone);
}

function kindOfText(text: string): MomentKind {
  return namesZone(extendedFormat(text, "DATETIME")) ? "TIMESTAMP" : "DATETIME";
}

function now(kind: MomentKind): Overload {
  return overload([], MOMENT_TYPES[kind], (context) => converted(context.now, kind, zoneOf(context)));
}

function fromNumbers(kind: MomentKind, count: number): Overload {
  const start = kind === "TIME" ? [1970, 1, 1] : [];
  return overload(new Array(count).fill(INT64), MOMENT_TYPES[kind], (_, ...numbers: Int64[]) =>
    momentFromNumbers(kind, [...start, ...numbers.map(Number)], UTC),
  );
}

/** What GoogleSQL's and ISO's constructors of a type have in common. */
function constructors(kind: MomentKind, sources: readonly MomentKind[]): Overload[] {
  const type = MOMENT_TYPES[kind];
  const fromMoments = sources.map((source) =>
    overload(
      [MOMENT_TYPES[source], ...(source === "TIMESTAMP" || kind === "TIMESTAMP" ? [ZONE] : [])],
      type,
      (context, moment: Moment, zone?: string) => converted(moment, kind, zoneOf(context, zone)),
    ),
  );
  return [
    overload([STRING], type, (context, text: string) => fromText(text, kind, zoneOf(context))),
    ...fromMoments,
    overload([ANY_STRUCT], type, (context, record: StructValue) => momentFromRecord(kind, record, zoneOf(context))),
    now(kind),
  ];
}

function current(kind: MomentKind): FunctionDeclaration {
  return scalar(`CURRENT_${kind}`, `The ${kind} at the start of the statement, in a time zone.`, [
    overload([ZONE], MOMENT_TYPES[kind], (context, zone?: string) =>
      converted(context.now, kind, zoneOf(context, zone)),
    ),
  ]);
}

export const CONSTRUCTORS: readonly FunctionDeclaration[] = [
  current("DATE"),
  current("TIME"),
  current("DATETIME"),
  scalar(["CURRENT_TIMESTAMP", "NOW"], "The instant at which the statement started.", [now("TIMESTAMP")]),
  scalar("LOCAL_TIMESTAMP", "The DATETIME at the start of the statement.", [now("DATETIME")]),
  scalar("DATE", "A DATE from its parts, text, a record or another temporal value; today's with no argument.", [
    fromNumbers("DATE", 3),
    ...constructors("DATE", ["TIMESTAMP", "DATE", "DATETIME"]),
  ]),
  scalar(["TIME", "LOCAL_TIME"], "A TIME from its parts, text, a record or another temporal value.", [
    fromNumbers("TIME", 3),
    ...constructors("TIME", ["TIMESTAMP", "TIME", "DATETIME"]),
  ]),
  scalar(
    "DATETIME",
    "As the literal does, gives a TIMESTAMP for text that names a time zone, and a DATETIME for any other.",
    [
      overload(
        [STRING],
        (_, [text]) => (text === undefined ? ANY : MOMENT_TYPES[kindOfText(String(text))]),
        (context, text: string) => fromText(text, kindOfText(text), zoneOf(context)),
        { when: (rules) => rules.zonedDatetimeIsInstant },
      ),
    ],
  ),
  scalar(["DATETIME", "LOCAL_DATETIME"], "A DATETIME from its parts, text, a record or other temporal values.", [
    fromNumbers("DATETIME", 6),
    ...constructors("DATETIME", ["TIMESTAMP", "DATE", "DATETIME"]),
    overload([DATE, TIME], DATETIME, (_, date: DateValue, time: TimeValue) =>
      dateTimeValue(civilMicrosOf(date) + BigInt(time.microsOfDay)),
    ),
  ]),
  scalar(["TIMESTAMP", "ZONED_DATETIME"], "A TIMESTAMP from text, a record, or a date and time in a time zone.", [
    overload([STRING, STRING], TIMESTAMP, (context, text: string, zone: string) => {
      const reading = readZonedTime(text, "TIMESTAMP");
      if (reading.zone !== null) throw runtimeError("The text already has a time zone, so TIMESTAMP takes no other");
      return momentOf("TIMESTAMP", reading.civilMicros, zoneOf(context, zone));
    }),
    ...constructors("TIMESTAMP", ["TIMESTAMP", "DATE", "DATETIME"]),
  ]),
  scalar("STRING", "A temporal value as text.", [
    overload([TIMESTAMP, ZONE], STRING, (context, { epochMicros }: Timestamp, zone?: string) =>
      timestampText(epochMicros, zoneOf(context, zone)),
    ),
    overload([DATE], STRING, (_, date: DateValue) => dateText(date.epochDays)),
    overload([DATETIME], STRING, (_, { civilMicros }: DateTimeValue) => dateTimeText(civilMicros, "sql")),
    overload([TIME], STRING, (_, time: TimeValue) => timeText(time.microsOfDay, "sql")),
  ]),
];

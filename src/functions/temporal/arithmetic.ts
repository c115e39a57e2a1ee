import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import { fieldsOfCount } from "../../values/interval.ts";
import { int64 } from "../../values/numbers.ts";
import { DAY_MICROS, dateValue } from "../../values/time/calendar.ts";
import { UTC } from "../../values/time/zone.ts";
import { DATE, DATETIME, INT64, INTERVAL, TIME, TIMESTAMP } from "../../values/type.ts";
import { type DateValue, type Int64, type Interval, Timestamp } from "../../values/value.ts";
import { datePart, type FunctionDeclaration, type Overload, oneOf, overload, scalar } from "../declare.ts";
import { civilOf, type Moment, type MomentKind } from "./moment.ts";
import { ACCEPTED_KINDS, MOMENT_KINDS, MOMENT_TYPES, zoneOf } from "./parameters.ts";
import { CALENDAR_PERIODS, CLOCK_PARTS, PART_MICROS, PERIODS, type Period } from "./parts.ts";
import { elapsedBetween, fieldsOf, shifted } from "./shift.ts";

const CALENDAR_UNITS = ["DAY", "WEEK", "MONTH", "QUARTER", "YEAR"];

/** The parts that each type can move by. */
export const UNITS: Readonly<Record<MomentKind, readonly string[]>> = {
  DATE: CALENDAR_UNITS,
  TIME: CLOCK_PARTS,
  DATETIME: [...CLOCK_PARTS, ...CALENDAR_UNITS],
  TIMESTAMP: [...CLOCK_PARTS, "DAY"],
};

const DIFFERENCE_PARTS = { ...UNITS, DATE: CALENDAR_PERIODS, DATETIME: [...PERIODS.keys()] };

/** Alone among the TIME functions, TIME_DIFF takes other types too. */
const DIFFERENCE_KINDS: typeof ACCEPTED_KINDS = { ...ACCEPTED_KINDS, TIME: ["TIME", "DATETIME", "TIMESTAMP"] };

function movement(own: MomentKind, sign: bigint): FunctionDeclaration {
  const overloads = ACCEPTED_KINDS[own].flatMap((kind) => [
    overload(
      [MOMENT_TYPES[kind], INT64, datePart(UNITS[kind])],
      MOMENT_TYPES[kind],
      (_, moment: Moment, count: Int64, part: string) =>
        shifted(moment, kind, fieldsOfCount(sign * BigInt(count), part), UTC),
    ),
    plusInterval(kind, sign),
  ]);
  const [suffix, direction] = sign > 0n ? ["ADD", "forward"] : ["SUB", "back"];
  return scalar(`${own}_${suffix}`, `Moves a value ${direction} by \`INTERVAL count part\`.`, overloads);
}

function plusInterval(kind: MomentKind, sign: bigint): Overload {
  return overload([MOMENT_TYPES[kind], INTERVAL], MOMENT_TYPES[kind], (context, moment: Moment, interval: Interval) => {
    if (kind === "TIMESTAMP" && interval.months !== 0 && !DIALECT_RULES[context.dialect].timestampPlusMonths) {
      throw runtimeError("A TIMESTAMP cannot move by months or years", "Convert it to a DATETIME first.");
    }
    if (kind === "DATE" && interval.micros % DAY_MICROS !== 0n) {
      throw runtimeError("A DATE cannot move by part of a day", "Convert it to a DATETIME first.");
    }
    return shifted(moment, kind, fieldsOf(interval, sign), zoneOf(context));
  });
}

/** Between timestamps, whole units; between civil values, the boundaries crossed. */
function countBetween(end: Moment, start: Moment, part: string): Int64 {
  const [to, from] = [civilOf(end, UTC), civilOf(start, UTC)];
  const unit = PART_MICROS.get(part);
  if (end instanceof Timestamp && unit !== undefined) return int64((to - from) / unit);
  const period = PERIODS.get(part) as Period;
  return int64(period.index(to) - period.index(from));
}

function difference(own: MomentKind): FunctionDeclaration {
  const overloads = DIFFERENCE_KINDS[own].map((kind) =>
    overload(
      [MOMENT_TYPES[kind], MOMENT_TYPES[kind], datePart(DIFFERENCE_PARTS[kind])],
      INT64,
      (_, end: Moment, start: Moment, part: string) => countBetween(end, start, part),
    ),
  );
  const counted = own === "TIMESTAMP" ? "whole units" : "boundaries of a date part";
  return scalar(`${own}_DIFF`, `The number of ${counted} from the second value to the first.`, overloads);
}

/** A string beside a number is a mistake, not a date to be parsed. */
const ONLY_DATE = oneOf("DATE");

function plusDays(date: DateValue, days: Int64): DateValue {
  return dateValue(date.epochDays + Number(days));
}

/** Where a DATE has no overload of its own, it is coerced to a DATETIME. */
function intervalOverloads(sign: bigint): Overload[] {
  return MOMENT_KINDS.map((kind) => ({
    ...plusInterval(kind, sign),
    when: (rules) => kind !== "DATE" || rules.datePlusInterval === "DATE",
  }));
}

function swapped(original: Overload): Overload {
  return {
    ...original,
    parameters: original.parameters.toReversed(),
    compile: (args, context, types) => original.compile(args.toReversed(), context, types.toReversed()),
  };
}

const ADDITIONS = [
  overload([ONLY_DATE, INT64], DATE, (_, date: DateValue, days: Int64) => plusDays(date, days)),
  ...intervalOverloads(1n),
];

export const ARITHMETIC: readonly FunctionDeclaration[] = [
  ...MOMENT_KINDS.flatMap((kind) => [movement(kind, 1n), movement(kind, -1n), difference(kind)]),
  scalar("+", "Adds days to a DATE, or an INTERVAL to a temporal value.", [...ADDITIONS, ...ADDITIONS.map(swapped)]),
  scalar("-", "Takes days or an INTERVAL from a temporal value, or gives the INTERVAL between two.", [
    overload([ONLY_DATE, INT64], DATE, (_, date: DateValue, days: Int64) => plusDays(date, -days)),
    ...intervalOverloads(-1n),
    ...[DATE, DATETIME, TIMESTAMP, TIME].map((type) =>
      overload([type, type], INTERVAL, (_, end: Moment, start: Moment) => elapsedBetween(end, start)),
    ),
  ]),
  scalar(
    "DURATION_BETWEEN",
    "The INTERVAL from the first value to the second.",
    [DATE, DATETIME, TIMESTAMP, TIME].map((type) =>
      overload([type, type], INTERVAL, (_, start: Moment, end: Moment) => elapsedBetween(end, start)),
    ),
  ),
];

// The calendar functions that GoogleSQL takes from other databases.
import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { civilDate, dateValue, dayOf, daysInMonth, microsOfDay, weekday } from "../../values/time/calendar.ts";
import { UTC } from "../../values/time/zone.ts";
import { DATE, FLOAT64, INT64, STRING } from "../../values/type.ts";
import { float64, type Int64 } from "../../values/value.ts";
import { type FunctionDeclaration, overload, scalar } from "../declare.ts";
import { civilOf, type Moment, type MomentKind } from "./moment.ts";
import { MOMENT_TYPES } from "./parameters.ts";
import { shifted } from "./shift.ts";

const KINDS: readonly MomentKind[] = ["DATE", "DATETIME"];
const WEEKDAYS = ["SUNDAY", "MONDAY", "TUESDAY", "WEDNESDAY", "THURSDAY", "FRIDAY", "SATURDAY"];
const DAY_MICROS = 86_400e6;
/** MONTHS_BETWEEN measures what is left over in months of this many days. */
const MONTH_DAYS = 31;

function readingOf(moment: Moment): { months: number; day: number; daysLeft: number; micros: number } {
  const civil = civilOf(moment, UTC);
  const { year, month, day } = civilDate(dayOf(civil));
  return { months: year * 12 + month, day, daysLeft: daysInMonth(year, month) - day, micros: microsOfDay(civil) };
}

function addMonths(moment: Moment, kind: MomentKind, months: Int64): Moment {
  const later = shifted(moment, kind, [BigInt(months), 0n, 0n], UTC);
  return readingOf(moment).daysLeft > 0
    ? later
    : shifted(later, kind, [0n, BigInt(readingOf(later).daysLeft), 0n], UTC);
}

function nextDay(moment: Moment, name: string): Moment {
  const word = name.toUpperCase();
  const wanted = WEEKDAYS.findIndex((day) => day === word || day.slice(0, 3) === word);
  if (wanted < 0)
    throw runtimeError(`Invalid day of the week: "${excerpt(name)}"`, "Write a name such as Monday or Mon.");
  const today = dayOf(civilOf(moment, UTC));
  return dateValue(today + ((wanted - weekday(today) + 6) % 7) + 1);
}

function monthsBetween(later: Moment, earlier: Moment): number {
  const [end, start] = [readingOf(later), readingOf(earlier)];
  const isWhole = end.day === start.day || (end.daysLeft === 0 && start.daysLeft === 0);
  const days = end.day - start.day + (end.micros - start.micros) / DAY_MICROS;
  return end.months - start.months + (isWhole ? 0 : days / MONTH_DAYS);
}

export const MONTH_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar(
    "ADD_MONTHS",
    "Moves by so many months. The last day of a month moves to the last day of another.",
    KINDS.map((kind) =>
      overload([MOMENT_TYPES[kind], INT64], MOMENT_TYPES[kind], (_, moment: Moment, months: Int64) =>
        addMonths(moment, kind, months),
      ),
    ),
  ),
  scalar(
    "NEXT_DAY",
    "The first later date that falls on a day of the week, such as `'Monday'` or `'Mon'`.",
    KINDS.map((kind) =>
      overload([MOMENT_TYPES[kind], STRING], DATE, (_, moment: Moment, name: string) => nextDay(moment, name)),
    ),
  ),
  scalar(
    "MONTHS_BETWEEN",
    "The months from the second value to the first. Whole if both are the same day of the month, or both the last.",
    KINDS.map((kind) =>
      overload([MOMENT_TYPES[kind], MOMENT_TYPES[kind]], FLOAT64, (_, end: Moment, start: Moment) =>
        float64(monthsBetween(end, start)),
      ),
    ),
  ),
];

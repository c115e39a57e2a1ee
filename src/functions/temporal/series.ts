import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { fieldsOfCount, type IntervalFields } from "../../values/interval.ts";
import { sizeOf } from "../../values/size.ts";
import { DAY_MICROS } from "../../values/time/calendar.ts";
import { UTC } from "../../values/time/zone.ts";
import { arrayOf, DATE, INT64 } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import { datePart, type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { UNITS } from "./arithmetic.ts";
import { civilOf, type Moment, type MomentKind, momentOf } from "./moment.ts";
import { MOMENT_TYPES } from "./parameters.ts";
import { PERIODS, type Period } from "./parts.ts";
import { monthsLater } from "./shift.ts";

/** Each value is one step from the last, so a month's step that lands on a shorter month keeps the earlier day. */
function series(kind: MomentKind, first: Moment, last: Moment, step: IntervalFields, budget: Budget): Moment[] {
  const [months, days, micros] = step;
  const elapsed = days * DAY_MICROS + micros;
  if (months === 0n && elapsed === 0n) throw runtimeError("The step of a series cannot be 0");
  const [start, end] = [civilOf(first, UTC), civilOf(last, UTC)];
  const month = PERIODS.get("MONTH") as Period;
  const steps = months === 0n ? (end - start) / elapsed : (month.index(end) - month.index(start)) / months;
  budget.allowValue(Math.max(0, Number(steps)) * sizeOf(first));
  const values: Moment[] = [];
  const ascending = months + elapsed > 0n;
  for (let civil = start; ascending ? civil <= end : civil >= end; civil = monthsLater(civil, months) + elapsed) {
    if (values.push(momentOf(kind, civil, UTC)) > steps) break;
  }
  return values;
}

function stepped(kind: MomentKind): Overload {
  const type = MOMENT_TYPES[kind];
  return overload(
    [type, type, INT64, datePart(UNITS[kind])],
    arrayOf(type),
    ({ budget }, first: Moment, last: Moment, count: Int64, part: string) =>
      series(kind, first, last, fieldsOfCount(BigInt(count), part), budget),
  );
}

export const SERIES: readonly FunctionDeclaration[] = [
  scalar("GENERATE_DATE_ARRAY", "The dates from the first to the last, a day or `INTERVAL count part` apart.", [
    overload([DATE, DATE], arrayOf(DATE), ({ budget }, first: Moment, last: Moment) =>
      series("DATE", first, last, fieldsOfCount(1n, "DAY"), budget),
    ),
    stepped("DATE"),
  ]),
  scalar("GENERATE_TIMESTAMP_ARRAY", "The instants from the first to the last, `INTERVAL count part` apart.", [
    stepped("TIMESTAMP"),
  ]),
];

import { runtimeError, unsupported } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { int64 } from "../../values/numbers.ts";
import { civilTime, dayOf, floorDivide, microsOfDay, SECOND_MICROS } from "../../values/time/calendar.ts";
import type { TimeZone } from "../../values/time/zone.ts";
import { INT64, STRING } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { Interval, Timestamp, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, oneOf, overload, scalar } from "../declare.ts";
import { civilOf, hasAspect, type Moment, type MomentKind } from "../temporal/moment.ts";
import { MOMENT_KINDS, zoneOf } from "../temporal/parameters.ts";
import { fieldsOf } from "../temporal/shift.ts";
import { dateFields } from "./date-fields.ts";
import { ADDED } from "./options.ts";

type Components = Readonly<Record<string, number | bigint>>;

const OF_ZONE = /^(?:timezone|offset|offsetminutes|offsetseconds)$/i;

function componentsOfMoment(moment: Moment, zone: TimeZone): Components {
  const kind = kindOf(moment) as MomentKind;
  const civil = civilOf(moment, zone);
  const date = dateFields(dayOf(civil));
  const { micro, ...clock } = civilTime(microsOfDay(civil));
  const fractions = { millisecond: Math.floor(micro / 1000), microsecond: micro, nanosecond: micro * 1000 };
  return {
    ...(hasAspect(kind, "date") && { ...date, weekDay: date.dayOfWeek, quarterDay: date.dayOfQuarter }),
    ...(hasAspect(kind, "time") && { ...clock, ...fractions }),
    ...(moment instanceof Timestamp && {
      epochSeconds: floorDivide(moment.epochMicros, SECOND_MICROS),
      epochMillis: floorDivide(moment.epochMicros, 1000n),
    }),
  };
}

/** Months, days and seconds are counted apart. The fraction of a second is never negative. */
function componentsOfDuration(duration: Interval): Components {
  const [months, days, micros] = fieldsOf(duration);
  const seconds = floorDivide(micros, SECOND_MICROS);
  const fraction = micros - seconds * SECOND_MICROS;
  return {
    years: months / 12n,
    quarters: months / 3n,
    months,
    weeks: days / 7n,
    days,
    hours: seconds / 3600n,
    minutes: seconds / 60n,
    seconds,
    milliseconds: floorDivide(micros, 1000n),
    microseconds: micros,
    nanoseconds: micros * 1000n,
    quartersOfYear: (months % 12n) / 3n,
    monthsOfQuarter: months % 3n,
    monthsOfYear: months % 12n,
    daysOfWeek: days % 7n,
    minutesOfHour: (seconds / 60n) % 60n,
    secondsOfMinute: seconds % 60n,
    millisecondsOfSecond: fraction / 1000n,
    microsecondsOfSecond: fraction,
    nanosecondsOfSecond: fraction * 1000n,
  };
}

const COMPONENT_STEPS = 20;

/** `value.name`, in any case. */
export function componentOf(context: CallContext, value: Moment | Interval, name: string): Value {
  context.budget.step(COMPONENT_STEPS);
  if (value instanceof Timestamp && OF_ZONE.test(name)) throw unsupported("A zoned time that keeps its offset");
  const components =
    value instanceof Interval ? componentsOfDuration(value) : componentsOfMoment(value, zoneOf(context));
  const names = Object.keys(components);
  const found = names.find((each) => each.toLowerCase() === name.toLowerCase());
  if (found === undefined) throw runtimeError(`${kindOf(value)} has no field ${name}`, didYouMean(name, names));
  return int64(BigInt(components[found]));
}

export const COMPONENT: FunctionDeclaration = scalar("$component", "`value.year`, `duration.days` and their kin.", [
  overload([oneOf(...MOMENT_KINDS, "INTERVAL"), STRING], INT64, componentOf, ADDED),
]);

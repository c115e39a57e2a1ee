import { caster } from "../../values/cast.ts";
import { intervalIsoText } from "../../values/interval-text.ts";
import { isFloat64, toNumber } from "../../values/numbers.ts";
import { dayOf, MINUTE_MICROS, microsOfDay } from "../../values/time/calendar.ts";
import { dateText, offsetText, printedOffset, timeText } from "../../values/time/print.ts";
import { type TimeZone, UTC } from "../../values/time/zone.ts";
import { NUMERIC, STRING } from "../../values/type.ts";
import { DateValue, Interval, Numeric, Timestamp, TimeValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { civilOf, isMoment, type Moment } from "../temporal/moment.ts";
import { zoneOf } from "../temporal/parameters.ts";

/** Always with a point, and with an exponent outside of 0.001 to 10,000,000, as Java prints a double. */
function floatText(float: number): string {
  if (!Number.isFinite(float)) return String(float);
  const withPoint = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  const size = Math.abs(float);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return Object.is(float, -0) ? "-0.0" : withPoint(String(float));
  const [digits, exponent] = float.toExponential().split("e");
  return `${withPoint(digits)}E${Number(exponent)}`;
}

function clockText(micros: number): string {
  return timeText(micros, "sql").replace(/:00$/, "");
}

function momentText(moment: Moment, zone: TimeZone): string {
  if (moment instanceof DateValue) return dateText(moment.epochDays);
  if (moment instanceof TimeValue) return clockText(moment.microsOfDay);
  const minutes = moment instanceof Timestamp ? printedOffset(moment.epochMicros, zone) : 0;
  const civil = civilOf(moment, UTC) + BigInt(minutes) * MINUTE_MICROS;
  const text = `${dateText(dayOf(civil))}T${clockText(microsOfDay(civil))}`;
  if (!(moment instanceof Timestamp)) return text;
  return text + (minutes === 0 ? "Z" : offsetText(minutes, ":"));
}

/** What `toString` gives for a string, a number, a BOOL or a temporal value. */
export function cypherText(context: CallContext, value: Value): string {
  if (isFloat64(value)) return floatText(toNumber(value));
  if (isMoment(value)) return momentText(value, zoneOf(context));
  if (value instanceof Interval) return intervalIsoText(value);
  return value instanceof Numeric ? (caster(NUMERIC, STRING, "cast", context)(value) as string) : String(value);
}

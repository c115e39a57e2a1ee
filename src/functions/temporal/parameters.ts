import { runtimeError } from "../../common/errors.ts";
import { type TimeZone, timeZone } from "../../values/time/zone.ts";
import { DATE, DATETIME, STRING, TIME, TIMESTAMP, type Type } from "../../values/type.ts";
import type { CallContext } from "../callable.ts";
import { optional } from "../declare.ts";
import type { MomentKind } from "./moment.ts";

export const MOMENT_TYPES: Readonly<Record<MomentKind, Type>> = { DATE, TIME, DATETIME, TIMESTAMP };
export const MOMENT_KINDS: readonly MomentKind[] = ["DATE", "DATETIME", "TIMESTAMP", "TIME"];

export function isMomentKind(kind: Type["kind"]): kind is MomentKind {
  return MOMENT_KINDS.some((moment) => moment === kind);
}

/** A named zone may have to ask ICU for its offset. */
const NAMED_ZONE_STEPS = 12;

export const ZONE = optional(STRING);

/** The zone argument, which only a TIMESTAMP has. */
export function zoneParameters(kind: MomentKind): (typeof ZONE)[] {
  return kind === "TIMESTAMP" ? [ZONE] : [];
}

export function zoneOf(context: CallContext, name?: string): TimeZone {
  if (name === "Z" || name === "z")
    throw runtimeError("Z ends a timestamp's text, and names no time zone", "Write UTC.");
  const zone = timeZone(name ?? context.timeZone);
  if (zone.name !== null) context.budget.step(NAMED_ZONE_STEPS);
  return zone;
}

/**
 * The types that a function named for one type takes: DATE_DIFF works on timestamps too. Its own type comes first,
 * so that a string literal is read as that. A DATE given to DATETIME_ADD becomes a DATETIME.
 */
export const ACCEPTED_KINDS: Readonly<Record<MomentKind, readonly MomentKind[]>> = {
  DATE: ["DATE", "DATETIME", "TIMESTAMP"],
  DATETIME: ["DATETIME", "TIMESTAMP"],
  TIMESTAMP: ["TIMESTAMP", "DATETIME"],
  TIME: ["TIME"],
};

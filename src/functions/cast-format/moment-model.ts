import { runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { type Aspect, hasAspect, type MomentKind } from "../temporal/moment.ts";

/** The part of a date or time that an element prints or reads. */
export type ModelPart =
  | "year"
  | "month"
  | "day"
  | "weekday"
  | "hour"
  | "minute"
  | "second"
  | "fraction"
  | "meridian"
  | "zoneHour"
  | "zoneMinute";

export type ModelItem =
  | { readonly kind: "text" | "spaces"; readonly text: string }
  | { readonly kind: "element"; readonly name: string; readonly written: string; readonly part: ModelPart };

/** In the order tried, so that no name comes after one that it starts with. */
const ELEMENTS: readonly (readonly [pattern: string, ModelPart, Aspect])[] = [
  ["Y,YYY|Y{1,4}|RRRR|RR", "year", "date"],
  ["MONTH|MON|MM", "month", "date"],
  ["DDD|DD", "day", "date"],
  ["DAY|DY|D", "weekday", "date"],
  ["HH24|HH12|HH", "hour", "time"],
  ["MI", "minute", "time"],
  ["SSSSS|SS", "second", "time"],
  ["FF[1-9]", "fraction", "time"],
  [String.raw`[AP]\.M\.|[AP]M`, "meridian", "time"],
  ["TZH", "zoneHour", "zone"],
  ["TZM", "zoneMinute", "zone"],
];

const ELEMENT = new RegExp(ELEMENTS.map(([pattern]) => `(${pattern})`).join("|"), "iy");
const LITERAL = /( +)|[-./,';:]|"((?:[^"\\]|\\["\\])*)"/y;

/** Splits a format such as `YYYY-MM-DD "at" HH24`, and checks that the type has what it names. */
export function readMomentModel(format: string, kind: MomentKind): ModelItem[] {
  const items: ModelItem[] = [];
  for (let at = 0; at < format.length; ) {
    ELEMENT.lastIndex = at;
    LITERAL.lastIndex = at;
    const element = ELEMENT.exec(format);
    const match = element ?? LITERAL.exec(format);
    if (match === null) throw runtimeError(`Invalid format: no element starts at "${excerpt(format.slice(at))}"`);
    items.push(element === null ? literalItem(match) : elementItem(element, kind));
    at += match[0].length;
  }
  return items;
}

function literalItem([written, spaces, quoted]: RegExpExecArray): ModelItem {
  return { kind: spaces === undefined ? "text" : "spaces", text: quoted?.replace(/\\(.)/g, "$1") ?? written };
}

function elementItem([written, ...groups]: RegExpExecArray, kind: MomentKind): ModelItem {
  const [, part, aspect] = ELEMENTS[groups.indexOf(written)];
  const name = written.toUpperCase();
  if (!hasAspect(kind, aspect)) throw runtimeError(`The format element ${name} is not allowed for ${kind}`);
  return { kind: "element", name, written, part };
}

import { runtimeError } from "../../common/errors.ts";
import { type CivilDate, clockMicros, epochDays, isValidDate, startOfDay } from "../../values/time/calendar.ts";
import { type TimeZone, timeZone } from "../../values/time/zone.ts";
import { type Moment, type MomentKind, momentOf } from "../temporal/moment.ts";
import { MONTH_NAMES } from "../temporal/parts.ts";
import { abbreviations, fractionMicros, Scanner } from "../temporal/scanner.ts";
import type { ModelItem, ModelPart } from "./moment-model.ts";

type Element = ModelItem & { kind: "element" };

interface Fields {
  year: number;
  month: number;
  day: number;
  dayOfYear?: number;
  hour: number;
  afternoon?: boolean;
  minute: number;
  second: number;
  micro: number;
  secondOfDay?: number;
  zoneHour?: string;
  zoneMinute?: number;
}

/** Refuses a model that gives a part twice, or too little to settle the hour. */
export function checkParsingModel(model: readonly ModelItem[]): void {
  const names = new Map<ModelPart, string>();
  const refuse = (reason: string): Error => runtimeError(`Invalid format: ${reason}`);
  for (const item of model) {
    if (item.kind !== "element") continue;
    if (item.part === "weekday") throw refuse(`${item.name} can be printed but not parsed`);
    if (names.has(item.part)) throw refuse(`${names.get(item.part)} and ${item.name} give the same part`);
    names.set(item.part, item.name);
  }
  if (names.get("day") === "DDD" && names.has("month")) throw refuse("DDD cannot go with a month");
  if (names.get("second") === "SSSSS" && (names.has("hour") || names.has("minute"))) {
    throw refuse("SSSSS cannot go with an hour or a minute");
  }
  const twelveHour = names.has("hour") && names.get("hour") !== "HH24";
  if (twelveHour !== names.has("meridian")) throw refuse("HH or HH12 and A.M. or P.M. must go together");
}

/** The year and the month default to today's, and the other parts to their least. */
export function parseMoment(
  model: readonly ModelItem[],
  input: string,
  kind: MomentKind,
  { today, zone }: { today: CivilDate; zone: TimeZone },
): Moment {
  const text = new Scanner(input);
  const fields: Fields = { year: today.year, month: today.month, day: 1, hour: 0, minute: 0, second: 0, micro: 0 };
  const items = model.slice(
    model.findIndex((item) => item.kind !== "spaces"),
    model.findLastIndex((item) => item.kind !== "spaces") + 1,
  );
  text.skipSpaces();
  for (const [i, item] of items.entries()) {
    if (item.kind === "element") {
      // Numbers that touch must fill their widths, or they could not be told apart.
      const crowded = isNumeric(items[i - 1]) || isNumeric(items[i + 1]);
      Object.assign(fields, readElement(item, text, crowded, today.year));
    } else if (item.kind === "spaces") text.match(/\s+/y, "white space");
    else text.literal(item.text);
  }
  text.end();
  return momentOf(kind, civilMicros(fields, text), writtenZone(fields) ?? zone);
}

function isNumeric(item: ModelItem | undefined): boolean {
  return item?.kind === "element" && !item.name.startsWith("MON") && !["meridian", "zoneHour"].includes(item.part);
}

function readElement({ name, part }: Element, text: Scanner, crowded: boolean, thisYear: number): Partial<Fields> {
  const number = (least: number, most: number): number =>
    text.number(least, most, name, crowded ? String(most).length : 1);
  switch (part) {
    case "year":
      return { year: readYear(name, text, crowded, thisYear) };
    case "month":
      if (name === "MM") return { month: number(1, 12) };
      return { month: text.word(name === "MON" ? abbreviations(MONTH_NAMES) : MONTH_NAMES, "a month's name") + 1 };
    case "day":
      return name === "DD" ? { day: number(1, 31) } : { dayOfYear: number(1, 366) };
    case "hour":
      return { hour: name === "HH24" ? number(0, 23) : number(1, 12) % 12 };
    case "minute":
      return { minute: number(0, 59) };
    case "second":
      return name === "SS" ? { second: number(0, 59) } : { secondOfDay: number(0, 86_399) };
    case "fraction":
      return { micro: readFraction(Number(name[2]), text, crowded) };
    case "meridian":
      return { afternoon: text.word([`A${name.slice(1)}`, `P${name.slice(1)}`], name) === 1 };
    case "zoneHour": {
      // A space is a plus, even one that the model's own spaces have taken.
      const [, sign = "+", hours] = text.match(/(?:([-+])| |(?<= ))(\d\d?)/y, name);
      return { zoneHour: sign + hours };
    }
    default:
      return { zoneMinute: number(0, 59) };
  }
}

function readYear(name: string, text: Scanner, crowded: boolean, thisYear: number): number {
  if (name === "Y,YYY") return Number(text.match(/\d\d?,\d{3}/y, name)[0].replace(",", ""));
  if (name.length === 4) return Number(crowded ? text.digits(4, 4, name) : text.digits(1, 5, name));
  const last = Number(text.digits(crowded ? name.length : 1, name.length, name));
  const year = thisYear - (thisYear % 10 ** name.length) + last;
  // RR takes the century that puts the year nearest to this half of it.
  return name === "RR" ? year + 100 * (Number(thisYear % 100 >= 50) - Number(last >= 50)) : year;
}

/** Digits beyond the element's width round the value. */
function readFraction(width: number, text: Scanner, crowded: boolean): number {
  const digits = text.digits(1, crowded ? width : 9, `FF${width}`);
  const carry = width <= 6 && digits.charAt(width) >= "5" ? 10 ** (6 - width) : 0;
  return fractionMicros(digits.slice(0, width)) + carry;
}

function civilMicros(fields: Fields, text: Scanner): bigint {
  const { year, month, day, dayOfYear, afternoon, secondOfDay = 0 } = fields;
  const days = dayOfYear === undefined ? epochDays(year, month, day) : epochDays(year, 1, dayOfYear);
  if (!isValidDate(year, month, day) || days >= epochDays(year + 1, 1, 1)) throw text.fault("there is no such date");
  const clock = clockMicros({ ...fields, hour: fields.hour + (afternoon ? 12 : 0) }, false);
  return startOfDay(days) + BigInt(clock + secondOfDay * 1e6);
}

function writtenZone({ zoneHour, zoneMinute }: Fields): TimeZone | null {
  return (zoneHour ?? zoneMinute) === undefined ? null : timeZone(`${zoneHour ?? "+0"}:${zoneMinute ?? 0}`);
}

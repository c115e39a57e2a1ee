import { runtimeError } from "../../common/errors.ts";
import {
  clockMicros,
  epochDays,
  floorModulo,
  isValidDate,
  SECOND_MICROS,
  startOfDay,
} from "../../values/time/calendar.ts";
import { type TimeZone, timeZone, UTC } from "../../values/time/zone.ts";
import { type Moment, type MomentKind, momentOf } from "./moment.ts";
import { isoYearStart, MONDAY, MONTH_NAMES, SUNDAY, WEEKDAY_NAMES, weekStart } from "./parts.ts";
import { COMPOSITES, PERCENT_ELEMENT, suitsKind } from "./percent-format.ts";
import { abbreviations, fractionMicros, Scanner } from "./scanner.ts";

/** What the text has said so far. A later element overrides an earlier one. */
interface Fields {
  year?: number;
  century?: number;
  yearOfCentury?: number;
  month?: number;
  day?: number;
  dayOfYear?: number;
  week?: { readonly number: number; readonly firstDay: number };
  weekday?: number;
  isoYear?: number;
  isoWeek?: number;
  isoDay?: number;
  /** Which of the ways to name a day came last. */
  dayBy?: "month" | "dayOfYear" | "week";
  hour: number;
  twelveHour?: boolean;
  afternoon?: boolean;
  minute: number;
  second: number;
  micro: number;
  epochSeconds?: bigint;
  zone?: TimeZone;
}

/** `crowded` says that another element follows at once, so that a year must stop at four digits. */
type ElementReader = (text: Scanner, crowded: boolean) => Partial<Fields>;

const MONTH_WORDS = [...MONTH_NAMES, ...abbreviations(MONTH_NAMES)];
const WEEKDAY_WORDS = [...WEEKDAY_NAMES, ...abbreviations(WEEKDAY_NAMES)];

function yearNear2000(twoDigits: number): number {
  return twoDigits + (twoDigits < 69 ? 2000 : 1900);
}

function spacePadded(read: ElementReader): ElementReader {
  return (text, crowded) => {
    text.skipSpaces();
    return read(text, crowded);
  };
}

const readWeekday: ElementReader = (text) => ({ weekday: text.word(WEEKDAY_WORDS, "a weekday's name") % 7 });
const readMonth: ElementReader = (text) => ({
  month: (text.word(MONTH_WORDS, "a month's name") % 12) + 1,
  dayBy: "month",
});
const readDay: ElementReader = (text) => ({ day: text.number(1, 31, "a day"), dayBy: "month" });
const readHour: ElementReader = (text) => ({ hour: text.number(0, 23, "an hour"), twelveHour: false });
const readHourOfTwelve: ElementReader = (text) => ({ hour: text.number(1, 12, "an hour") % 12, twelveHour: true });
const readMeridian: ElementReader = (text) => ({ afternoon: text.word(["AM", "PM"], "AM or PM") === 1 });
const readSpaces = spacePadded(() => ({}));

const READERS: Readonly<Record<string, ElementReader>> = {
  A: readWeekday,
  a: readWeekday,
  B: readMonth,
  b: readMonth,
  C: (text) => ({ century: text.number(0, 99, "a century"), year: undefined }),
  d: readDay,
  e: spacePadded(readDay),
  G: (text) => ({ isoYear: text.number(0, 99_999, "an ISO year") }),
  g: (text) => ({ isoYear: yearNear2000(text.number(0, 99, "an ISO year")) }),
  H: readHour,
  h: readMonth,
  I: readHourOfTwelve,
  J: (text) => ({ isoDay: text.number(1, 371, "a day of the ISO year"), isoWeek: undefined }),
  j: (text) => ({ dayOfYear: text.number(1, 366, "a day of the year"), dayBy: "dayOfYear" }),
  k: spacePadded(readHour),
  l: spacePadded(readHourOfTwelve),
  M: (text) => ({ minute: text.number(0, 59, "a minute") }),
  m: (text) => ({ month: text.number(1, 12, "a month"), dayBy: "month" }),
  n: readSpaces,
  P: readMeridian,
  p: readMeridian,
  Q: (text) => ({ month: text.number(1, 4, "a quarter") * 3 - 2, day: 1, dayBy: "month" }),
  S: (text) => ({ second: text.number(0, 60, "a second") }),
  s: (text) => ({ epochSeconds: BigInt(text.match(/-?\d{1,19}/y, "a number of seconds")[0]) }),
  t: readSpaces,
  U: (text) => ({ week: { number: text.number(0, 53, "a week"), firstDay: SUNDAY }, dayBy: "week" }),
  u: (text) => ({ weekday: text.number(1, 7, "a weekday") % 7 }),
  V: (text) => ({ isoWeek: text.number(1, 53, "an ISO week"), isoDay: undefined }),
  W: (text) => ({ week: { number: text.number(0, 53, "a week"), firstDay: MONDAY }, dayBy: "week" }),
  w: (text) => ({ weekday: text.number(0, 6, "a weekday") }),
  Y: (text, crowded) => ({ year: text.number(0, crowded ? 9999 : 99_999, "a year") }),
  y: (text) => ({ yearOfCentury: text.number(0, 99, "a year"), year: undefined }),
  Z: (text) => ({ zone: timeZone(text.match(/\S+/y, "a time zone")[0]) }),
  z: (text) => ({ zone: timeZone(text.match(/[Zz]|[+-]\d\d?(?::?\d\d)?/y, "a time zone offset")[0]) }),
  "%": (text) => {
    text.literal("%");
    return {};
  },
};

/** PARSE_DATE and its kin. What the format leaves out is taken from 1970-01-01 00:00:00. */
export function parseWithPercents(format: string, input: string, kind: MomentKind, zone: TimeZone): Moment {
  const text = new Scanner(input);
  const fields: Fields = { hour: 0, minute: 0, second: 0, micro: 0 };
  text.skipSpaces();
  scan(format, text, kind, fields);
  text.end();
  if (fields.epochSeconds !== undefined) return momentOf(kind, fields.epochSeconds * SECOND_MICROS, UTC);
  const days = namesIsoDay(fields) ? isoDay(fields) : calendarDay(fields);
  if (days === null) throw text.fault("there is no such date");
  const hour = fields.hour + (fields.twelveHour && fields.afternoon ? 12 : 0);
  return momentOf(
    kind,
    startOfDay(days) + BigInt(clockMicros({ ...fields, hour }, kind === "TIMESTAMP")),
    fields.zone ?? zone,
  );
}

function scan(format: string, text: Scanner, kind: MomentKind, fields: Fields): void {
  let at = 0;
  for (const match of format.matchAll(PERCENT_ELEMENT)) {
    const [element, , precision, letter] = match;
    scanLiteral(format.slice(at, match.index), text);
    at = match.index + element.length;
    if (!suitsKind(letter, kind)) throw runtimeError(`The format element ${element} is not allowed for ${kind}`);
    const composite = COMPOSITES.get(letter);
    if (composite !== undefined) {
      scan(composite, text, kind, fields);
      continue;
    }
    const read = precision === undefined ? READERS[letter] : preciseReader(letter, precision);
    if (read === undefined) throw runtimeError(`Invalid format element: ${element.toWellFormed()}`);
    Object.assign(fields, read(text, format[at] === "%"));
  }
  scanLiteral(format.slice(at), text);
}

/** White space in the format matches any amount of it, or none. */
function scanLiteral(literal: string, text: Scanner): void {
  for (const [position, word] of literal.split(/\s+/).entries()) {
    if (position > 0) text.skipSpaces();
    text.literal(word);
  }
}

function preciseReader(letter: string, precision: string): ElementReader | undefined {
  if (letter === "Y" && precision === "4") return (text) => ({ year: text.number(0, 9999, "a four-digit year", 4) });
  if (letter !== "S") return undefined;
  const most = precision === "*" ? Number.POSITIVE_INFINITY : Number(precision);
  return (text) => {
    const second = text.number(0, 60, "a second");
    const hasFraction = most > 0 && text.match(/\.?/y, "a fraction")[0] !== "";
    return { second, micro: hasFraction ? fractionMicros(text.digits(1, most, "a fraction")) : 0 };
  };
}

/** ISO elements count only where no other names the year or the day. */
function namesIsoDay({ isoYear, year, century, yearOfCentury, dayBy }: Fields): boolean {
  return isoYear !== undefined && (year ?? century ?? yearOfCentury ?? dayBy) === undefined;
}

function isoDay({ isoYear = 1970, isoWeek, isoDay, weekday = MONDAY }: Fields): number | null {
  const inWeeks = isoWeek === undefined ? 0 : (isoWeek - 1) * 7 + floorModulo(weekday - MONDAY, 7);
  const days = isoYearStart(isoYear) + (isoDay === undefined ? inWeeks : isoDay - 1);
  return days < isoYearStart(isoYear + 1) ? days : null;
}

function calendarDay(fields: Fields): number | null {
  const { month = 1, day = 1, dayOfYear = 1, week, dayBy } = fields;
  const year = calendarYear(fields);
  const newYear = epochDays(year, 1, 1);
  const nextYear = epochDays(year + 1, 1, 1);
  if (dayBy === "dayOfYear") return newYear + dayOfYear <= nextYear ? newYear + dayOfYear - 1 : null;
  if (dayBy !== "week" || week === undefined) return isValidDate(year, month, day) ? epochDays(year, month, day) : null;
  const start = weekStart(newYear - 1, week.firstDay) + 7 * week.number;
  return start < nextYear ? start + floorModulo((fields.weekday ?? week.firstDay) - week.firstDay, 7) : null;
}

function calendarYear({ year, century, yearOfCentury }: Fields): number {
  if (year !== undefined) return year;
  if (century !== undefined) return century * 100 + (yearOfCentury ?? 0);
  return yearOfCentury === undefined ? 1970 : yearNear2000(yearOfCentury);
}

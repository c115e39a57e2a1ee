import { zeroPadded } from "../../values/strings.ts";
import { weekday } from "../../values/time/calendar.ts";
import { fractionText, offsetText, twoDigits } from "../../values/time/print.ts";
import { type Aspect, hasAspect, hourOfTwelve, type MomentKind, type Reading, secondOfDay } from "./moment.ts";
import { dayOfYear, isoDayOfYear, isoYear, MONDAY, MONTH_NAMES, SUNDAY, WEEKDAY_NAMES, weekOfYear } from "./parts.ts";

/** One element: a padding or case flag, an `E` or `O` modifier with its precision, and the letter. */
export const PERCENT_ELEMENT = /%([-_0^]?)(?:[EO](\*|\d{1,2})?)?(.?)/gs;

/** The elements that stand for several others. */
export const COMPOSITES: ReadonlyMap<string, string> = new Map([
  ["c", "%a %b %e %H:%M:%S %Y"],
  ["D", "%m/%d/%y"],
  ["F", "%Y-%m-%d"],
  ["R", "%H:%M"],
  ["r", "%I:%M:%S %p"],
  ["T", "%H:%M:%S"],
  ["X", "%H:%M:%S"],
  ["x", "%m/%d/%y"],
]);

const LETTERS: readonly (readonly [Aspect, string])[] = [
  ["date", "AaBbCcDdeFGghJjmQUuVWwxYy"],
  ["time", "cHIklMPpRrSsTX"],
  ["zone", "Zz"],
];

/** Whether a type has all that an element is about. */
export function suitsKind(letter: string, kind: MomentKind): boolean {
  return LETTERS.every(([aspect, letters]) => hasAspect(kind, aspect) || !letters.includes(letter));
}

const spacePadded = (integer: number): string => String(integer).padStart(2);

const PRINTERS: Readonly<Record<string, (reading: Reading) => string>> = {
  A: ({ days }) => WEEKDAY_NAMES[weekday(days)],
  a: ({ days }) => WEEKDAY_NAMES[weekday(days)].slice(0, 3),
  B: ({ month }) => MONTH_NAMES[month - 1],
  b: ({ month }) => MONTH_NAMES[month - 1].slice(0, 3),
  C: ({ year }) => twoDigits(Math.floor(year / 100)),
  d: ({ day }) => twoDigits(day),
  e: ({ day }) => spacePadded(day),
  G: ({ days }) => String(isoYear(days)),
  g: ({ days }) => twoDigits(isoYear(days) % 100),
  H: ({ hour }) => twoDigits(hour),
  h: (reading) => PRINTERS.b(reading),
  I: (reading) => twoDigits(hourOfTwelve(reading)),
  J: ({ days }) => zeroPadded(isoDayOfYear(days), 3),
  j: ({ days }) => zeroPadded(dayOfYear(days), 3),
  k: ({ hour }) => spacePadded(hour),
  l: (reading) => spacePadded(hourOfTwelve(reading)),
  M: ({ minute }) => twoDigits(minute),
  m: ({ month }) => twoDigits(month),
  n: () => "\n",
  P: ({ hour }) => (hour < 12 ? "am" : "pm"),
  p: ({ hour }) => (hour < 12 ? "AM" : "PM"),
  Q: ({ month }) => String(Math.ceil(month / 3)),
  S: ({ second }) => twoDigits(second),
  s: (reading) => String(reading.days * 86_400 + secondOfDay(reading) - reading.offsetMinutes * 60),
  t: () => "\t",
  U: ({ days }) => twoDigits(weekOfYear(days, SUNDAY)),
  u: ({ days }) => String(weekday(days) || 7),
  V: ({ days }) => twoDigits(Math.ceil(isoDayOfYear(days) / 7)),
  W: ({ days }) => twoDigits(weekOfYear(days, MONDAY)),
  w: ({ days }) => String(weekday(days)),
  Y: ({ year }) => String(year),
  y: ({ year }) => twoDigits(year % 100),
  Z: ({ offsetMinutes }) => zoneName(offsetMinutes),
  z: ({ offsetMinutes }) => offsetText(offsetMinutes, ""),
  "%": () => "%",
};

function zoneName(minutes: number): string {
  if (minutes === 0) return "UTC";
  return minutes % 60 === 0 ? `UTC${minutes > 0 ? "+" : ""}${minutes / 60}` : `UTC${offsetText(minutes, "")}`;
}

/** FORMAT_DATE and its kin. An element that is unknown, or that the type has no value for, is printed as written. */
export function formatWithPercents(format: string, reading: Reading, kind: MomentKind): string {
  return format.replace(PERCENT_ELEMENT, (element, flag: string, precision: string | undefined, letter: string) => {
    if (!suitsKind(letter, kind)) return element;
    const composite = COMPOSITES.get(letter);
    if (composite !== undefined) return formatWithPercents(composite, reading, kind);
    if (element === "%Ez") return offsetText(reading.offsetMinutes, ":");
    if (precision !== undefined) return withPrecision(letter, precision, reading) ?? element;
    const text = PRINTERS[letter]?.(reading);
    return text === undefined ? element : flagged(text, flag);
  });
}

function withPrecision(letter: string, precision: string, { year, second, micro }: Reading): string | undefined {
  if (letter === "Y" && precision === "4") return zeroPadded(year, 4);
  if (letter !== "S") return undefined;
  if (precision === "*") return twoDigits(second) + fractionText(micro, "iso8601");
  const digits = Number(precision);
  return twoDigits(second) + (digits === 0 ? "" : `.${zeroPadded(micro, 6).padEnd(digits, "0").slice(0, digits)}`);
}

/** `-` drops the padding, `_` and `0` choose it, and `^` gives capitals. */
function flagged(text: string, flag: string): string {
  if (flag === "") return text;
  if (flag === "^") return text.toUpperCase();
  const bare = text.replace(/^[0 ]+(?=\d)/, "");
  return flag === "-" ? bare : bare.padStart(text.length, flag === "_" ? " " : "0");
}

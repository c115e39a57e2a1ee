import { zeroPadded } from "../../values/strings.ts";
import { weekday } from "../../values/time/calendar.ts";
import { offsetText, twoDigits } from "../../values/time/print.ts";
import { hourOfTwelve, type Reading, secondOfDay } from "../temporal/moment.ts";
import { dayOfYear, MONTH_NAMES, WEEKDAY_NAMES } from "../temporal/parts.ts";
import type { ModelItem } from "./moment-model.ts";

export function printMoment(model: readonly ModelItem[], reading: Reading): string {
  return model.map((item) => (item.kind === "element" ? printElement(item, reading) : item.text)).join("");
}

function printElement({ name, written, part }: ModelItem & { kind: "element" }, reading: Reading): string {
  switch (part) {
    case "year":
      return printYear(name, reading.year);
    case "month":
      return name === "MM" ? twoDigits(reading.month) : printName(MONTH_NAMES[reading.month - 1], written, "MONTH");
    case "day":
      return name === "DD" ? twoDigits(reading.day) : zeroPadded(dayOfYear(reading.days), 3);
    case "weekday": {
      const day = weekday(reading.days);
      // The manual's text pads DAY to 9 characters, but its example and Google's own tests do not.
      return name === "D" ? String(day + 1) : printName(WEEKDAY_NAMES[day], written, "DAY");
    }
    case "hour":
      return twoDigits(name === "HH24" ? reading.hour : hourOfTwelve(reading));
    case "minute":
      return twoDigits(reading.minute);
    case "second":
      return name === "SS" ? twoDigits(reading.second) : zeroPadded(secondOfDay(reading), 5);
    case "fraction":
      return `${zeroPadded(reading.micro, 6)}000`.slice(0, Number(name[2]));
    case "meridian": {
      const indicator = (reading.hour < 12 ? "A" : "P") + name.slice(1);
      return written[0] === name[0] ? indicator : indicator.toLowerCase();
    }
    case "zoneHour":
      return offsetText(reading.offsetMinutes, "").slice(0, 3);
    case "zoneMinute":
      return offsetText(reading.offsetMinutes, "").slice(3);
  }
}

function printYear(name: string, year: number): string {
  if (name === "Y,YYY") return `${Math.floor(year / 1000)},${zeroPadded(year % 1000, 3)}`;
  return name.length === 4 ? zeroPadded(year, 4) : zeroPadded(year, 3).slice(-name.length);
}

/** The first two letters of the element as written decide the case. */
function printName(name: string, written: string, fullElement: string): string {
  const element = written.toUpperCase();
  const text = element === fullElement ? name : name.slice(0, 3);
  if (written[0] !== element[0]) return text.toLowerCase();
  return written[1] === element[1] ? text.toUpperCase() : text;
}

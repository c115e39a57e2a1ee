import { addMonths, type CivilDate, civilDate, epochDays, weekday } from "../../values/time/calendar.ts";

/** A day, in each of the four ways in which ISO 8601 and Cypher name one. */
export interface DateFields extends CivilDate {
  readonly weekYear: number;
  readonly week: number;
  /** 1 is Monday. */
  readonly dayOfWeek: number;
  readonly ordinalDay: number;
  readonly quarter: number;
  readonly dayOfQuarter: number;
}

/** The Monday of the week that holds 4 January. */
export function startOfWeekYear(year: number): number {
  const fourth = epochDays(year, 1, 4);
  return fourth - ((weekday(fourth) + 6) % 7);
}

/** A fifth quarter is the next year's first. */
export function startOfQuarter(year: number, quarter: number): number {
  return addMonths(epochDays(year, 1, 1), 3 * (quarter - 1));
}

export function dateFields(days: number): DateFields {
  const date = civilDate(days);
  const dayOfWeek = weekday(days) || 7;
  // A week belongs to the year of its Thursday.
  const weekYear = civilDate(days - dayOfWeek + 4).year;
  const quarter = Math.ceil(date.month / 3);
  return {
    ...date,
    weekYear,
    week: Math.floor((days - startOfWeekYear(weekYear)) / 7) + 1,
    dayOfWeek,
    ordinalDay: days - epochDays(date.year, 1, 1) + 1,
    quarter,
    dayOfQuarter: days - startOfQuarter(date.year, quarter) + 1,
  };
}

import { isRuntimeError } from "../../../common/errors.ts";
import { choiceOf } from "../../options.ts";
import { type DateOrder, daysOf, type Moment, type MomentKind, momentValue, readMoment } from "../moments.ts";
import { type Profile, type Sample, type Subject, sampleOf, type Verdict } from "./profile.ts";

const ORDERS: readonly DateOrder[] = ["DMY", "MDY"];

/** Decides between the types of date and time, and whether the day or the month comes first. */
export class MomentProfile implements Profile {
  readonly #subject: Subject;
  /** The first value of each kind. */
  readonly #kinds = new Map<MomentKind, Sample>();
  /** Those in which every date so far exists. */
  #orders: readonly DateOrder[];
  #needsOrder: Sample | undefined;
  #shortYear: Sample | undefined;
  #tooFine: Sample | undefined;
  #bareClock: Sample | undefined;
  #hasOneDigitHour = false;

  constructor(subject: Subject) {
    const given = choiceOf(subject.options, "dates", ORDERS);
    this.#subject = subject;
    this.#orders = given === undefined ? ORDERS : [given];
  }

  observe(text: string, line: number): boolean {
    const moment = readMoment(text);
    if (moment === null || !this.#narrow(moment)) return false;
    const { kind, date } = moment;
    if (!this.#kinds.has(kind)) this.#kinds.set(kind, sampleOf(text, line));
    if (date?.isOrderOpen && date.day !== date.month) this.#needsOrder ??= sampleOf(text, line);
    if (date?.hasShortYear) this.#shortYear ??= sampleOf(text, line);
    if (moment.isTooFine) this.#tooFine ??= sampleOf(text, line);
    if (moment.isBareClock) this.#bareClock ??= sampleOf(text, line);
    this.#hasOneDigitHour ||= moment.isBareClock && text[1] === ":";
    return true;
  }

  #narrow(moment: Moment): boolean {
    const { date, zone } = moment;
    if (date === null) return true;
    if (zone !== null && (date.year === 1 || date.year === 9999) && !isInRange(moment)) return false;
    if (!date.isOrderOpen) return daysOf(date, null) !== null;
    const orders = this.#orders.filter((order) => daysOf(date, order) !== null);
    if (orders.length > 0) this.#orders = orders;
    return orders.length > 0;
  }

  settle(): Verdict {
    const subject = this.#subject;
    const { declared } = subject.column;
    const asText = declared === undefined ? this.#reasonForText() : undefined;
    if (asText !== undefined) return asText;
    if (this.#needsOrder !== undefined && this.#orders.length > 1)
      return subject.ambiguous(this.#needsOrder, "may have its day or its month first", "dates=DMY or dates=MDY");
    const type = { kind: this.#kind(), dates: this.#orders.length === 1 ? this.#orders[0] : null };
    if (this.#tooFine !== undefined) {
      const remedy = `Add ${subject.typed("STRING")} to keep every digit.`;
      return { type, warning: `${subject.about(this.#tooFine)} was cut to microseconds. ${remedy}` };
    }
    if (this.#bareClock === undefined || declared !== undefined) return { type };
    const remedy = `Add ${subject.typed("STRING")} if it is not a time of day.`;
    return { type, warning: `${subject.about(this.#bareClock)} was read as hours and minutes. ${remedy}` };
  }

  /** The type that loses nothing of any value, where the column may have it. */
  #kind(): MomentKind {
    const { declared, isDeclaredInHeader } = this.#subject.column;
    const widest = (["TIMESTAMP", "DATETIME", "DATE"] as const).find((kind) => this.#kinds.has(kind));
    if (declared === undefined) return widest ?? "TIME";
    // To `neo4j-admin import` a datetime may have a zone, and to Neptune a date may have a time as well.
    if (declared.kind === "DATETIME" && widest === "TIMESTAMP") return widest;
    return (declared.kind === "DATE" && isDeclaredInHeader && widest) || (declared.kind as MomentKind);
  }

  #reasonForText(): Verdict | undefined {
    const subject = this.#subject;
    const typed = subject.typed(this.#kind());
    const time = this.#kinds.get("TIME");
    const unzoned = this.#kinds.get("DATETIME") ?? this.#kinds.get("DATE");
    if (time !== undefined && this.#kinds.size > 1)
      return subject.staysText(time, "has no date", "Other values of the column have one.");
    if (unzoned !== undefined && this.#kinds.has("TIMESTAMP"))
      return subject.staysText(unzoned, "has no time zone, unlike others", `Add ${typed} to read it as UTC.`);
    if (this.#shortYear !== undefined) {
      const order = this.#needsOrder !== undefined && this.#orders.length > 1 ? " and dates=DMY or dates=MDY" : "";
      const remedy = `If it is a date from 1969 to 2068, add ${typed}${order}.`;
      return subject.staysText(this.#shortYear, "has no year of four digits", remedy);
    }
    if (this.#bareClock !== undefined && this.#hasOneDigitHour)
      return subject.staysText(this.#bareClock, "may be a duration or a score", `Add ${typed} if it is a time of day.`);
    return undefined;
  }
}

/** An offset can move the first or the last day of the calendar off its end. */
function isInRange(moment: Moment): boolean {
  try {
    return ORDERS.some((order) => momentValue("TIMESTAMP", moment, order) !== undefined);
  } catch (error) {
    if (isRuntimeError(error)) return false;
    throw error;
  }
}

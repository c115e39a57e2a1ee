import { bracketedItems } from "../lists.ts";
import { readMoment } from "../moments.ts";
import type { Sample, Subject } from "./profile.ts";

const DIGITS = /^[-+]?[\d.,]+(?:e[-+]?\d+)?$/i;
const AMOUNT = /^[-+(]?[$€£¥]? ?-?\p{Nd}[\p{Nd}.,． ]*[%$€£¥]?\)?$/u;
const DATE_LIKE =
  /^(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?:\d\d)(?!\d)|^(?:\d\d?\W+)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W+\d{2,4}\b/i;

/**
 * Says why a column is text, if most of its first values look like something else. `misfit` is the value that ruled
 * out the last other type.
 */
export function doubtAboutText(subject: Subject, samples: readonly Sample[], misfit: Sample): string | undefined {
  const most = (test: (text: string) => boolean): boolean =>
    samples.filter(({ text }) => test(text)).length * 2 >= samples.length;
  const say = (sample: Sample, reason: string, remedy: string): string | undefined =>
    subject.staysText(sample, reason, remedy).warning;
  const firstNot = (test: (text: string) => boolean): Sample =>
    [misfit, ...samples].find(({ text }) => !test(text)) ?? misfit;
  const asMissing = "If it means that there is no value, name it with null=TEXT.";

  if (most((text) => DIGITS.test(text))) {
    const odd = firstNot((text) => DIGITS.test(text));
    if (!DIGITS.test(odd.text)) return say(odd, "is not a number", asMissing);
    // Codes such as 01234, +4412 and 1.2.3 are text, and surprise nobody.
    const isLongFraction = /^-?\d+\.\d{10}/.test(odd.text);
    if (isLongFraction) return say(odd, "would lose digits", `Add ${subject.typed("FLOAT64")} to round it.`);
  } else if (samples.every(({ text }) => AMOUNT.test(text))) {
    return say(
      firstNot((text) => DIGITS.test(text)),
      "is not a number",
      "Remove any unit or spaces to read numbers.",
    );
  }
  if (most((text) => DATE_LIKE.test(text) || readMoment(text) !== null)) {
    const odd = firstNot((text) => readMoment(text) !== null);
    return say(
      odd,
      "is no date or time of the same form as the rest",
      "Write it as 2024-02-01 or 2024-02-01 10:30:00.",
    );
  }
  if (most((text) => /^(?:\[.*\]|\{.*\})$/s.test(text))) {
    const isFlat = samples.every(({ text }) => bracketedItems(text) !== null && !/^\{\s*["'].*["']\s*:/.test(text));
    const remedy = isFlat
      ? `Add ${subject.typed("STRING[]")} to read lists.`
      : `If it is JSON, add ${subject.typed("JSON")}.`;
    return say(misfit, "is no list of numbers or of quoted text", remedy);
  }
  const listDelimiter = subject.options.get("listDelimiter");
  const listed = listDelimiter ? samples.find(({ text }) => text.includes(listDelimiter)) : undefined;
  if (listed === undefined || subject.options.has("types")) return undefined;
  return say(listed, "is not declared as a list", `Add ${subject.typed("STRING[]")} to split it.`);
}

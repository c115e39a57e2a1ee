import { toBase64 } from "../bytes.ts";
import { intervalIsoText } from "../interval-text.ts";
import { formatNumeric } from "../numeric.ts";
import { dateText, dateTimeText, timeText } from "../time/print.ts";
import { kindOf } from "../type-of.ts";
import { DateTimeValue, DateValue, Interval, Numeric, Timestamp, TimeValue } from "../value.ts";

/** The values that travel as text: bare in a result, and under a tag in the exact form. */
export type TextualValue = Numeric | Uint8Array | DateValue | TimeValue | DateTimeValue | Timestamp | Interval;

/** Holds nothing that JSON would escape. */
export function wireText(value: TextualValue): string {
  if (value instanceof Timestamp) return `${dateTimeText(value.epochMicros, "iso")}Z`;
  if (value instanceof DateValue) return dateText(value.epochDays);
  if (value instanceof Numeric) return formatNumeric(value);
  if (value instanceof DateTimeValue) return dateTimeText(value.civilMicros, "iso");
  if (value instanceof TimeValue) return timeText(value.microsOfDay, "iso");
  return value instanceof Interval ? intervalIsoText(value) : toBase64(value);
}

export function wireTag(value: TextualValue): string {
  return `$${kindOf(value).toLowerCase()}`;
}

/** Whether an object with these keys would be read back as something else: as a tag, or with fields lost or moved. */
export function needsStructTag(names: readonly string[]): boolean {
  if (names.length === 1) return names[0].startsWith("$");
  return new Set(names).size < names.length || names.some((name) => /^\d+$/.test(name));
}

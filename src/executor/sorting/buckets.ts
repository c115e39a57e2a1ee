import type { Budget } from "../../common/budget.ts";
import { DateTimeValue, DateValue, Timestamp, TimeValue, type Value, WholeFloat } from "../../values/value.ts";
import type { ValueColumn } from "../row-buffer.ts";
import type { KeyOrder } from "../sort-order.ts";

/** Some rows of one key's column. */
export interface Keyed {
  readonly column: ValueColumn;
  readonly rows: Int32Array;
  readonly order: KeyOrder;
}

/**
 * A number for each row, such that a lower one sorts first. At least two differ. `equal` means that the rows all tie on
 * this key, and `incomparable` that only comparing them will tell.
 */
export type Buckets = Int32Array | "equal" | "incomparable";

/** Two passes of the radix sort. */
const NUMBER_BUCKETS = 2 ** 22;
/** Left free at each end, for NULL, NaN and the infinities. */
const MARGIN = 4;
const TEXT_BITS = 30;

export function bucketsOf(keyed: Keyed, budget: Budget): Buckets {
  const { column, rows, order } = keyed;
  const sample = rows.find((row) => column.at(row) !== null);
  budget.step(rows.length);
  if (sample === undefined) return "equal";
  const value = column.at(sample);
  if (typeof value !== "string") return numberBuckets(keyed, familyOf(value));
  return order.isCollated ? "incomparable" : textBuckets(keyed, value, budget);
}

/** Values of one family sort as their `magnitudeOf` does. Null for a value that has none. */
function familyOf(value: Value): unknown {
  if (typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat) return Number;
  if (typeof value === "boolean") return Boolean;
  const isTemporal =
    value instanceof Timestamp ||
    value instanceof DateTimeValue ||
    value instanceof DateValue ||
    value instanceof TimeValue;
  return isTemporal ? value.constructor : null;
}

/** Beyond the safe integers, different values may have the same. */
function magnitudeOf(value: Value): number {
  if (typeof value === "number") return value;
  if (value instanceof WholeFloat) return value.float;
  if (value instanceof Timestamp) return Number(value.epochMicros);
  if (value instanceof DateTimeValue) return Number(value.civilMicros);
  if (value instanceof DateValue) return value.epochDays;
  return value instanceof TimeValue ? value.microsOfDay : Number(value);
}

/** Scales the magnitudes between the least and the greatest. */
function numberBuckets({ column, rows, order }: Keyed, family: unknown): Buckets {
  if (family === null) return "incomparable";
  let least = Number.POSITIVE_INFINITY;
  let greatest = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < rows.length; at++) {
    const value = column.at(rows[at]);
    if (value === null) continue;
    if (familyOf(value) !== family) return "incomparable";
    const magnitude = magnitudeOf(value);
    if (!Number.isFinite(magnitude)) continue;
    if (magnitude < least) least = magnitude;
    if (magnitude > greatest) greatest = magnitude;
  }
  // The difference of two halves cannot overflow. Halving is kept for that case, since it loses the smallest numbers.
  const unit = Number.isFinite(greatest - least) ? 1 : 0.5;
  const width = greatest * unit - least * unit || 1;
  const last = NUMBER_BUCKETS - 1;
  const buckets = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const value = column.at(rows[at]);
    const magnitude = value === null ? 0 : magnitudeOf(value);
    let bucket = MARGIN + Math.floor(((magnitude * unit - least * unit) / width) * (last - 2 * MARGIN));
    if (Number.isNaN(magnitude) && !order.nanFirst) return "incomparable";
    if (!Number.isFinite(magnitude)) bucket = Number.isNaN(magnitude) ? 1 : magnitude < 0 ? 2 : last - 1;
    buckets[at] = placed(value, bucket, last, order);
  }
  if (buckets.some((bucket) => bucket !== buckets[0])) return buckets;
  return least > greatest || Math.abs(least) < Number.MAX_SAFE_INTEGER ? "equal" : "incomparable";
}

/** Takes the first few characters after those that all of the strings share. */
function textBuckets({ column, rows, order }: Keyed, sample: string, budget: Budget): Buckets {
  let shared = sample.length;
  let areEqual = true;
  for (let at = 0; at < rows.length; at++) {
    const text = column.at(rows[at]);
    if (text !== null && typeof text !== "string") return "incomparable";
    if (areEqual) areEqual = text === sample;
    if (text === null || areEqual) continue;
    let same = 0;
    while (same < shared && text.charCodeAt(same) === sample.charCodeAt(same)) same++;
    shared = same;
  }
  budget.step(rows.length * (1 + (shared >> 4)));
  if (areEqual) return "equal";
  const last = 2 ** TEXT_BITS - 1;
  const buckets = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const text = column.at(rows[at]) as string | null;
    buckets[at] = placed(text, text === null ? 0 : 1 + leadingBits(text, shared), last, order);
  }
  return buckets;
}

/**
 * The first bits of a code that keeps the order of code points. The end of the text is 7 zero bits, and an ASCII
 * character is 7 bits. Any other unit is 7 one bits and then 17 more, in which surrogates come last.
 */
function leadingBits(text: string, from: number): number {
  let bits = 0;
  let free = TEXT_BITS - 1;
  for (let at = from; at < text.length && free > 0; at++) {
    const unit = text.charCodeAt(at);
    const isShort = unit < 0x7e;
    const code = isShort ? unit + 1 : (0x7f << 17) | (unit >= 0xd800 && unit < 0xe000 ? unit + 0x2800 : unit);
    free -= isShort ? 7 : 24;
    bits |= free >= 0 ? code << free : code >> -free;
  }
  return bits;
}

function placed(value: Value, bucket: number, last: number, { descending, nullsFirst }: KeyOrder): number {
  if (value === null) return nullsFirst ? 0 : last;
  return descending ? last - bucket : bucket;
}

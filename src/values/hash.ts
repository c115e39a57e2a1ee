import { DIALECT_RULES, type Dialect, type DialectRules } from "../common/dialect.ts";
import { kindOf } from "./type-of.ts";
import { valueType } from "./types/index.ts";
import { equalPrimitive } from "./types/numbers.ts";
import { textKey } from "./types/simple.ts";
import type { Value } from "./value.ts";

/** A primitive to use as a key of a Map or Set. */
export type GroupKey = null | boolean | number | bigint | string;

/** Starts every key that is an encoding rather than the user's own string. */
const MARK = "\0";
/** Two counts below this pack into one safe integer. */
const PACKED_BOUND = 2 ** 26;

/** Keys are the same exactly when the values are not distinct: 1, 1.0 and NUMERIC 1 are alike, as are two NaNs. */
export function groupKey(value: Value, dialect: Dialect): GroupKey {
  if (typeof value === "string") return value.charCodeAt(0) === 0 ? MARK + textKey(value) : value;
  if (typeof value !== "object" || value === null) return value;
  return equalPrimitive(value) ?? MARK + encode(value, DIALECT_RULES[dialect]);
}

/** The key of several values together. Only keys of rows of one length may be compared. */
export function rowKey(values: readonly Value[], dialect: Dialect): GroupKey {
  if (values.length === 1) return groupKey(values[0], dialect);
  if (values.length === 2) {
    const high = packable(values[0]);
    const low = packable(values[1]);
    if (high >= 0 && low >= 0) return high * PACKED_BOUND + low;
  }
  const rules = DIALECT_RULES[dialect];
  let key = MARK;
  for (let i = 0; i < values.length; i++) key += encode(values[i], rules);
  return key;
}

/** The small whole number that a value equals, or -1. */
function packable(value: Value): number {
  const key = typeof value === "object" ? equalPrimitive(value) : value;
  return typeof key === "number" && key < PACKED_BOUND && Number.isInteger(key) ? key : -1;
}

function encode(value: Value, rules: DialectRules): string {
  if (typeof value === "string") return textKey(value);
  return typeof value === "number" ? `${value};` : valueType(kindOf(value)).key(value, rules, encode);
}

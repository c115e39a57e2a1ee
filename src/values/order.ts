import { compareStrings } from "./strings.ts";
import { kindOf } from "./type-of.ts";
import { VALUE_TYPES, valueType } from "./types/index.ts";
import type { Value, ValueKind } from "./value.ts";

/** Whether values of the two kinds can be equal. */
export function sameFamily(a: ValueKind, b: ValueKind): boolean {
  return VALUE_TYPES[a].rank === VALUE_TYPES[b].rank;
}

/** A total order over all values, for sorts and indexes: NULL, then NaN, then the other numbers, then each family. */
export function orderValues(a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
    if (a === b) return 0;
  } else if (typeof a === "string" && typeof b === "string") {
    return compareStrings(a, b);
  }
  const kind = kindOf(a);
  const other = kindOf(b);
  return (kind === other ? 0 : VALUE_TYPES[kind].rank - VALUE_TYPES[other].rank) || orderWithin(kind, a, b);
}

/** Orders two values of one family. */
export function orderWithin(kind: ValueKind, a: Value, b: Value): number {
  return valueType(kind).order(a, b, orderValues);
}

import { type Value, WholeFloat } from "./value.ts";

/** How many elements a batch holds at most: one group of them. */
export const BATCH_SIZE = 4096;

/** The ids of some elements of one group, in ascending order. */
export class IdBatch {
  readonly ids = new Int32Array(BATCH_SIZE);
  size = 0;
}

/** The value is the number itself: an INT64 if it is whole, and otherwise a FLOAT64. */
export const NUMBER = 0;
/** The value is a FLOAT64, though it is whole. */
export const WHOLE_FLOAT = 1;
export const NULL = 2;
export const FALSE = 3;
export const TRUE = 4;
/** Any other value, or an error. Whoever needs it works it out for that row alone. */
export const UNKNOWN = 5;

/** A condition on one value. It gives TRUE, FALSE, NULL or UNKNOWN, and must not keep the value. */
export type ValueTest = (value: Value) => number;

/** One value for each element of an `IdBatch`, without a box. */
export class NumberBatch {
  readonly tags = new Uint8Array(BATCH_SIZE);
  /** Meaningful under the two tags of numbers. */
  readonly numbers = new Float64Array(BATCH_SIZE);

  set(row: number, value: Value): void {
    if (typeof value === "number" || value instanceof WholeFloat) {
      this.tags[row] = typeof value === "number" ? NUMBER : WHOLE_FLOAT;
      this.numbers[row] = typeof value === "number" ? value : value.float;
    } else if (typeof value === "boolean") {
      this.tags[row] = value ? TRUE : FALSE;
    } else {
      this.tags[row] = value === null ? NULL : UNKNOWN;
    }
  }
}

export function isNumber(tag: number): boolean {
  return tag <= WHOLE_FLOAT;
}

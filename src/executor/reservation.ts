import type { Budget } from "../common/budget.ts";
import { sizeOf } from "../values/size.ts";
import { ARRAY_TYPE, STRUCT_TYPE } from "../values/types/composite.ts";
import { isList, StructValue, type Value } from "../values/value.ts";

/** An array cell, with the spare room that growing an array leaves. */
export const CELL_BYTES = 12;
const ARRAY_BYTES = 32;
/** A smaller value counts each time that it is kept, which is cheaper than remembering it. */
const SHARED_VALUE_BYTES = 1024;

/** One operator's part of the query's memory budget, which it can give back all at once when it starts over. */
export class Reservation {
  readonly budget: Budget;
  #bytes = 0;
  /** The large values that have been counted. Rows often share one, such as a collected list. */
  #counted: Set<Value> | null = null;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  get bytes(): number {
    return this.#bytes;
  }

  add(bytes: number): void {
    this.#bytes += bytes;
    // Keeping a value takes time in proportion to its size, since it is measured and often hashed.
    this.budget.step(bytes >> 6);
    this.budget.hold(bytes);
  }

  /** Takes over bytes that something else has put on the budget, to give them back with its own. */
  adopt(bytes: number): void {
    this.#bytes += bytes;
  }

  /** For a row that is kept until `clear`. */
  addRow(values: readonly Value[]): void {
    let bytes = ARRAY_BYTES;
    for (const value of values) bytes += this.bytesToKeep(value);
    this.add(bytes);
  }

  /** As `cellBytes`, less the large parts that it has been asked about since `clear`. The caller then adds them. */
  bytesToKeep(value: Value): number {
    return typeof value === "object" && value !== null ? CELL_BYTES + this.#sizeOfNew(value) : cellBytes(value);
  }

  remove(bytes: number): void {
    this.#bytes -= bytes;
    this.budget.release(bytes);
  }

  clear(): void {
    this.#counted = null;
    if (this.#bytes !== 0) this.remove(this.#bytes);
  }

  #sizeOfNew(value: Value): number {
    if (typeof value !== "object" || value === null) return sizeOf(value);
    if (this.#counted?.has(value)) return 0;
    let bytes: number;
    if (isList(value)) bytes = ARRAY_TYPE.size(value, (item) => this.#sizeOfNew(item));
    else if (value instanceof StructValue) bytes = STRUCT_TYPE.size(value, (field) => this.#sizeOfNew(field));
    else bytes = sizeOf(value);
    if (bytes > SHARED_VALUE_BYTES) {
      this.#counted ??= new Set();
      this.#counted.add(value);
    }
    return bytes;
  }
}

export function cellBytes(value: Value): number {
  return typeof value === "number" || value === null ? CELL_BYTES : CELL_BYTES + sizeOf(value);
}

export function rowBytes(values: readonly Value[]): number {
  let bytes = ARRAY_BYTES;
  for (const value of values) bytes += cellBytes(value);
  return bytes;
}

import { type Value, WholeFloat } from "../../values/value.ts";
import { bytesOf, viewOf } from "./msgpack.ts";

/**
 * Numbers at one fixed width, so that any of them can be read without the others.
 *
 * Integers use a frame of reference: [1000, 1003, 1001] is the base 1000 and the bytes 0, 3 and 1. Floats take 32 bits
 * if that changes none of them. The form says whether a whole number among floats is an INT64 or a FLOAT64, so a list
 * that has both is not packed.
 */
export type PackedNumbers = readonly [form: number, width: number, base: number, bytes: Uint8Array];

export const INTEGERS = 0;
const FLOATS = 1;
const FLOATS_AND_INTEGERS = 2;
const WIDEST_INTEGER = 6;

/** Null unless every value is an INT64 or a FLOAT64 that comes back exactly. */
export function packNumbers(values: readonly Value[]): PackedNumbers | null {
  let integers = 0;
  let wholeFloats = 0;
  for (const value of values) {
    if (typeof value === "number") integers += Number(Number.isInteger(value));
    else if (value instanceof WholeFloat) wholeFloats++;
    else return null;
  }
  if (integers === values.length) return packIntegers(values as readonly number[]);
  if (integers > 0 && wholeFloats > 0) return null;
  const floats = wholeFloats === 0 ? (values as readonly number[]) : values.map(floatOf);
  return packFloats(floats, integers > 0 ? FLOATS_AND_INTEGERS : FLOATS);
}

function floatOf(value: Value): number {
  return value instanceof WholeFloat ? value.float : (value as number);
}

/** For safe integers. */
export function packIntegers(integers: readonly number[]): PackedNumbers {
  let base = integers[0] ?? 0;
  let highest = base;
  for (const integer of integers) {
    if (integer < base) base = integer;
    else if (integer > highest) highest = integer;
  }
  let width = 0;
  while (highest - base >= 256 ** width) width++;
  if (width > WIDEST_INTEGER) return packFloats(integers, FLOATS_AND_INTEGERS);
  const bytes = new Uint8Array(integers.length * width);
  for (let index = 0, at = 0; at < bytes.length; index++) {
    const offset = integers[index] - base;
    const high = width > 4 ? offset / 2 ** 32 : 0;
    for (let byte = 0; byte < width; byte++) bytes[at++] = (byte < 4 ? offset : high) >>> (8 * (byte & 3));
  }
  return [INTEGERS, width, base, bytes];
}

function packFloats(floats: readonly number[], form: number): PackedNumbers {
  const fitsSingle = floats.every((float) => Math.fround(float) === float || Number.isNaN(float));
  const array = fitsSingle ? new Float32Array(floats) : new Float64Array(floats);
  return [form, array.BYTES_PER_ELEMENT, 0, bytesOf(array)];
}

export class NumberList {
  readonly #form: number;
  readonly #width: number;
  readonly #base: number;
  readonly #bytes: Uint8Array;
  readonly #floats: DataView | null;

  constructor([form, width, base, bytes]: PackedNumbers) {
    this.#form = form;
    this.#width = width;
    this.#base = base;
    this.#bytes = bytes;
    this.#floats = form === INTEGERS ? null : viewOf(bytes);
  }

  /** Whether a whole number among them is a FLOAT64. */
  get holdsOnlyFloats(): boolean {
    return this.#form === FLOATS;
  }

  at(index: number): Value {
    if (this.#floats === null) return this.integerAt(index);
    const float = this.numberAt(index);
    return this.#form === FLOATS && Number.isInteger(float) ? new WholeFloat(float) : float;
  }

  numberAt(index: number): number {
    const floats = this.#floats;
    if (floats === null) return this.integerAt(index);
    return this.#width === 4 ? floats.getFloat32(index * 4, true) : floats.getFloat64(index * 8, true);
  }

  /** Fills `into` from `start` to `end` with the numbers from `first` on. */
  copyTo(into: Float64Array, start: number, end: number, first: number): void {
    const width = this.#width;
    const base = this.#base;
    const view = this.#floats ?? viewOf(this.#bytes);
    let row = start;
    if (this.#floats === null && width > 0 && width <= 4) {
      // One read of four bytes serves every such width, as long as it stays within the list.
      const unused = 32 - 8 * width;
      for (let at = first * width, last = view.byteLength - 4; row < end && at <= last; at += width) {
        into[row++] = base + ((view.getInt32(at, true) << unused) >>> unused);
      }
    } else if (this.#floats !== null && width === 8) {
      for (let at = first * 8; row < end; at += 8) into[row++] = view.getFloat64(at, true);
    }
    for (; row < end; row++) into[row] = this.numberAt(first + row - start);
  }

  /** For integers whose range is known to be under 2^48, such as offsets. */
  integerAt(index: number): number {
    const width = this.#width;
    const bytes = this.#bytes;
    const at = index * width;
    if (width < 2) return width === 0 ? this.#base : this.#base + bytes[at];
    const low = bytes[at] | (bytes[at + 1] << 8);
    if (width === 2) return this.#base + low;
    let high = bytes[at + 2];
    if (width > 3) high |= bytes[at + 3] << 8;
    if (width > 4) high |= bytes[at + 4] << 16;
    if (width > 5) high += bytes[at + 5] * 2 ** 24;
    return this.#base + (high * 2 ** 16 + low);
  }

  all(length: number): Value[] {
    const values: Value[] = [];
    for (let index = 0; index < length; index++) values.push(this.at(index));
    return values;
  }
}

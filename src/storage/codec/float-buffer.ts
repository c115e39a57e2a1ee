import type { Budget } from "../../common/budget.ts";
import { INTEGERS } from "./numbers.ts";
import { NUMBER_LIST } from "./value-codec.ts";

const ARRAY_OF_3 = 0x93;
const UINT_8 = 0xcc;
const UINT_16 = 0xcd;
const FIRST_NON_INTEGER = 0x80;

/**
 * Reads stored lists of floats into one array, which each read overwrites. A scan of embeddings does little else, so
 * this goes straight to the bytes of `[NUMBER_LIST, count, [form, width, base, bytes]]`, and allocates nothing.
 */
export class FloatBuffer {
  readonly #budget: Budget;
  #floats = new Float64Array();

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Null unless the msgpack item from `start` to `end` is such a list, of fewer than 65,536 floats. */
  read(view: DataView, start: number, end: number): Float64Array | null {
    if (view.getUint8(start) !== ARRAY_OF_3 || view.getUint8(start + 1) !== NUMBER_LIST) return null;
    const type = view.getUint8(start + 2);
    const countBytes = type === UINT_16 ? 2 : type === UINT_8 ? 1 : 0;
    if (countBytes === 0 && type >= FIRST_NON_INTEGER) return null;
    const count = countBytes === 2 ? view.getUint16(start + 3) : view.getUint8(start + 2 + countBytes);
    const formAt = start + 4 + countBytes;
    if (view.getUint8(formAt) === INTEGERS) return null;
    const width = view.getUint8(formAt + 1);
    if (this.#floats.length !== count) {
      this.#budget.carry(8 * (count - this.#floats.length));
      this.#floats = new Float64Array(count);
    }
    const floats = this.#floats;
    const first = end - count * width;
    if (width === 4) for (let at = 0; at < count; at++) floats[at] = view.getFloat32(first + 4 * at, true);
    else for (let at = 0; at < count; at++) floats[at] = view.getFloat64(first + 8 * at, true);
    return floats;
  }
}

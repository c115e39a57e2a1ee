import { NUMBER, type NumberBatch, UNKNOWN, type ValueTest, WHOLE_FLOAT } from "../../values/number-batch.ts";
import type { Value } from "../../values/value.ts";
import type { FloatBuffer } from "../codec/float-buffer.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import { NumberList } from "../codec/numbers.ts";
import { NOT_FOUND, type PackedSlots, packSlots, SlotSet } from "../codec/slot-set.ts";
import { openVector, type PackedVector, packVector, type Reading, type Vector } from "../codec/vector.ts";
import { PackedPage, SLOT_MASK } from "./page.ts";

/** Some values of one column, with their slots in ascending order. */
export interface CellList {
  readonly slots: readonly number[];
  readonly values: readonly Value[];
}

type StoredSegment = [PackedSlots, PackedVector];

/** A column's memo keeps values of up to about this stored size. */
const SMALL_VALUE_BYTES = 200;

const EMPTY: StoredSegment = [packSlots([]), packVector([])];

/** One column's values for a range of the slots of one group. None of them is NULL. */
export class SegmentPage extends PackedPage {
  readonly #slots: SlotSet;
  readonly #values: Vector;

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    const [slots, values] = bytes === null ? EMPTY : unpack<StoredSegment>(bytes);
    this.#slots = new SlotSet(slots);
    this.#values = openVector(values, this, (bytes?.length ?? 0) > this.#slots.count * SMALL_VALUE_BYTES);
    this.bytes += this.#slots.bytes;
  }

  static of({ slots, values }: CellList): SegmentPage {
    return new SegmentPage(pack([packSlots(slots), packVector(values)]));
  }

  get(slot: number, reading: Reading): Value {
    const index = this.#slots.indexOf(slot);
    return index === NOT_FOUND ? null : this.#values.at(index, reading);
  }

  /** Null unless the value is a packed list of floats. */
  floatsAt(slot: number, into: FloatBuffer, reading: Reading): Float64Array | null {
    const index = this.#slots.indexOf(slot);
    return index === NOT_FOUND ? null : (this.#values.floatsAt?.(index, into, reading) ?? null);
  }

  /** For a reader that will want most of the values, and only once. The page keeps none of them. */
  forScan(reading: Reading): (slot: number) => Value {
    const slots = this.#slots;
    const values = this.#values.forScan(reading);
    return (slot) => {
      const index = slots.indexOf(slot);
      return index === NOT_FOUND ? null : values.at(index, reading);
    };
  }

  /** Fills in the rows from `start` to `end`, whose tags are NULL so far. */
  readNumbers(ids: Int32Array, start: number, end: number, into: NumberBatch): void {
    const { tags, numbers } = into;
    const slots = this.#slots;
    const values = this.#values;
    const list = values instanceof NumberList ? values : null;
    const firstIndex = slots.indexOf(ids[start] & SLOT_MASK);
    const isRun = ids[end - 1] - ids[start] === end - 1 - start && slots.isConsecutive;
    if (list !== null && isRun) {
      list.copyTo(numbers, start, end, firstIndex);
      tags.fill(NUMBER, start, end);
      if (!list.holdsOnlyFloats) return;
      for (let row = start; row < end; row++) if (Number.isInteger(numbers[row])) tags[row] = WHOLE_FLOAT;
      return;
    }
    const wholeTag = list?.holdsOnlyFloats ? WHOLE_FLOAT : NUMBER;
    for (let row = start; row < end; row++) {
      const index = slots.indexOf(ids[row] & SLOT_MASK);
      if (index === NOT_FOUND) continue;
      if (list === null) {
        tags[row] = UNKNOWN;
      } else {
        const number = list.numberAt(index);
        numbers[row] = number;
        tags[row] = wholeTag === NUMBER || !Number.isInteger(number) ? NUMBER : WHOLE_FLOAT;
      }
    }
  }

  /** Fills in the rows from `start` to `end` that have a value, with what `test` makes of it. */
  testValues(ids: Int32Array, start: number, end: number, test: ValueTest, tags: Uint8Array, reading: Reading): void {
    const slots = this.#slots;
    const testAt = this.#values.tester(test, reading);
    for (let row = start; row < end; row++) {
      const index = slots.indexOf(ids[row] & SLOT_MASK);
      if (index !== NOT_FOUND) tags[row] = testAt(index);
    }
  }

  get hasRepeats(): boolean {
    return this.#values.hasRepeats;
  }

  slots(): number[] {
    return this.#slots.all();
  }

  /** A page of the values in some of its slots. */
  keeping(slots: readonly number[]): SegmentPage {
    const indexes = slots.map((slot) => this.#slots.indexOf(slot));
    return new SegmentPage(pack([packSlots(slots), this.#values.packedAt(indexes)]));
  }

  cells(): CellList {
    return { slots: this.#slots.all(), values: this.#values.all() };
  }
}

import type { Value } from "../../values/value.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import { NOT_FOUND, type PackedSlots, packSlots, SlotSet } from "../codec/slot-set.ts";
import { openVector, type PackedVector, packVector, type Reading, type Vector } from "../codec/vector.ts";
import { PackedPage } from "./page.ts";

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

  cells(): CellList {
    return { slots: this.#slots.all(), values: this.#values.all() };
  }
}

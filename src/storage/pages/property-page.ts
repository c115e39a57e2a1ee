import { sizeOf } from "../../values/size.ts";
import type { Value } from "../../values/value.ts";
import { pack, unpack, unpackCopying } from "./msgpack.ts";
import { type EditablePage, Page } from "./page.ts";
import { type Packed, packValue, unpackValue } from "./value-codec.ts";

/** Nodes tend to be wider than edges and to be read one here and one there, so more of their pages must fit in the cache. */
export const NODE_PROPERTY_SHIFT = 8;
export const EDGE_PROPERTY_SHIFT = 9;

/** An `_id` that was given rather than generated. */
export const ID_COLUMN = 0;
/** The number of the overflow page that holds the element's large values. */
export const OVERFLOW_COLUMN = 1;
export const FIRST_PROPERTY_COLUMN = 2;

/** One element's values by column. */
export type Cells = ReadonlyMap<number, Value>;

const POINTER_BYTES = 8;
const BOXED_NUMBER_BYTES = 16;
const COLUMN_OVERHEAD = 256;

function emptyColumn(slots: number): Value[] {
  return new Array<Value>(slots).fill(null);
}

/** Long enough for a page of either kind. */
const NULL_COLUMN = emptyColumn(1 << Math.max(NODE_PROPERTY_SHIFT, EDGE_PROPERTY_SHIFT));

/** Heap bytes beyond the slot that holds the value. */
function boxedSize(value: Value): number {
  if (value === null || typeof value === "boolean") return 0;
  if (typeof value === "number") return (value << 1) >> 1 === value ? 0 : BOXED_NUMBER_BYTES;
  return sizeOf(value);
}

/** The properties of a range of ids, as columns that are decoded one by one, when first read. */
export class PropertyPage extends Page implements EditablePage {
  /** How many elements it has room for, which is a power of two. */
  readonly slots: number;
  /** By column number, as far as any has been asked for. Null until decoded. */
  readonly decoded: (Value[] | null)[] = [];
  /** Whether a null may stand for a value in an overflow page. */
  overflows: boolean;
  /** Every column that may hold a value. Null once it has been changed. */
  readonly #encoded: Map<number, Uint8Array | null>;
  readonly #encodedBytes: number;

  private constructor(slots: number, encoded: Map<number, Uint8Array | null>, encodedBytes: number) {
    super(encodedBytes + encoded.size * COLUMN_OVERHEAD);
    this.slots = slots;
    this.#encoded = encoded;
    this.#encodedBytes = encodedBytes;
    this.overflows = encoded.has(OVERFLOW_COLUMN);
  }

  static decode(slots: number, bytes: Uint8Array | null): PropertyPage {
    return new PropertyPage(
      slots,
      new Map(bytes === null ? [] : unpack<[number, Uint8Array][]>(bytes)),
      bytes?.length ?? 0,
    );
  }

  get columnCount(): number {
    return this.#encoded.size;
  }

  slotOf(id: number): number {
    return id & (this.slots - 1);
  }

  hasColumn(column: number): boolean {
    return this.#encoded.has(column);
  }

  columns(): Iterable<number> {
    return this.#encoded.keys();
  }

  /** Gives the steps that it took. */
  decodeColumn(column: number): number {
    const added = Math.max(0, column + 1 - this.decoded.length);
    while (this.decoded.length <= column) this.decoded.push(null);
    const bytes = this.#encoded.get(column);
    if (!bytes) {
      this.decoded[column] = NULL_COLUMN;
      this.grow(added * POINTER_BYTES);
      return 1 + (added >> 4);
    }
    const values = emptyColumn(this.slots);
    const [positions, packed] = unpackCopying<[number[] | null, Packed[]]>(bytes);
    let size = (this.slots + added) * POINTER_BYTES;
    for (let at = 0; at < packed.length; at++) {
      const value = unpackValue(packed[at]);
      values[positions === null ? at : positions[at]] = value;
      size += boxedSize(value);
    }
    this.decoded[column] = values;
    this.grow(size);
    return size >> 5;
  }

  set(column: number, slot: number, value: Value): void {
    if (column >= this.decoded.length || this.decoded[column] === null) this.decodeColumn(column);
    let values = this.decoded[column] as Value[];
    if (values[slot] === value) return;
    if (this.#encoded.get(column) !== null) {
      values = this.decoded[column] = values.slice(0, this.slots);
      this.#encoded.set(column, null);
      this.overflows ||= column === OVERFLOW_COLUMN;
      this.grow(this.slots * POINTER_BYTES + COLUMN_OVERHEAD);
    }
    this.grow(boxedSize(value) - boxedSize(values[slot]));
    values[slot] = value;
  }

  /** Shares the decoded columns, each of which `set` copies before its first change. */
  copy(): PropertyPage {
    const copy = new PropertyPage(this.slots, new Map(this.#encoded), this.#encodedBytes);
    for (const values of this.decoded) copy.decoded.push(values);
    copy.bytes = this.bytes;
    return copy;
  }

  encode(): Uint8Array | null {
    const columns = Array.from(this.#encoded, ([column, bytes]) => ({
      column,
      bytes: bytes ?? encodeColumn(this.decoded[column] as Value[]),
    })).filter(({ bytes }) => bytes !== null);
    return columns.length === 0 ? null : pack(columns.map(({ column, bytes }) => [column, bytes]));
  }

  /** Decoded afresh, since a written string may be a slice that keeps a whole request body alive. */
  override stored(bytes: Uint8Array | null): PropertyPage {
    return PropertyPage.decode(this.slots, bytes);
  }
}

/** A column lists every slot up to its last value, or, where that is smaller, only the slots that have one. */
function encodeColumn(values: readonly Value[]): Uint8Array | null {
  const positions: number[] = [];
  for (let slot = 0; slot < values.length; slot++) if (values[slot] !== null) positions.push(slot);
  if (positions.length === 0) return null;
  const length = positions[positions.length - 1] + 1;
  if (positions.length * 4 < length) return pack([positions, positions.map((slot) => packValue(values[slot]))]);
  return pack([null, values.slice(0, length).map(packValue)]);
}

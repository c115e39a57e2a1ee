import { sizeOf } from "../../values/size.ts";
import type { Value } from "../../values/value.ts";
import { pack, unpack, unpackCopying } from "./msgpack.ts";
import { type EditablePage, Page } from "./page.ts";
import { type Packed, packValue, unpackValue } from "./value-codec.ts";

export const PROPERTY_SHIFT = 9;
export const PROPERTY_SLOTS = 1 << PROPERTY_SHIFT;
export const PROPERTY_MASK = PROPERTY_SLOTS - 1;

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

function emptyColumn(): Value[] {
  return new Array<Value>(PROPERTY_SLOTS).fill(null);
}

const NULL_COLUMN = emptyColumn();

/** Heap bytes beyond the slot that holds the value. */
function boxedSize(value: Value): number {
  if (value === null || typeof value === "boolean") return 0;
  if (typeof value === "number") return (value << 1) >> 1 === value ? 0 : BOXED_NUMBER_BYTES;
  return sizeOf(value);
}

/** The properties of a range of ids, as columns that are decoded one by one, when first read. */
export class PropertyPage extends Page implements EditablePage {
  /** By column number, as far as any has been asked for. Null until decoded. */
  readonly decoded: (Value[] | null)[] = [];
  /** Whether a null may stand for a value in an overflow page. */
  overflows: boolean;
  /** Every column that may hold a value. Null once it has been changed. */
  readonly #encoded: Map<number, Uint8Array | null>;
  readonly #encodedBytes: number;

  private constructor(encoded: Map<number, Uint8Array | null>, encodedBytes: number) {
    super(encodedBytes + encoded.size * COLUMN_OVERHEAD);
    this.#encoded = encoded;
    this.#encodedBytes = encodedBytes;
    this.overflows = encoded.has(OVERFLOW_COLUMN);
  }

  static decode(bytes: Uint8Array | null): PropertyPage {
    return new PropertyPage(new Map(bytes === null ? [] : unpack<[number, Uint8Array][]>(bytes)), bytes?.length ?? 0);
  }

  get columnCount(): number {
    return this.#encoded.size;
  }

  hasColumn(column: number): boolean {
    return this.#encoded.has(column);
  }

  columns(): Iterable<number> {
    return this.#encoded.keys();
  }

  /** Gives the steps that it took. */
  decodeColumn(column: number): number {
    const slots = Math.max(0, column + 1 - this.decoded.length);
    while (this.decoded.length <= column) this.decoded.push(null);
    const bytes = this.#encoded.get(column);
    if (!bytes) {
      this.decoded[column] = NULL_COLUMN;
      this.grow(slots * POINTER_BYTES);
      return 1 + (slots >> 4);
    }
    const values = emptyColumn();
    const [positions, packed] = unpackCopying<[number[] | null, Packed[]]>(bytes);
    let size = (PROPERTY_SLOTS + slots) * POINTER_BYTES;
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
      values = this.decoded[column] = values.slice();
      this.#encoded.set(column, null);
      this.overflows ||= column === OVERFLOW_COLUMN;
      this.grow(PROPERTY_SLOTS * POINTER_BYTES + COLUMN_OVERHEAD);
    }
    this.grow(boxedSize(value) - boxedSize(values[slot]));
    values[slot] = value;
  }

  /** Shares the decoded columns, each of which `set` copies before its first change. */
  copy(): PropertyPage {
    const copy = new PropertyPage(new Map(this.#encoded), this.#encodedBytes);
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
    return PropertyPage.decode(bytes);
  }
}

/** A column lists every slot up to its last value, or, where that is smaller, only the slots that have one. */
function encodeColumn(values: readonly Value[]): Uint8Array | null {
  const positions: number[] = [];
  for (let slot = 0; slot < PROPERTY_SLOTS; slot++) if (values[slot] !== null) positions.push(slot);
  if (positions.length === 0) return null;
  const length = positions[positions.length - 1] + 1;
  if (positions.length * 4 < length) return pack([positions, positions.map((slot) => packValue(values[slot]))]);
  return pack([null, values.slice(0, length).map(packValue)]);
}

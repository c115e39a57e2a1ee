import { clearSource, Packr, Unpackr } from "msgpackr";
import { ledger } from "../../common/ledger.ts";

// Records would make msgpackr generate code, which Workers forbid.
const packr = new Packr({ useRecords: false, variableMapSize: true });
const viewing = new Unpackr({ useRecords: false });
const copying = new Unpackr({ useRecords: false, copyBuffers: true });

/** msgpackr's buffer grows to as much as twelve times the largest record, and would stay that size. */
const LARGEST_KEPT_RECORD = 160 * 1024;
const smallBuffer = packr.pack(new Uint8Array(4096));
ledger.setAside(12 * LARGEST_KEPT_RECORD);

/** A copy, because msgpackr writes into one buffer that all tenants share. */
export function pack(data: unknown): Uint8Array {
  const packed = new Uint8Array(packr.pack(data));
  if (packed.length > LARGEST_KEPT_RECORD) packr.useBuffer(smallBuffer);
  return packed;
}

/** Binary data in the result is a view of `bytes`. */
export function unpack<T>(bytes: Uint8Array): T {
  // After a termination in the middle of a record, msgpackr would save and restore that one around every other.
  clearSource();
  return viewing.unpack(bytes);
}

/** Decodes the item between two offsets. Binary data in the result is a copy. */
export function unpackCopying<T>(bytes: Uint8Array, start = 0, end = bytes.length): T {
  clearSource();
  return copying.unpack(bytes, { start, end });
}

/** Where each item of a packed array starts, and then where the last one ends. msgpackr cannot skip an item. */
export function itemOffsets(array: Uint8Array, count: number): number[] {
  const offsets = [headerLength(array)];
  for (let item = 0; item < count; item++) offsets.push(skipItem(array, offsets[item]));
  return offsets;
}

/** The packed array of some of another's items, given its `itemOffsets`. */
export function itemsAt(array: Uint8Array, offsets: readonly number[], indexes: readonly number[]): Uint8Array {
  const length = indexes.reduce((sum, index) => sum + offsets[index + 1] - offsets[index], 5);
  const items = new Uint8Array(length);
  items[0] = ARRAY_32;
  new DataView(items.buffer).setUint32(1, indexes.length);
  let end = 5;
  for (const index of indexes) for (let at = offsets[index]; at < offsets[index + 1]; at++) items[end++] = array[at];
  return items;
}

/**
 * If every item of a packed array is short ASCII text, a way to get each without decoding it alone. The strings may be
 * slices that keep all of the others alive.
 */
export function asciiItems(array: Uint8Array, count: number): ((index: number) => string) | null {
  const text = new Uint8Array(array);
  const bounds = new Int32Array(2 * count);
  let at = headerLength(array);
  text.fill(0, 0, at);
  for (let item = 0; item < count; item++) {
    const type = array[at];
    if (type !== STRING_8 && (type < FIXED_STRING || type >= NIL)) return null;
    text[at++] = 0;
    const length = type === STRING_8 ? array[at] : type - FIXED_STRING;
    if (type === STRING_8) text[at++] = 0;
    bounds[2 * item] = at;
    at += length;
    bounds[2 * item + 1] = at;
  }
  const all = UTF_8.decode(text);
  return all.length === text.length ? (index) => all.slice(bounds[2 * index], bounds[2 * index + 1]) : null;
}

function headerLength(array: Uint8Array): number {
  return array[0] === ARRAY_32 ? 5 : array[0] === ARRAY_16 ? 3 : 1;
}

const UTF_8 = new TextDecoder();
const FIXED_ARRAY = 0x90;
const FIXED_STRING = 0xa0;
const NIL = 0xc0;
const STRING_8 = 0xd9;
const ARRAY_16 = 0xdc;
const ARRAY_32 = 0xdd;
const NEGATIVE_FIXED_INTEGER = 0xe0;
/** By type byte, from nil on: the width of the number or of the length that follows it. */
const WIDTHS = [0, 0, 0, 0, 1, 2, 4, 0, 0, 0, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 0, 0, 0, 0, 0, 1, 2, 4, 2, 4];

function isStringOrBinary(type: number): boolean {
  return (type >= 0xc4 && type <= 0xc6) || (type >= 0xd9 && type <= 0xdb);
}

/** Knows every type but maps and extensions, which stored values do not use. */
function skipItem(bytes: Uint8Array, start: number): number {
  let at = start;
  for (let itemsLeft = 1; itemsLeft > 0; itemsLeft--) {
    const type = bytes[at++];
    if (type < FIXED_ARRAY || type >= NEGATIVE_FIXED_INTEGER) continue;
    if (type < FIXED_STRING) itemsLeft += type - FIXED_ARRAY;
    else if (type < NIL) at += type - FIXED_STRING;
    else {
      let length = 0;
      for (const end = at + WIDTHS[type - NIL]; at < end; at++) length = (length << 8) | bytes[at];
      if (type >= ARRAY_16) itemsLeft += length;
      else if (isStringOrBinary(type)) at += length;
    }
  }
  return at;
}

/** Little-endian, like every machine that workerd runs on. */
export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A copy, since the bytes need not be aligned. */
export function int32sOf(bytes: Uint8Array): Int32Array {
  return new Int32Array(new Uint8Array(bytes).buffer);
}

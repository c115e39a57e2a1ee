import { encodeUtf8 } from "../bytes.ts";

/** The first byte of each size of a format, after the form that holds a small length in that byte. */
interface LengthFormat {
  readonly fixed: number;
  readonly fixedBound: number;
  readonly length8: number | null;
  readonly length16: number;
}

const STRING: LengthFormat = { fixed: 0xa0, fixedBound: 32, length8: 0xd9, length16: 0xda };
const BINARY: LengthFormat = { fixed: 0, fixedBound: 0, length8: 0xc4, length16: 0xc5 };
const ARRAY: LengthFormat = { fixed: 0x90, fixedBound: 16, length8: null, length16: 0xdc };
const MAP: LengthFormat = { fixed: 0x80, fixedBound: 16, length8: null, length16: 0xde };
const NIL = 0xc0;
const FALSE = 0xc2;
const TRUE = 0xc3;
const FLOAT64 = 0xcb;
const UINT64 = 0xcf;
const INT16 = 0xd1;
const INT32 = 0xd2;
const INT64 = 0xd3;

/**
 * Writes msgpack in the formats that the caller chooses. msgpackr cannot serve replies: it picks a number's format
 * from its value, so that 1.0 becomes an integer and 2^40 a float, and it shares one buffer among tenants.
 */
export class MsgpackWriter {
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** A copy of what has been written. The writer is then empty. */
  take(): Uint8Array {
    const written = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    return written;
  }

  nil(): void {
    this.#head(NIL, 0);
  }

  boolean(value: boolean): void {
    this.#head(value ? TRUE : FALSE, 0);
  }

  integer(value: number | bigint): void {
    if (typeof value === "bigint" || (value | 0) !== value) {
      const at = this.#head(value >= 2n ** 63n ? UINT64 : INT64, 8);
      this.#view.setBigUint64(at, BigInt.asUintN(64, BigInt(value)));
    } else if (value >= -32 && value < 128) {
      this.#head(value & 0xff, 0);
    } else if (Math.abs(value) < 2 ** 15) {
      const at = this.#head(INT16, 2);
      this.#view.setInt16(at, value);
    } else {
      const at = this.#head(INT32, 4);
      this.#view.setInt32(at, value);
    }
  }

  float(value: number): void {
    const at = this.#head(FLOAT64, 8);
    this.#view.setFloat64(at, value);
  }

  string(value: string): void {
    const bytes = encodeUtf8(value);
    this.#sized(STRING, bytes.length);
    this.raw(bytes);
  }

  binary(bytes: Uint8Array): void {
    this.#sized(BINARY, bytes.length);
    this.raw(bytes);
  }

  /** To be followed by that many values. */
  arrayHeader(length: number): void {
    this.#sized(ARRAY, length);
  }

  /** To be followed by that many keys, each with its value. */
  mapHeader(size: number): void {
    this.#sized(MAP, size);
  }

  /** Appends bytes that are already msgpack. */
  raw(bytes: Uint8Array): void {
    const at = this.#reserve(bytes.length);
    this.#bytes.set(bytes, at);
  }

  #sized(format: LengthFormat, length: number): void {
    if (length < format.fixedBound) {
      this.#head(format.fixed + length, 0);
    } else if (format.length8 !== null && length < 2 ** 8) {
      const at = this.#head(format.length8, 1);
      this.#bytes[at] = length;
    } else if (length < 2 ** 16) {
      const at = this.#head(format.length16, 2);
      this.#view.setUint16(at, length);
    } else {
      const at = this.#head(format.length16 + 1, 4);
      this.#view.setUint32(at, length);
    }
  }

  /** Writes a format byte, and gives the position of the room after it. The buffer may move. */
  #head(format: number, room: number): number {
    const at = this.#reserve(1 + room);
    this.#bytes[at] = format;
    return at + 1;
  }

  #reserve(room: number): number {
    const at = this.#length;
    this.#length += room;
    if (this.#length > this.#bytes.length) {
      const larger = new Uint8Array(Math.max(this.#length, 2 * this.#bytes.length));
      larger.set(this.#bytes);
      this.#bytes = larger;
      this.#view = new DataView(larger.buffer);
    }
    return at;
  }
}

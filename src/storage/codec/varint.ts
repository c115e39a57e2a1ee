/** LEB128 varints of 32 bits: seven bits to a byte, lowest first, and the top bit set in all bytes but the last. */

const LONGEST_VARINT = 5;
/** Below this, a loop copies faster than a view can be made. */
const SHORT_COPY = 48;

export class ByteWriter {
  bytes = new Uint8Array(64);
  length = 0;

  varint(value: number): void {
    this.reserve(LONGEST_VARINT);
    const { bytes } = this;
    let rest = value;
    for (; (rest & ~0x7f) !== 0; rest >>>= 7) bytes[this.length++] = rest | 0x80;
    bytes[this.length++] = rest;
  }

  copy(source: Uint8Array, start: number, end: number): void {
    this.reserve(end - start);
    const { bytes, length } = this;
    if (end - start > SHORT_COPY) bytes.set(source.subarray(start, end), length);
    else for (let at = start; at < end; at++) bytes[length + at - start] = source[at];
    this.length += end - start;
  }

  reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(2 * (this.length + more), 1024));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  /** A view, which the next write may change. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

export class ByteReader {
  bytes: Uint8Array;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  varint(): number {
    const { bytes } = this;
    let at = this.position;
    let byte = bytes[at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
    }
    this.position = at;
    return value;
  }

  skipVarints(count: number): void {
    const { bytes } = this;
    let at = this.position;
    for (let left = count; left > 0; at++) left -= 1 - (bytes[at] >> 7);
    this.position = at;
  }
}

/** Maps 0, −1, 1, −2 to 0, 1, 2, 3, so that a small difference of either sign is a short varint. */
export function zigzag(difference: number): number {
  return (difference << 1) ^ (difference >> 31);
}

export function unzigzag(code: number): number {
  return (code >>> 1) ^ -(code & 1);
}

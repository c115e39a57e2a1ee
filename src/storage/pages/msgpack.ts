import { Packr, Unpackr } from "msgpackr";

// Records would make msgpackr generate code, which Workers forbid.
const packr = new Packr({ useRecords: false, variableMapSize: true });
const viewing = new Unpackr({ useRecords: false });
const copying = new Unpackr({ useRecords: false, copyBuffers: true });

/** A copy, because msgpackr writes into one buffer that all tenants share. */
export function pack(data: unknown): Uint8Array {
  return new Uint8Array(packr.pack(data));
}

/** Binary data in the result is a view of `bytes`. */
export function unpack<T>(bytes: Uint8Array): T {
  return viewing.unpack(bytes);
}

export function unpackCopying<T>(bytes: Uint8Array): T {
  return copying.unpack(bytes);
}

/** Little-endian, like every machine that workerd runs on. */
export function bytesOf(array: Int16Array | Int32Array): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A view where the bytes happen to be aligned, as an adjacency page's nearly always are, and otherwise a copy. */
export function int32sOf(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}

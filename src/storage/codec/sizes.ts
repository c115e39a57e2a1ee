import { sizeOf } from "../../values/size.ts";
import { detached } from "../../values/strings.ts";
import { isList, type Value, WholeFloat } from "../../values/value.ts";

const BOXED_NUMBER_BYTES = 24;
/** Counting stops here, since a list that shares its parts can be exponentially large. */
const CEILING_BYTES = 64 * 1024 * 1024;

/** As `sizeOf`, for a value in a page: an array that also holds other types boxes every number but a small integer. */
export function memoryOf(value: Value): number {
  return typeof value === "number" && (value << 1) >> 1 !== value ? BOXED_NUMBER_BYTES : sizeOf(value);
}

/** For a value that a transaction may hold for long: one that takes no more memory than `memoryOf` says. */
export function detachedValue(value: Value): Value {
  if (typeof value === "string") return detached(value);
  return isList(value) && value.some((item) => typeof item === "string") ? value.map(detachedValue) : value;
}

/**
 * A quick estimate of a value's stored bytes, by which pages are cut. Text beyond ASCII takes up to four times this.
 */
export function storedSizeOf(value: Value): number {
  if (typeof value === "string") return value.length + 2;
  if (typeof value === "number") return Math.fround(value) === value ? 4 : 8;
  if (typeof value === "boolean" || value === null) return 1;
  if (value instanceof WholeFloat) return storedSizeOf(value.float);
  if (value instanceof Uint8Array) return value.length + 2;
  if (!isList(value)) return sizeOf(value) >> 1;
  let bytes = 2;
  for (let at = 0; at < value.length && bytes < CEILING_BYTES; at++) bytes += storedSizeOf(value[at]);
  return bytes;
}

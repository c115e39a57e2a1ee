/** Sizes in V8 without compressed pointers, which is the larger kind. */
const OBJECT_BYTES = 64;
const FIELD_BYTES = 8;
const ENTRY_BYTES = 48;
const STRING_BYTES = 24;
/** A closure and what it alone keeps, which cannot be seen from outside. */
const FUNCTION_BYTES = 512;

/**
 * An estimate of the memory that a syntax tree or a plan keeps alive. An object that is shared counts once, and a string
 * wherever it is used. `labelBytes` is added for each label that is tested.
 */
export function heapBytesOf(root: object, { labelBytes = 0 } = {}): number {
  const seen = new Set([root]);
  let bytes = 0;
  const add = (value: unknown): void => {
    bytes += FIELD_BYTES;
    if (typeof value === "object" && value !== null) seen.add(value);
    else if (typeof value === "string") bytes += stringBytes(value);
    else if (typeof value === "function") bytes += FUNCTION_BYTES;
    else if (typeof value === "bigint") bytes += STRING_BYTES;
  };
  // A set's loop also visits what is added during it, so a deep plan needs no stack.
  for (const part of seen) {
    bytes += OBJECT_BYTES;
    if (Array.isArray(part)) {
      for (const item of part) add(item);
    } else if (part instanceof Map || part instanceof Set) {
      bytes += part.size * ENTRY_BYTES;
      for (const [key, value] of part.entries()) {
        add(key);
        add(value);
      }
    } else if (ArrayBuffer.isView(part)) {
      bytes += 4 * OBJECT_BYTES + part.buffer.byteLength;
    } else {
      if ("kind" in part && (part.kind === "label" || part.kind === "anyLabel")) bytes += 4 * OBJECT_BYTES + labelBytes;
      for (const key in part) add((part as Record<string, unknown>)[key]);
    }
  }
  return bytes;
}

export function stringBytes(text: string): number {
  return STRING_BYTES + 2 * text.length;
}

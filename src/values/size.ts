import { isJsonObject } from "./json/model.ts";
import { type Json, JsonValue, PathValue, StructValue, type Value } from "./value.ts";

const SLOT_BYTES = 8;
const HEADER_BYTES = 16;
const BOX_BYTES = 48;
const MAP_BYTES = 128;
const TYPED_ARRAY_BYTES = 96;
/** More than an isolate has. Counting stops here, since a list that shares its parts can be exponentially large. */
const CEILING_BYTES = 128 * 1024 * 1024;

/** Estimated heap bytes, with the slot that holds the value. A part that is shared counts each time. */
export function sizeOf(value: Value | Json): number {
  if (typeof value === "number") return SLOT_BYTES;
  if (typeof value === "string") return SLOT_BYTES + HEADER_BYTES + sizeOfText(value);
  if (typeof value === "bigint") return SLOT_BYTES + HEADER_BYTES + SLOT_BYTES;
  if (typeof value === "boolean" || value === null) return SLOT_BYTES;
  if (Array.isArray(value)) return sizeOfAll(value);
  if (value instanceof StructValue) return HEADER_BYTES + sizeOfAll(value.values);
  if (value instanceof PathValue) return 2 * BOX_BYTES + (value.nodes.length + value.edges.length) * SLOT_BYTES;
  if (value instanceof Uint8Array) return TYPED_ARRAY_BYTES + value.length;
  if (value instanceof JsonValue) return HEADER_BYTES + sizeOf(value.json);
  const json = value as Json;
  return isJsonObject(json) ? MAP_BYTES + sizeOfAll([...json.keys()]) + sizeOfAll([...json.values()]) : BOX_BYTES;
}

/** One character beyond Latin-1 makes each take two bytes. Short strings are not worth the look. */
function sizeOfText(text: string): number {
  return text.length > HEADER_BYTES && /[^\0-\xff]/.test(text) ? 2 * text.length : text.length;
}

function sizeOfAll(items: readonly (Value | Json)[]): number {
  let bytes = SLOT_BYTES + 2 * HEADER_BYTES;
  for (let i = 0; i < items.length && bytes < CEILING_BYTES; i++) bytes += sizeOf(items[i]);
  return bytes;
}

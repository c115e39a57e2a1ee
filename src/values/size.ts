import { kindOf } from "./type-of.ts";
import { valueType } from "./types/index.ts";
import { jsonSize } from "./types/json.ts";
import { textSize } from "./types/simple.ts";
import { SLOT_BYTES } from "./types/value-type.ts";
import type { Json, Value } from "./value.ts";

/** Estimated heap bytes, with the slot that holds the value. A part that is shared counts each time. */
export function sizeOf(value: Value | Json): number {
  if (typeof value === "number") return SLOT_BYTES;
  if (typeof value === "string") return textSize(value);
  if (value instanceof Map) return jsonSize(value, sizeOf);
  return valueType(kindOf(value as Value)).size(value as Value, sizeOf);
}

import { kindOf } from "./type-of.ts";
import { ARRAY_TYPE, STRUCT_TYPE } from "./types/composite.ts";
import { valueType } from "./types/index.ts";
import { jsonSize } from "./types/json.ts";
import { textSize } from "./types/simple.ts";
import { SLOT_BYTES } from "./types/value-type.ts";
import { type Json, StructValue, type Value } from "./value.ts";

/** Estimated heap bytes, with the slot that holds the value. A part that is shared counts each time. */
export function sizeOf(value: Value | Json): number {
  if (typeof value === "number" || typeof value === "boolean" || value === null) return SLOT_BYTES;
  if (typeof value === "string") return textSize(value);
  // Every stored row is measured, and a call to a known row is inlined where one through the table is not.
  if (Array.isArray(value)) return ARRAY_TYPE.size(value, sizeOf);
  if (value instanceof StructValue) return STRUCT_TYPE.size(value, sizeOf);
  if (value instanceof Map) return jsonSize(value, sizeOf);
  return valueType(kindOf(value as Value)).size(value as Value, sizeOf);
}

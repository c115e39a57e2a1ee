import { isList, type Json, JsonValue, StructValue, type Value } from "../values/value.ts";

/** JSON writes most of these as six characters, such as `\u0001`. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is sought
const LONG_ESCAPES = /[\0-\x07\x0b\x0e-\x1f]/;
const ADDED_BY_ESCAPE = 5;

/**
 * The part of a value's encoded length that its size in memory does not show. The structs of a list share their
 * fields' names, which are written out for each. With `countsEscapes`, it also looks through every string.
 */
export function hiddenLength(value: Value | Json, countsEscapes: boolean): number {
  if (typeof value === "string") return countsEscapes ? escapesIn(value) * ADDED_BY_ESCAPE : 0;
  if (typeof value !== "object" || value === null) return 0;
  let length = 0;
  if (isList(value as Value)) {
    for (const item of value as readonly Value[]) length += hiddenLength(item, countsEscapes);
  } else if (value instanceof StructValue) {
    for (const name of value.names) length += name.length;
    length += hiddenLength(value.values, countsEscapes);
  } else if (countsEscapes && value instanceof JsonValue) {
    length = hiddenLength(value.json, true);
  } else if (value instanceof Map) {
    for (const [key, member] of value) length += hiddenLength(key, true) + hiddenLength(member, true);
  }
  return length;
}

function escapesIn(text: string): number {
  if (!LONG_ESCAPES.test(text)) return 0;
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) < 0x20 && LONG_ESCAPES.test(text[at])) count++;
  return count;
}

import { runtimeError } from "../../common/errors.ts";
import { compareBytes, decodeUtf8, encodeUtf8, fromBase64, toBase64, toLatin1 } from "../bytes.ts";
import { compareStrings, excerpt } from "../strings.ts";
import { HEADER_BYTES, SLOT_BYTES, type TextualType, UNCONVERTIBLE, type ValueType } from "./value-type.ts";

const TYPED_ARRAY_BYTES = 96;

export const NULL_TYPE: ValueType<null> = {
  names: [],
  category: "null",
  rank: 0,
  comparison: "order",
  order: () => 0,
  key: () => "null;",
  size: () => SLOT_BYTES,
  ...UNCONVERTIBLE,
};

export const BOOL_TYPE: ValueType<boolean> = {
  names: ["BOOL", "BOOLEAN"],
  category: "boolean",
  rank: 2,
  comparison: "order",
  order: (a, b) => Number(a) - Number(b),
  key: (value) => `${value};`,
  size: () => SLOT_BYTES,
  coercesTo: [],
  casts: { INT64: (value) => Number(value), STRING: (value) => String(value) },
  parse: parseBool,
  readsStrings: false,
};

export const STRING_TYPE: ValueType<string> = {
  names: [
    "STRING",
    "VARCHAR",
    "CHAR",
    "TEXT",
    "ROUNDING_MODE",
    "ARRAY_ZIP_MODE",
    "ARRAY_FIND_MODE",
    "BITWISE_AGG_MODE",
  ],
  category: "text",
  rank: 3,
  comparison: "order",
  order: compareStrings,
  key: textKey,
  size: textSize,
  // Its casts are the other kinds' `parse`.
  ...UNCONVERTIBLE,
};

export const BYTES_TYPE: TextualType<Uint8Array> = {
  names: ["BYTES", "BINARY", "VARBINARY", "BLOB"],
  category: "text",
  rank: 4,
  comparison: "order",
  order: compareBytes,
  key: (value) => `%${textKey(toLatin1(value))}`,
  size: (value) => TYPED_ARRAY_BYTES + value.length,
  coercesTo: [],
  casts: { STRING: decodeUtf8 },
  parse: encodeUtf8,
  readsStrings: false,
  wire: { print: toBase64, parse: fromBase64 },
};

export function textKey(text: string): string {
  return `"${text.length}:${text}`;
}

/** One character beyond Latin-1 makes each take two bytes. Short strings are not worth the look. */
export function textSize(text: string): number {
  const isWide = text.length > HEADER_BYTES && /[^\0-\xff]/.test(text);
  return SLOT_BYTES + HEADER_BYTES + (isWide ? 2 * text.length : text.length);
}

function parseBool(text: string): boolean {
  const word = text.toLowerCase();
  if (word !== "true" && word !== "false") throw runtimeError(`Invalid BOOL value: "${excerpt(text)}"`);
  return word === "true";
}

import { distance } from "fastest-levenshtein";
import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { encodeUtf8 } from "../../values/bytes.ts";
import { BOOL, BYTES, INT64, STRING } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import { type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";
import { allowSearch, atLeast, characterCount, offsetOf, positionAt, TEXT, textual, widthAt } from "./text.ts";

function indexOf(text: string, sought: string, budget: Budget): number {
  allowSearch(budget, text, sought);
  return text.indexOf(sought);
}

/** Occurrences may overlap. A negative position counts from the end, and searches backwards. */
function instr(text: string, sought: string, position: Int64, occurrence: Int64, budget: Budget): number {
  if (position === 0) throw runtimeError("The position of INSTR cannot be 0");
  let remaining = atLeast(1, occurrence, "The occurrence of INSTR");
  allowSearch(budget, text, sought);
  const length = characterCount(text);
  const start = position > 0 ? Number(position) - 1 : length + Number(position);
  if (start < 0 || start >= length + (sought === "" && length === 0 ? 1 : 0)) return 0;
  for (let at = offsetOf(text, start); at >= 0 && at <= text.length; at += position > 0 ? widthAt(text, at) : -1) {
    budget.step(1 + (sought.length >> 4));
    at = position > 0 ? text.indexOf(sought, at) : text.lastIndexOf(sought, at);
    if (at < 0 || --remaining === 0) return positionAt(text, at);
  }
  return 0;
}

function editDistance(a: string, b: string, budget: Budget): number {
  budget.step(Math.ceil((a.length * b.length) / 256));
  // The library counts UTF-16 units, so each distinct character is given one of its own.
  const units = new Map<string, string>();
  const unitOf = (character: string): string => {
    if (units.size > 0xffff) throw runtimeError("EDIT_DISTANCE takes at most 65,536 distinct characters");
    if (!units.has(character)) units.set(character, String.fromCharCode(units.size));
    return units.get(character) as string;
  };
  budget.step(a.length + b.length);
  return distance(a.replace(/./gsu, unitOf), b.replace(/./gsu, unitOf));
}

const BYTES_LENGTH = overload([BYTES], INT64, (_, bytes: Uint8Array) => bytes.length);
const STRING_LENGTH = overload([STRING], INT64, (_, text: string) => characterCount(text));

export const SEARCHING: readonly FunctionDeclaration[] = [
  scalar("LENGTH", "The number of characters or bytes.", [STRING_LENGTH, BYTES_LENGTH]),
  scalar(["CHAR_LENGTH", "CHARACTER_LENGTH"], "The number of characters (code points).", [STRING_LENGTH]),
  scalar(["BYTE_LENGTH", "OCTET_LENGTH"], "The number of bytes, in UTF-8 for a STRING.", [
    overload([STRING], INT64, (_, text: string) => encodeUtf8(text).length),
    BYTES_LENGTH,
  ]),
  scalar(
    "STARTS_WITH",
    "Whether the first value starts with the second.",
    textual([TEXT, TEXT], BOOL, (_, text: string, prefix: string) => text.startsWith(prefix)),
  ),
  scalar(
    "ENDS_WITH",
    "Whether the first value ends with the second.",
    textual([TEXT, TEXT], BOOL, (_, text: string, suffix: string) => text.endsWith(suffix)),
  ),
  scalar(
    "CONTAINS",
    "Whether the first value holds the second.",
    textual([TEXT, TEXT], BOOL, ({ budget }, text: string, part: string) => indexOf(text, part, budget) >= 0),
  ),
  scalar(
    "STRPOS",
    "The position, from 1, of the first occurrence; 0 if there is none.",
    textual([TEXT, TEXT], INT64, ({ budget }, text: string, sought: string) =>
      positionAt(text, indexOf(text, sought, budget)),
    ),
  ),
  scalar(
    "INSTR",
    "Like STRPOS, from a position and for a given occurrence. A negative position searches backwards.",
    textual(
      [TEXT, TEXT, optional(INT64, 1), optional(INT64, 1)],
      INT64,
      ({ budget }, text: string, sought: string, position: Int64, occurrence: Int64) =>
        instr(text, sought, position, occurrence, budget),
    ),
  ),
  scalar(
    "EDIT_DISTANCE",
    "The Levenshtein distance, or `max_distance` if that is less.",
    textual(
      [TEXT, TEXT, { ...optional(INT64), name: "max_distance" }],
      INT64,
      ({ budget }, a: string, b: string, most?: Int64) =>
        Math.min(
          most === undefined ? Number.POSITIVE_INFINITY : atLeast(0, most, "max_distance"),
          editDistance(a, b, budget),
        ),
    ),
  ),
];

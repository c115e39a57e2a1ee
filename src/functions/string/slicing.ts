import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { INT64, STRING } from "../../values/type.ts";
import type { Int64 } from "../../values/value.ts";
import { type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";
import {
  allowPieces,
  allowSearch,
  atLeast,
  characterCount,
  isWhiteSpace,
  offsetOf,
  TEXT,
  TEXTS,
  textual,
  widthAt,
} from "./text.ts";

/** Positions count from 1, or from the end if negative. 0 and whatever is before the start mean the first. */
function startIndex(position: Int64, count: number): number {
  return Math.max(0, position < 0 ? count + Number(position) : Number(position) - 1);
}

function substring(text: string, position: Int64, length?: Int64): string {
  const rest = text.slice(offsetOf(text, startIndex(position, characterCount(text))));
  return length === undefined ? rest : rest.slice(0, offsetOf(rest, atLeast(0, length, "The length of SUBSTR")));
}

function trimmed(text: string, characters: string | undefined, left: boolean, right: boolean): string {
  const set = characters === undefined ? null : new Set(characters);
  const trims = (character: string): boolean => set?.has(character) ?? isWhiteSpace(character);
  let [start, end] = [0, text.length];
  while (left && start < end && trims(text.slice(start, start + widthAt(text, start)))) start += widthAt(text, start);
  while (right && end > start) {
    const width = end - 2 >= start ? widthAt(text, end - 2) : 1;
    if (!trims(text.slice(end - width, end))) break;
    end -= width;
  }
  return text.slice(start, end);
}

function trimming(name: string, where: string, left: boolean, right: boolean): FunctionDeclaration {
  return scalar(
    name === "TRIM" ? [name, "BTRIM"] : name,
    `Removes white space, or the given characters, from ${where}.`,
    [
      overload([STRING], STRING, (_, text: string) => trimmed(text, undefined, left, right)),
      ...textual([TEXT, TEXT], TEXT, (_, text: string, characters: string) => trimmed(text, characters, left, right)),
    ],
  );
}

/** An empty delimiter gives the characters. */
export function split(text: string, delimiter: string, budget: Budget): string[] {
  if (delimiter === "") {
    allowPieces(budget, text.length);
    return text === "" ? [""] : [...text];
  }
  allowPieces(budget, occurrences(text, delimiter, budget));
  return text.split(delimiter);
}

export function occurrences(text: string, sought: string, budget: Budget): number {
  allowSearch(budget, text, sought);
  let count = 0;
  for (let at = text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + sought.length)) count++;
  return count;
}

export const SLICING: readonly FunctionDeclaration[] = [
  scalar(
    ["SUBSTR", "SUBSTRING"],
    "The part from a position, counted from 1 or from the end, of at most a given length.",
    textual([TEXT, INT64, optional(INT64)], TEXT, (_, text: string, position: Int64, length?: Int64) =>
      substring(text, position, length),
    ),
  ),
  scalar(
    "LEFT",
    "The first so many characters or bytes.",
    textual([TEXT, INT64], TEXT, (_, text: string, length: Int64) =>
      text.slice(0, offsetOf(text, atLeast(0, length, "The length of LEFT"))),
    ),
  ),
  scalar(
    "RIGHT",
    "The last so many characters or bytes.",
    textual([TEXT, INT64], TEXT, (_, text: string, length: Int64) =>
      text.slice(offsetOf(text, Math.max(0, characterCount(text) - atLeast(0, length, "The length of RIGHT")))),
    ),
  ),
  trimming("TRIM", "both ends", true, true),
  trimming("LTRIM", "the start", true, false),
  trimming("RTRIM", "the end", false, true),
  scalar("SPLIT", "The pieces between delimiters, which for a STRING are commas by default.", [
    overload([STRING], TEXTS, ({ budget }, text: string) => split(text, ",", budget)),
    ...textual([TEXT, TEXT], TEXTS, ({ budget }, text: string, delimiter: string) => split(text, delimiter, budget)),
  ]),
  scalar("SPLIT_SUBSTR", "So many of the delimited pieces from a given one on, with the delimiters between them.", [
    overload(
      [STRING, STRING, INT64, optional(INT64)],
      STRING,
      ({ budget }, text: string, delimiter: string, position: Int64, count?: Int64) => {
        if (delimiter === "") throw runtimeError("The delimiter of SPLIT_SUBSTR cannot be empty");
        const pieces = split(text, delimiter, budget);
        const start = startIndex(position, pieces.length);
        return pieces
          .slice(start, count === undefined ? undefined : start + atLeast(0, count, "The count of SPLIT_SUBSTR"))
          .join(delimiter);
      },
    ),
  ]),
];

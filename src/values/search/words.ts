/*
 * Splits text into folded words, by the word boundaries of Unicode's annex 29.
 *
 *   "Don't e-mail Zoë 3.5 times"   don't, e, mail, zoe, 3.5, times
 *   "東京、大阪"                    東 at 0, 京 at 1, 大 at 3, 阪 at 4
 *
 * In a script without spaces each character is a word, and a search looks for its characters side by side. That needs
 * no dictionary. A position is left empty where two such characters are apart, so 京大 is not found above.
 *
 * Indexes store these words and positions, so a change to them is a change of the stored format.
 */
import type { Budget } from "../../common/budget.ts";
import { isList, type Value } from "../value.ts";
import {
  ASCII_CAPITAL,
  CONNECTOR,
  DIGIT,
  FOLDS,
  fold,
  KIND_MASK,
  LETTER,
  MARK,
  MID_LETTER,
  MID_LETTER_OR_NUMBER,
  MID_NUMBER,
  traitsOf,
  UNSPACED,
} from "./characters.ts";
import { inOneSpelling } from "./spellings.ts";

/** What can be searched: a string, or a list, whose strings count. */
export type Searchable = string | readonly Value[];

/** `isJoined`: the word and the one before it are neighbouring characters of a script without spaces. */
export type WordVisitor = (word: string, position: number, isJoined: boolean) => void;

/** A word is cut to this many UTF-16 units, since pages hold words whole. */
const LONGEST_WORD = 128;
const CHARACTERS_PER_STEP = 16;
const LAST_OF_ONE_UNIT = 0xffff;

export function isSearchable(value: Value): value is Searchable {
  return typeof value === "string" || isList(value);
}

export function forEachWord(text: Searchable, budget: Budget, visit: WordVisitor): void {
  let position = 0;
  for (const item of typeof text === "string" ? [text] : text) {
    budget.step();
    // The empty position keeps a phrase within one item.
    if (typeof item === "string") position = visitWords(inOneSpelling(item), position, budget, visit) + 1;
  }
}

/** Gives the position after the last word. */
function visitWords(text: string, firstPosition: number, budget: Budget, visit: WordVisitor): number {
  budget.step(Math.floor(text.length / CHARACTERS_PER_STEP));
  let position = firstPosition;
  /** Where the last word ended, if it was of a script without spaces. */
  let unspacedEnd = -1;
  for (let at = 0; at < text.length; ) {
    const start = at;
    const first = text.codePointAt(at) as number;
    at += first > LAST_OF_ONE_UNIT ? 2 : 1;
    let seen = traitsOf(first);
    let last = seen & KIND_MASK;
    if (last !== LETTER && last !== DIGIT && last !== UNSPACED) continue;
    while (at < text.length) {
      const code = text.codePointAt(at) as number;
      const traits = traitsOf(code);
      const kind = traits & KIND_MASK;
      if ((kind === LETTER || kind === DIGIT) && last !== UNSPACED) last = kind;
      else if (kind !== MARK && (kind < MID_LETTER || !joins(last, kind, text.codePointAt(at + 1) ?? 0))) break;
      seen |= traits;
      at += code > LAST_OF_ONE_UNIT ? 2 : 1;
    }
    const isJoined = last === UNSPACED && unspacedEnd === start;
    if (last === UNSPACED && unspacedEnd >= 0 && !isJoined) position++;
    unspacedEnd = last === UNSPACED ? at : -1;
    visit(foldedWord(text, start, at, seen, budget), position++, isJoined);
  }
  return position;
}

/** Whether punctuation of the kind `middle` is inside a word. */
function joins(before: number, middle: number, next: number): boolean {
  const after = traitsOf(next) & KIND_MASK;
  if (before === UNSPACED || (after !== LETTER && after !== DIGIT)) return false;
  if (middle === CONNECTOR) return true;
  return (
    before === after && (middle === MID_LETTER_OR_NUMBER || middle === (after === DIGIT ? MID_NUMBER : MID_LETTER))
  );
}

function foldedWord(text: string, start: number, end: number, traits: number, budget: Budget): string {
  const word = cut(text, start, end);
  budget.step(traits & FOLDS ? 2 + (word.length >> 2) : 1);
  if (!(traits & FOLDS)) return traits & ASCII_CAPITAL ? asciiLowerCase(word) : word;
  const folded = fold(word);
  return cut(folded, 0, folded.length);
}

/** `toLowerCase` is quick, but on a word beyond ASCII it would go by the runtime's Unicode data. */
function asciiLowerCase(word: string): string {
  return /\P{ASCII}/u.test(word) ? fold(word) : word.toLowerCase();
}

function cut(text: string, start: number, end: number): string {
  if (end - start <= LONGEST_WORD) return text.slice(start, end);
  const splitsPair = (text.codePointAt(start + LONGEST_WORD - 1) as number) > LAST_OF_ONE_UNIT;
  return text.slice(start, start + LONGEST_WORD - Number(splitsPair));
}

/*
 * What each character is to a word, and what it folds to. The answers come from a frozen table, and not from the
 * runtime, whose Unicode data differs between workerd, Node.js and their releases.
 */
import { ledger } from "../../common/ledger.ts";
import { FOLD_RUNS, KIND_RUNS } from "./unicode-table.ts";

/** The kinds of character. The table writes them as the letters of `KIND_LETTERS`. */
export const SEPARATOR = 0;
export const LETTER = 1;
export const DIGIT = 2;
/** It belongs to the character before it, as an accent or a vowel sign does. */
export const MARK = 3;
/** Of a script that puts no spaces between words. */
export const UNSPACED = 4;
/** These are part of a word only inside it: between letters, between digits, between two of either, or between any. */
export const MID_LETTER = 5;
export const MID_NUMBER = 6;
export const MID_LETTER_OR_NUMBER = 7;
export const CONNECTOR = 8;
const KIND_LETTERS = "sldmuwnbc";

/** A character's traits are its kind, and these bits. */
export const KIND_MASK = 0x0f;
export const ASCII_CAPITAL = 0x10;
/** Any other character that `fold` may change. */
export const FOLDS = 0x20;

/** No code point past this is in a word, but as a mark that folds to nothing. */
const TABLE_LENGTH = 0x34000;
const [FIRST_TAG, LAST_TAG] = [0xe0000, 0xe0fff];
const HANGUL_PARTS = { first: 0x1100, count: 0x100 };
const FOLD_BYTES = 64;

let traits: Uint8Array | undefined;
let folds: Map<number, string> | undefined;

export function traitsOf(codePoint: number): number {
  traits ??= decodeTraits();
  if (codePoint < TABLE_LENGTH) return traits[codePoint];
  return codePoint >= FIRST_TAG && codePoint <= LAST_TAG ? MARK | FOLDS : SEPARATOR;
}

/** Without case, accents or compatibility forms. */
export function fold(word: string): string {
  folds ??= decodeFolds();
  let folded = "";
  for (const character of word) folded += folds.get(character.codePointAt(0) as number) ?? character;
  // Unicode composes Hangul by a formula, which no version changes.
  return folded.replace(/[\u1100-\u1112\uac00-\ud7a3][\u1161-\u1175\u11a8-\u11c2]+/g, (parts) => parts.normalize());
}

function decodeTraits(): Uint8Array {
  const table = new Uint8Array(TABLE_LENGTH);
  let start = 0;
  for (const run of KIND_RUNS.trim().split(/\s/)) {
    const end = start + Number.parseInt(run.slice(1), 36);
    table.fill(KIND_LETTERS.indexOf(run[0]), start, end);
    start = end;
  }
  for (const { first, count } of [...foldRuns(), HANGUL_PARTS]) {
    for (let code = first; code < Math.min(first + count, TABLE_LENGTH); code++) {
      table[code] |= code < 0x80 ? ASCII_CAPITAL : FOLDS;
    }
  }
  ledger.setAside(table.length);
  return table;
}

function decodeFolds(): Map<number, string> {
  const table = new Map<number, string>();
  for (const { first, count, target } of foldRuns()) {
    for (let at = 0; at < count; at++) table.set(first + at, String.fromCodePoint(...target.map((part) => part + at)));
  }
  ledger.setAside(table.size * FOLD_BYTES);
  return table;
}

function* foldRuns(): Generator<{ first: number; count: number; target: number[] }> {
  let end = 0;
  for (const run of FOLD_RUNS.trim().split(/\s/)) {
    const [gap, count, ...target] = run.split(",").map((number) => Number.parseInt(number, 36));
    yield { first: end + gap, count, target };
    end += gap + count;
  }
}

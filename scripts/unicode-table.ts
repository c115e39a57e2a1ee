// Writes src/values/search/unicode-table.ts from the runtime's Unicode data. Search indexes store the words that the
// table gives, so this is the record of how it was made: a different table would be a different stored format.
import { writeFileSync } from "node:fs";

const UNICODE_VERSION = "17.0";
const TABLE_FILE = new URL("../src/values/search/unicode-table.ts", import.meta.url);
const LAST_CODE_POINT = 0x10ffff;
/** A few ligatures stand for whole sentences. */
const LONGEST_FOLD = 4;
const LINE_LENGTH = 120;

const ACCENT = /(?=\p{M})[\p{sc=Inherited}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}\p{sc=Syriac}]|\u0640/u;
/** Its script is Inherited too, but it tells か from が. */
const KANA_VOICING = /[\u3099\u309a]/u;
/** Such as a soft hyphen. The zero-width space does part words. */
const INVISIBLE = /(?!\u200b)\p{Default_Ignorable_Code_Point}/u;
/** Korean has spaces, but joins particles to its words. */
const UNSPACED_SCRIPTS = "Hani Hira Kana Bopo Hang Yiii Tang Nshu Thai Laoo Khmr Mymr Tale Talu Lana Tavt Java Bali";
const UNSPACED = new RegExp(`[${UNSPACED_SCRIPTS.replace(/ ?(\w+)/g, "\\p{sc=$1}")}ーｰ〆]`, "u");
/** They complete the syllable that a leading consonant begins. */
const HANGUL_VOWEL_OR_FINAL = /[\u1160-\u11ff]/u;
/** Letters that people type as these, though Unicode gives them no decomposition. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  æ: "ae",
  ð: "d",
  đ: "d",
  ħ: "h",
  ł: "l",
  ø: "o",
  œ: "oe",
  þ: "th",
  ŧ: "t",
};
const APOSTROPHE = /[‘’ʼ＇]/u;

function isDropped(character: string): boolean {
  return INVISIBLE.test(character) || (ACCENT.test(character) && !KANA_VOICING.test(character));
}

function foldOf(character: string): string {
  if (APOSTROPHE.test(character)) return "'";
  if (isDropped(character)) return "";
  if (!/[\p{L}\p{M}\p{N}]/u.test(character) || /\p{sc=Hangul}/u.test(character)) return character;
  const parts = [...character.normalize("NFKD")].filter((part) => !isDropped(part));
  // ² is a digit, and ½ is not.
  if (/\p{No}/u.test(character) && !parts.every((part) => /\p{Nd}/u.test(part))) return character;
  const folded = parts
    .filter((part) => /[\p{L}\p{M}\p{N}]/u.test(part) && !APOSTROPHE.test(part))
    .map((part) => part.toLowerCase().toUpperCase().toLowerCase())
    .map((part) => PLAIN_LETTERS[part] ?? part)
    .join("");
  return [...folded].length > LONGEST_FOLD ? character : folded;
}

function kindOf(folded: string): string {
  const [first] = folded;
  if (first === undefined || /\p{M}/u.test(first) || HANGUL_VOWEL_OR_FINAL.test(first)) return "m";
  if (/\p{Nd}/u.test(first)) return "d";
  if (/[\p{L}\p{Nl}]/u.test(first)) return UNSPACED.test(first) ? "u" : "l";
  if (/['.]/.test(first)) return "b";
  if (/[·״]/u.test(first)) return "w";
  if (/[,;٬]/u.test(first)) return "n";
  return first === "_" ? "c" : "s";
}

function wrapped(items: readonly string[]): string {
  return items.join(" ").replace(new RegExp(`(.{1,${LINE_LENGTH - 2}})(?: |$)`, "g"), "\n$1");
}

if (process.versions.unicode !== UNICODE_VERSION) throw new Error(`Expected a runtime of Unicode ${UNICODE_VERSION}`);

const kinds: { kind: string; count: number }[] = [];
const folds: { first: number; count: number; target: number[] }[] = [];
for (let code = 0; code <= LAST_CODE_POINT; code++) {
  const character = String.fromCodePoint(code);
  const folded = foldOf(character);
  const kind = kindOf(folded);
  if (kinds.at(-1)?.kind !== kind) kinds.push({ kind, count: 0 });
  kinds[kinds.length - 1].count++;
  if (folded === character) continue;
  const target = Array.from(folded, (part) => part.codePointAt(0) as number);
  const last = folds.at(-1);
  const continues =
    last !== undefined &&
    last.first + last.count === code &&
    String(last.target.map((part) => part + last.count)) === String(target);
  if (continues) last.count++;
  else folds.push({ first: code, count: 1, target });
}

const foldItems = folds.map(({ first, count, target }, at) => {
  const gap = at === 0 ? first : first - folds[at - 1].first - folds[at - 1].count;
  return [gap, count, ...target].map((number) => number.toString(36)).join(",");
});

writeFileSync(
  TABLE_FILE,
  `// Written by scripts/unicode-table.ts from Unicode ${UNICODE_VERSION}. Stored indexes depend on it, so it never changes.
// Numbers are in base 36.

/** Runs of code points from 0: the letter of their kind, and how many they are. */
export const KIND_RUNS = \`${wrapped(kinds.map(({ kind, count }) => kind + count.toString(36)))}\`;

/**
 * Runs of code points that folding changes: how many lie between this run and the last, how many it has, and the code
 * points that its first becomes. Those of the next are each one higher.
 */
export const FOLD_RUNS = \`${wrapped(foldItems)}\`;
`,
);

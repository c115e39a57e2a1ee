/*
 * Some words can be typed in two ways that look alike, and that folding one character at a time cannot make equal. So a
 * text is given one spelling before it is split. Indexes store the result, so these rules are part of the stored format.
 */

/** Each is two characters of a word in one, as Thai's ำ is ํ and า, and Lao's ໝ is ຫ and ມ. */
const LIGATURE = /[\u013f\u0140\u0e33\u0eb3\u0edc\u0edd\u309f\u30ff]/;
/** Marks that are kept, and may be typed in either order: of Indic scripts, Thai, Lao, Tibetan and Burmese. */
const ORDERED_MARKS = [
  "\u093c\u094d\u09bc\u09cd\u0a3c\u0a4d\u0abc\u0acd\u0b3c\u0b4d\u0cbc\u0ccd",
  "\u0e38-\u0e3a\u0e48-\u0e4b\u0eb8\u0eb9\u0ec8-\u0ecb",
  "\u0f71\u0f72\u0f74\u0f7a-\u0f7d\u0f80\u1037\u1039\u103a",
].join("");
/** Unicode promises never to change how it normalizes these, so every runtime agrees. */
const UNNORMALIZED = new RegExp(`${LIGATURE.source}|[${ORDERED_MARKS}]{2,4}`, "g");

/** Hebrew's geresh is mostly typed as an apostrophe, and its gershayim, before an acronym's last letter, as a quote. */
const GERESH = "\u05f3";
const GERSHAYIM = "\u05f4";
const QUOTE_IN_ACRONYM = /([\u05d0-\u05ea])"(?=[\u05d0-\u05ea](?![\u05d0-\u05ea]))/g;

/** Most texts have none of the above. */
const MAY_CHANGE = /[\u013f\u0140\u05d0-\u103a\u309f\u30ff]/;

export function inOneSpelling(text: string): string {
  if (!MAY_CHANGE.test(text)) return text;
  return text
    .replace(UNNORMALIZED, (characters) => characters.normalize("NFKD"))
    .replace(QUOTE_IN_ACRONYM, `$1${GERSHAYIM}`)
    .replaceAll(GERESH, "'");
}

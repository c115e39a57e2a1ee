import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { GqlError } from "../../src/common/errors.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { fold } from "../../src/values/search/characters.ts";
import { parseLucene } from "../../src/values/search/lucene.ts";
import { TextMatcher } from "../../src/values/search/match.ts";
import { parseSearch } from "../../src/values/search/query.ts";
import { forEachWord } from "../../src/values/search/words.ts";
import { SEEDED } from "./arbitraries.ts";

/** The words, with a gap for each empty position. */
function split(text: string) {
  const words: string[] = [];
  forEachWord(text, new Budget(DEFAULT_LIMITS), (word, position) => {
    words[position] = word;
  });
  return Array.from(words, (word) => word ?? "·").join(" ");
}

test.each([
  ["Don’t e-mail ZOË, it's 3.5 or 1,000.", "don't e mail zoe it's 3.5 or 1,000"],
  ["snake_case __init__ example.com a.1 a,b 'quoted'", "snake_case init example.com a 1 a b quoted"],
  ["Straße İstanbul ıspanak Łódź Ærø Việt", "strasse istanbul ispanak lodz aero viet"],
  ["ΟΔΌΣ οδός Ёлка", "οδοσ οδοσ елка"],
  ["ﬁne Ｗｉｄｅ１ 𝐛𝐨𝐥𝐝 H₂O ½ Acme™ soft\u00adhyphen 🙂", "fine wide1 bold h2o acme softhyphen"],
  ["مُحَمَّد שָׁלוֹם हिन्दी", "محمد שלום हिन्दी"],
  ["東京、大阪 iPhoneを𠮷", "東 京 · 大 阪 iphone を 𠮷"],
  ["ｶﾞガカ", "カ\u3099 カ\u3099 カ"],
  ["ข้าว ๑๒", "ข้ า ว ๑๒"],
  ["a\ud800b \u0301", "a b"],
])("%s", (text, words) => {
  expect(split(text)).toBe(words);
});

test("text with spaces is split where the runtime's ICU splits it", () => {
  const segmenter = new Intl.Segmenter("en", { granularity: "word" });
  const characters = fc.constantFrom(..."abZé\u0301яλשा19٣ .,;'’·-!\n\u00ad");
  const property = fc.property(fc.string({ unit: characters, maxLength: 12 }), (text) => {
    // Here a mark after punctuation ends the word, and a quote after a Hebrew letter is no part of it.
    fc.pre(!/[.,;'’·][\u0301ा\u00ad]|ש[\u0301ा\u00ad]*'/.test(text));
    const words = [...segmenter.segment(text)].filter(({ segment }) => /[\p{L}\p{N}]/u.test(segment));
    expect(split(text)).toBe(words.map(({ segment }) => fold(segment)).join(" "));
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test("composed and decomposed text have the same words", () => {
  const text = "Tiếng Việt がぎぐ 한국어 Ångström க\u0bca ढ़";
  expect(split(text.normalize("NFD"))).toBe(split(text.normalize("NFC")));
});

test.each([
  ["Thai's am", "ท\u0e33งาน", "ท\u0e4d\u0e32งาน"],
  ["a Thai tone and vowel", "อย\u0e39\u0e48", "อย\u0e48\u0e39"],
  ["Lao's mo", "\u0eddາ", "\u0eab\u0ea1າ"],
  ["Burmese marks", "သည\u1037\u103a", "သည\u103a\u1037"],
  ["a nukta and a virama", "ज\u093c\u094dयादा", "ज\u094d\u093cयादा"],
  ["Catalan's middle dot", "co\u0140legi", "col\u00b7legi"],
  ["a Hebrew acronym", "צה\u05f4ל", 'צה"ל'],
  ["Hebrew's geresh", "ג\u05f3ון", "ג'ון"],
])("each way to type %s finds the other", (_, one, other) => {
  const budget = new Budget(DEFAULT_LIMITS);
  const finds = (query: string, text: string) => new TextMatcher(parseSearch(query, budget), budget).matches(text);
  expect([finds(`${one} x`, `x ${other}`), finds(`${other} x`, `x ${one}`)]).toEqual([true, true]);
});

test("a quotation after a Hebrew prefix is a word of its own", () => {
  expect(split('ה"בית"')).toBe("ה בית");
});

test("a long word is cut, and never inside a character", () => {
  expect(split("a".repeat(1000))).toBe("a".repeat(128));
  expect(split(`a${"𐐨".repeat(100)}`)).toBe(`a${"𐐨".repeat(63)}`);
});

test("what each character does in a word never changes, because indexes store the result", () => {
  const hash = createHash("sha256");
  // The other planes are unassigned or private.
  for (const start of [0, 0x10000, 0x20000, 0x30000, 0xe0000]) {
    const characters = Array.from({ length: 0x10000 }, (_, at) => String.fromCodePoint(start + at));
    hash.update(split(characters.map((character) => `a${character}b 1${character}2`).join(" ")));
  }
  expect(hash.digest("hex")).toBe("45bc3cd31bd004503a78b4288d4e9d9feb87f76b8adac67d764df0fbcaa7fb00");
});

test("any text is a valid search, and Lucene's syntax refuses the rest clearly", () => {
  const pieces = fc.constantFrom(...'ab東 "“-+*()^:~\\!/[é\ud800', " OR ", " AND ", "NOT ", "2");
  const property = fc.property(fc.string({ unit: pieces, maxLength: 12 }), (text) => {
    const budget = new Budget(DEFAULT_LIMITS);
    expect(new TextMatcher(parseSearch(text, budget), budget).matches(text)).toBeTypeOf("boolean");
    try {
      parseLucene(text, budget);
    } catch (error) {
      expect(error).toBeInstanceOf(GqlError);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});

import type { Budget } from "../../common/budget.ts";
import { inOneSpelling } from "./spellings.ts";
import { forEachWord } from "./words.ts";

/** A search, as `SEARCH` and Lucene's syntax both give it. */
export type TextQuery = Term | Combination | { readonly kind: "everything" };

/** What BM25 counts as one: a word, any word with a prefix, or words at fixed distances from the first. */
export type Term = { readonly kind: "word"; readonly word: string } | Prefix | Phrase;

export interface Prefix {
  readonly kind: "prefix";
  readonly word: string;
  /** How much an occurrence of each such word counts, from 0 to 1. Without it, all count in full. */
  readonly weigh?: (word: string) => number;
}

export interface Phrase {
  readonly kind: "phrase";
  readonly words: readonly string[];
  readonly offsets: readonly number[];
}

/** It matches what has all of `must`, or with none of those any of `should`, and then nothing of `mustNot`. */
export interface Combination {
  readonly kind: "combination";
  readonly must: readonly TextQuery[];
  readonly should: readonly TextQuery[];
  readonly mustNot: readonly TextQuery[];
  /** The one property in which to look for its terms. */
  readonly property?: string;
  /** Multiplies its score. */
  readonly boost?: number;
}

export const EVERYTHING: TextQuery = { kind: "everything" };

/** The memory of a parsed query, for each word in it. */
export const QUERY_WORD_BYTES = 256;

/** A minus sign or none, and then a quoted phrase or a run of anything but spaces. A phrase need not be closed. */
const CLAUSE = /(-?)(?:["“”„]([^"“”]*)["“”]?|([^\s"“”„]+))/g;

export function combination(parts: Partial<Combination>): Combination {
  return { kind: "combination", must: [], should: [], mustNot: [], ...parts };
}

/**
 * Reads the language of `SEARCH`, in which any text is valid. OR joins its two neighbours, so `a b OR c -d` is
 * a AND (b OR c) AND NOT d. The caller releases what this holds on the budget.
 */
export function parseSearch(text: string, budget: Budget): TextQuery {
  // Clauses and groups are kept by their text, so that a word which a long text repeats is looked for once.
  const groups: Map<string, { query: TextQuery; isExcluded: boolean }>[] = [];
  let followsOr = false;
  // A quote inside a Hebrew acronym opens no phrase.
  for (const [clause, minus, quoted, bare] of inOneSpelling(text).matchAll(CLAUSE)) {
    budget.step(4);
    if (clause === "OR") {
      followsOr = groups.length > 0;
      continue;
    }
    const terms = quoted === undefined ? termsOf(bare, bare.endsWith("*"), budget) : phraseOf(quoted, budget);
    if (terms.length === 0) continue;
    if (!followsOr) groups.push(new Map());
    const query = terms.length === 1 ? terms[0] : combination({ must: terms });
    groups[groups.length - 1].set(clause, { query, isExcluded: minus !== "" });
    followsOr = false;
  }
  const must: TextQuery[] = [];
  const mustNot: TextQuery[] = [];
  const distinct = new Map(groups.map((group) => [[...group.keys()].join(" OR "), [...group.values()]]));
  for (const group of distinct.values()) {
    if (group.length === 1) (group[0].isExcluded ? mustNot : must).push(group[0].query);
    else
      must.push(combination({ should: group.map(({ query, isExcluded }) => (isExcluded ? allBut([query]) : query)) }));
  }
  return must.length === 0 && mustNot.length > 0 ? allBut(mustNot) : combination({ must, mustNot });
}

/** The terms that `SCORE` adds up: each once, and none that is excluded. */
export function scoredTerms(query: TextQuery): Term[] {
  const keyOf = (term: Term): string => (term.kind === "word" ? term.word : JSON.stringify(term));
  return [...new Map(includedTerms(query).map((term) => [keyOf(term), term])).values()];
}

/** Whether an element that matches does so by every scored term that it has, and by each only once. */
export function matchesByScoredTerms(query: TextQuery): boolean {
  const isTerm = ({ kind }: TextQuery): boolean => kind !== "combination" && kind !== "everything";
  const isPlain = (part: TextQuery): boolean =>
    part.kind === "combination" ? part.must.every(isPlain) && part.should.every(isTerm) : isTerm(part);
  return isPlain(query) && scoredTerms(query).length === includedTerms(query).length;
}

function includedTerms(query: TextQuery): Term[] {
  if (query.kind === "combination") return [...query.must, ...query.should].flatMap(includedTerms);
  return query.kind === "everything" ? [] : [query];
}

function allBut(mustNot: readonly TextQuery[]): TextQuery {
  return combination({ must: [EVERYTHING], mustNot });
}

/** A term for each word of the text, and for each run of a script without spaces. The last word may be a prefix. */
export function termsOf(text: string, endsInPrefix: boolean, budget: Budget): Term[] {
  const runs: string[][] = [];
  forEachWord(text, budget, (word, _, isJoined) => {
    budget.hold(QUERY_WORD_BYTES);
    if (isJoined) runs[runs.length - 1].push(word);
    else runs.push([word]);
  });
  return runs.map((words, at) =>
    words.length > 1
      ? { kind: "phrase", words, offsets: words.map((_, offset) => offset) }
      : { kind: endsInPrefix && at === runs.length - 1 ? "prefix" : "word", word: words[0] },
  );
}

/** One term for the whole text, or none if it has no words. */
export function phraseOf(text: string, budget: Budget): Term[] {
  const words: string[] = [];
  const offsets: number[] = [];
  forEachWord(text, budget, (word, position) => {
    budget.hold(QUERY_WORD_BYTES);
    words.push(word);
    offsets.push(position);
  });
  return words.length > 1 ? [{ kind: "phrase", words, offsets }] : words.map((word) => ({ kind: "word", word }));
}

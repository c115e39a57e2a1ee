// Searching one text, with no index.
import type { Budget } from "../../common/budget.ts";
import type { Phrase, TextQuery } from "./query.ts";
import { forEachWord, type Searchable } from "./words.ts";

const POSITION_BYTES = 12;

/** Tests many texts against one query of `SEARCH`, in one pass over each. It ignores what only Lucene's syntax has. */
export class TextMatcher {
  readonly #query: TextQuery;
  readonly #budget: Budget;
  /** Where each word of the query is in the current text. */
  readonly #positions = new Map<string, number[]>();
  /** Whether the current text has each prefix of the query. */
  readonly #prefixes = new Map<string, boolean>();
  #keptPositions = 0;

  constructor(query: TextQuery, budget: Budget) {
    this.#query = query;
    this.#budget = budget;
    this.#note(query);
  }

  matches(text: Searchable): boolean {
    this.#read(text);
    const matches = this.#test(this.#query);
    this.#forget();
    return matches;
  }

  /** How often the text has a phrase of the query. */
  count(phrase: Phrase, text: Searchable): number {
    this.#read(text);
    const count = this.#count(phrase);
    this.#forget();
    return count;
  }

  #note(query: TextQuery): void {
    if (query.kind === "word") this.#positions.set(query.word, []);
    else if (query.kind === "prefix") this.#prefixes.set(query.word, false);
    else if (query.kind === "phrase") for (const word of query.words) this.#positions.set(word, []);
    else if (query.kind === "combination") {
      for (const part of [...query.must, ...query.should, ...query.mustNot]) this.#note(part);
    }
  }

  #read(text: Searchable): void {
    const budget = this.#budget;
    const prefixes = [...this.#prefixes.keys()];
    budget.step(this.#positions.size + prefixes.length);
    forEachWord(text, budget, (word, position) => {
      if (this.#positions.get(word)?.push(position)) {
        this.#keptPositions++;
        budget.hold(POSITION_BYTES);
      }
      budget.step(prefixes.length >> 2);
      for (const prefix of prefixes) if (word.startsWith(prefix)) this.#prefixes.set(prefix, true);
    });
  }

  #forget(): void {
    this.#budget.release(this.#keptPositions * POSITION_BYTES);
    this.#keptPositions = 0;
    for (const positions of this.#positions.values()) positions.length = 0;
    for (const prefix of this.#prefixes.keys()) this.#prefixes.set(prefix, false);
  }

  #test(query: TextQuery): boolean {
    this.#budget.step();
    switch (query.kind) {
      case "everything":
        return true;
      case "word":
        return this.#positionsOf(query.word).length > 0;
      case "prefix":
        return this.#prefixes.get(query.word) === true;
      case "phrase":
        return this.#count(query) > 0;
      case "combination": {
        const test = (part: TextQuery): boolean => this.#test(part);
        return (query.must.length > 0 ? query.must.every(test) : query.should.some(test)) && !query.mustNot.some(test);
      }
    }
  }

  #count({ words, offsets }: Phrase): number {
    return countPhrase(offsets, (at) => this.#positionsOf(words[at]), this.#budget);
  }

  #positionsOf(word: string): readonly number[] {
    return this.#positions.get(word) as number[];
  }
}

/** How often words come at these offsets from the first, given each one's positions in ascending order. */
export function countPhrase(
  offsets: readonly number[],
  positionsOf: (word: number) => readonly number[],
  budget: Budget,
): number {
  let starts = positionsOf(0);
  for (let word = 1; word < offsets.length && starts.length > 0; word++) {
    const positions = positionsOf(word);
    const kept: number[] = [];
    budget.step(1 + ((starts.length + positions.length) >> 4));
    for (let start = 0, next = 0; start < starts.length && next < positions.length; ) {
      const ahead = positions[next] - offsets[word] - starts[start];
      if (ahead === 0) kept.push(starts[start]);
      if (ahead >= 0) start++;
      else next++;
    }
    starts = kept;
  }
  return starts.length;
}

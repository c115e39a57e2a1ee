import type { Budget } from "../../../common/budget.ts";
import { countPhrase, TextMatcher } from "../../../values/search/match.ts";
import type { Phrase, Prefix, Term } from "../../../values/search/query.ts";
import { isSearchable } from "../../../values/search/words.ts";
import type { Value } from "../../../values/value.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import type { Pages } from "../../read/pages.ts";
import { firstReached } from "../../search.ts";
import { Documents } from "./documents.ts";
import { NO_TEXT } from "./documents-page.ts";
import type { FileCursor } from "./file-cursor.ts";
import { type Hits, HitsBuilder, Union } from "./hits.ts";
import { openFiles, PostingsCursor } from "./postings-cursor.ts";
import { termFor } from "./postings-page.ts";
import { sourcesOf, type TextRoot } from "./root-page.ts";
import { TERM_DIRECTORIES, TEXT_ROOTS } from "./spaces.ts";

/** BM25's constants: how soon repeats of a term stop counting, and how much a long text counts against it. */
const K1 = 1.2;
const B = 0.75;

/** Each word of a phrase holds a page of each file. A phrase with more different words is checked in the text. */
const MOST_PHRASE_CURSORS = 12;

/** A prefix may stand for millions of postings, of far fewer elements. */
const HITS_SORTED_AT_ONCE = 32_768;

interface Counted {
  readonly hits: Hits;
  readonly having: number;
}

/** One state of a search index. A property is given by its place among the index's. It is not used across a write. */
export class TextIndexReader {
  readonly properties: readonly string[];
  readonly budget: Budget;
  readonly #pages: Pages;
  readonly #root: TextRoot;
  readonly #documents: Documents;
  readonly #valueOf: (id: number, property: string) => Value;

  constructor(pages: Pages, index: StoredIndex, readValue: (id: number, property: string) => Value) {
    this.properties = index.properties;
    this.budget = pages.budget;
    this.#pages = pages;
    this.#root = pages.get(TEXT_ROOTS, index.root).root;
    this.#documents = new Documents(pages, this.#root);
    this.#valueOf = readValue;
  }

  /** It changes whenever what the index holds does. */
  get stamp(): number {
    return this.#root.stamp;
  }

  hasText(id: number, property: number): boolean {
    return this.#documents.lengthOf(id, property) !== NO_TEXT;
  }

  /** The elements that have text in one of the properties, each with a score of 1. */
  everything(properties: readonly number[]): Hits {
    const hits = new HitsBuilder(this.budget);
    for (const id of this.#documents.ids()) if (properties.some((at) => this.hasText(id, at))) hits.add(id, 1);
    return hits.result();
  }

  /** About how many pages the word's postings fill. It reads only directories. */
  pagesOf(word: string, property: number): number {
    const term = termFor(property, word);
    return this.#root.segments.flatMap(sourcesOf).reduce((sum, { file }) => {
      const terms = typeof file === "number" ? this.#pages.get(TERM_DIRECTORIES, file).terms : [];
      const start = firstReached(0, terms.length, (at) => terms[at] >= term);
      this.budget.step(2);
      return sum + firstReached(start, terms.length, (at) => terms[at] > term) - start;
    }, 0);
  }

  /**
   * The elements that have the term, each with its BM25 score times `boost`. It may leave out those that are not
   * `within`.
   */
  find(term: Term, property: number, boost: number, within: Int32Array | null): Hits {
    const { hits, having } = this.#count(term, property, within);
    const { ids, scores } = hits;
    const texts = this.#root.textCounts[property];
    const averageLength = this.#root.wordCounts[property] / texts;
    const idf = Math.log(1 + (texts - having + 0.5) / (having + 0.5));
    this.budget.step(ids.length >> 3);
    for (let at = 0; at < ids.length; at++) {
      const count = scores[at];
      const length = this.#documents.lengthOf(ids[at], property);
      scores[at] = (boost * idf * count * (K1 + 1)) / (count + K1 * (1 - B + (B * length) / averageLength));
    }
    return hits;
  }

  /** Here an element's score is how often it has the term. `having` counts the elements that were left out too. */
  #count(term: Term, property: number, within: Int32Array | null): Counted {
    if (term.kind === "word") return this.#countWord(term.word, property, within);
    const hits = term.kind === "prefix" ? this.#countPrefix(term, property) : this.#countPhrase(term, property);
    return { hits, having: hits.ids.length };
  }

  #countWord(word: string, property: number, within: Int32Array | null): Counted {
    const cursor = this.#open(termFor(property, word), false);
    const hits = new HitsBuilder(this.budget);
    let having = 0;
    cursor.nextTerm();
    this.budget.step((within?.length ?? 0) >> 5);
    for (let file = cursor.next(), wanted = 0; file !== null; file = cursor.next()) {
      if (!this.#documents.isCurrent(file)) continue;
      having++;
      while (within !== null && wanted < within.length - 1 && within[wanted] < file.id) wanted++;
      if (within === null || within[wanted] === file.id) hits.add(file.id, file.count);
    }
    return { hits: hits.result(), having };
  }

  #countPrefix({ word, weigh }: Prefix, property: number): Hits {
    const cursor = this.#open(termFor(property, word), true);
    const union = new Union(this.budget);
    let hits = new HitsBuilder(this.budget);
    for (let found = cursor.nextTerm(); found !== null; found = cursor.nextTerm()) {
      const weight = weigh?.(found.slice(1)) ?? 1;
      if (weight === 0) continue;
      if (hits.count > HITS_SORTED_AT_ONCE) {
        union.add(hits.result());
        hits = new HitsBuilder(this.budget);
      }
      for (let file = cursor.next(); file !== null; file = cursor.next()) {
        if (this.#documents.isCurrent(file)) hits.add(file.id, weight * file.count);
      }
    }
    union.add(hits.result());
    return union.result();
  }

  #countPhrase(phrase: Phrase, property: number): Hits {
    const distinct = [...new Set(phrase.words)];
    const opened = distinct.slice(0, MOST_PHRASE_CURSORS);
    const cursors = opened.map((word) => this.#open(termFor(property, word), false));
    const cursorOf = phrase.words.map((word) => opened.indexOf(word));
    const matcher = distinct.length > cursors.length ? new TextMatcher(phrase, this.budget) : null;
    const hits = new HitsBuilder(this.budget);
    this.#forEachCommon(cursors, (id, files) => {
      let count = 0;
      if (matcher === null) {
        this.budget.step(files.length);
        count = countPhrase(phrase.offsets, (at) => files[cursorOf[at]].positions(), this.budget);
      } else {
        const text = this.#valueOf(id, this.properties[property]);
        if (isSearchable(text)) count = matcher.count(phrase, text);
      }
      if (count > 0) hits.add(id, count);
    });
    return hits.result();
  }

  /** A leapfrog join: visits each element that has all of the cursors' terms, with the file of each posting. */
  #forEachCommon(cursors: readonly PostingsCursor[], visit: (id: number, files: readonly FileCursor[]) => void): void {
    if (cursors.some((cursor) => cursor.nextTerm() === null)) return;
    const files: FileCursor[] = [];
    for (let at = 0, id = -1, agreeing = 0; ; at = (at + 1) % cursors.length) {
      let file = cursors[at].next();
      while (file !== null && (file.id < id || !this.#documents.isCurrent(file))) file = cursors[at].next();
      if (file === null) return;
      files[at] = file;
      agreeing = file.id === id ? agreeing + 1 : 1;
      id = file.id;
      if (agreeing === cursors.length) visit(id, files);
    }
  }

  #open(term: string, isPrefix: boolean): PostingsCursor {
    const files = openFiles(this.#pages, "get", this.#root.segments, term);
    return new PostingsCursor(files, this.budget, (other) => (isPrefix ? other.startsWith(term) : other === term));
  }
}

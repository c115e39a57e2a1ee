import type { SearchField } from "../../plan/expression.ts";
import { findMatches } from "../../storage/indexes/text/evaluate.ts";
import { type Hits, release } from "../../storage/indexes/text/hits.ts";
import type { TextIndexReader } from "../../storage/indexes/text/reader.ts";
import { lowerBound } from "../../storage/search.ts";
import {
  combination,
  matchesByScoredTerms,
  parseSearch,
  scoredTerms,
  type TextQuery,
} from "../../values/search/query.ts";
import type { Run } from "../cursor.ts";

/** A list of hits, and a way to find an element's place in it, or −1. */
interface Found extends Hits {
  readonly placeOf: (id: number) => number;
}

/** What a search index says to one query. Each of its two lists is made when it is first needed. */
export class SearchResult {
  readonly query: string;
  readonly stamp: number;
  /** How many searches of the run have it as their latest. */
  holders = 0;
  readonly #reader: TextIndexReader;
  readonly #property: number;
  readonly #parsed: TextQuery;
  readonly #parsedBytes: number;
  /** Whether the scores of the matches are those of `SCORE`. */
  readonly #scoresMatches: boolean;
  #matches: Found | null = null;
  /** Every element that has a scored term, whether or not it matches. */
  #scored: Found | null = null;

  constructor(reader: TextIndexReader, property: string, query: string) {
    const { budget } = reader;
    this.query = query;
    this.stamp = reader.stamp;
    this.#reader = reader;
    this.#property = reader.properties.indexOf(property);
    const heldBefore = budget.heldBytes;
    this.#parsed = parseSearch(query, budget);
    this.#parsedBytes = budget.heldBytes - heldBefore;
    this.#scoresMatches = matchesByScoredTerms(this.#parsed);
  }

  /** Those that match, in order. */
  get ids(): Int32Array {
    return this.#allMatches().ids;
  }

  /** Null if the index has no text of the element's, and so cannot say. */
  matches(id: number): boolean | null {
    if (this.#matches !== null && this.#matches.placeOf(id) >= 0) return true;
    return this.#reader.hasText(id, this.#property) ? this.#allMatches().placeOf(id) >= 0 : null;
  }

  /** Null as for `matches`. */
  score(id: number): number | null {
    if (this.#matches !== null && this.#scoresMatches) {
      const place = this.#matches.placeOf(id);
      if (place >= 0) return this.#matches.scores[place];
    }
    if (!this.#reader.hasText(id, this.#property)) return null;
    this.#scored ??= this.#find(combination({ should: scoredTerms(this.#parsed) }));
    const place = this.#scored.placeOf(id);
    return place < 0 ? 0 : this.#scored.scores[place];
  }

  release(): void {
    const { budget } = this.#reader;
    budget.release(this.#parsedBytes);
    for (const hits of [this.#matches, this.#scored]) if (hits !== null) release(hits, budget);
  }

  #allMatches(): Found {
    this.#matches ??= this.#find(this.#parsed);
    return this.#matches;
  }

  #find(query: TextQuery): Found {
    const { ids, scores } = findMatches(this.#reader, query, [this.#property]);
    return { ids, scores, placeOf: finderIn(ids) };
  }
}

/** Rows mostly come in order of id, so it tries the last place that it gave, and the one after, before it searches. */
function finderIn(ids: Int32Array): Found["placeOf"] {
  let last = 0;
  return (id) => {
    if (last + 1 < ids.length && ids[last + 1] === id) return ++last;
    const at = last < ids.length && ids[last] === id ? last : lowerBound(ids, 0, ids.length, id);
    if (at === ids.length || ids[at] !== id) return -1;
    last = at;
    return at;
  };
}

/**
 * One place in a query that asks a search index. It keeps its latest result, and shares it with the other places: so a
 * scan, the `SEARCH` that it serves and a `SCORE` of the same words read the index once between them.
 */
export class IndexSearch {
  readonly field: SearchField;
  readonly #run: Run;
  readonly #peers: IndexSearch[] = [];
  #latest: SearchResult | null = null;

  constructor(field: SearchField, run: Run) {
    this.field = field;
    this.#run = run;
    const searches = run.indexSearches;
    run.budget.step(searches.length);
    for (const other of searches) {
      if (other.field.index !== field.index || other.field.property !== field.property) continue;
      this.#peers.push(other);
      other.#peers.push(this);
    }
    searches.push(this);
  }

  result(query: string): SearchResult {
    const known = this.knownResult(query);
    if (known !== null) return known;
    this.#keep(null);
    this.#keep(new SearchResult(this.#run.graph.textIndex(this.field.index), this.field.property, query));
    return this.#latest as SearchResult;
  }

  /** The result, if it can be had without searching. */
  knownResult(query: string): SearchResult | null {
    if (this.#hasResult(query)) return this.#latest;
    this.#run.budget.step(this.#peers.length >> 2);
    const peer = this.#peers.find((other) => other.#hasResult(query));
    if (peer === undefined) return null;
    this.#keep(peer.#latest);
    return this.#latest;
  }

  #hasResult(query: string): boolean {
    if (this.#latest?.query !== query) return false;
    const { writes, graph } = this.#run;
    if (writes && graph.textIndex(this.field.index).stamp !== this.#latest.stamp) this.#keep(null);
    return this.#latest !== null;
  }

  #keep(result: SearchResult | null): void {
    if (result !== null) result.holders++;
    if (this.#latest !== null && --this.#latest.holders === 0) this.#latest.release();
    this.#latest = result;
  }
}

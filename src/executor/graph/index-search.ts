import type { SearchField } from "../../plan/expression.ts";
import { searchProperty } from "../../storage/indexes/text/evaluate.ts";
import { type Hits, release } from "../../storage/indexes/text/hits.ts";
import type { TextIndexReader } from "../../storage/indexes/text/reader.ts";
import { lowerBound } from "../../storage/search.ts";
import { parseSearch } from "../../values/search/query.ts";
import type { Run } from "../cursor.ts";

/** What a search index says to one query. */
export class SearchResult {
  readonly query: string;
  readonly stamp: number;
  /** How many searches of the run have it as their latest. */
  holders = 0;
  readonly #reader: TextIndexReader;
  readonly #property: number;
  readonly #matches: Hits;
  readonly #scored: Hits;
  readonly #findMatch: (id: number) => number;
  readonly #findScore: (id: number) => number;

  constructor(reader: TextIndexReader, property: string, query: string) {
    const { budget } = reader;
    this.query = query;
    this.stamp = reader.stamp;
    this.#reader = reader;
    this.#property = reader.properties.indexOf(property);
    const heldBefore = budget.heldBytes;
    const { matches, scored } = searchProperty(reader, parseSearch(query, budget), this.#property);
    budget.release(budget.heldBytes - heldBefore);
    this.#matches = matches;
    this.#scored = scored;
    this.#findMatch = finderIn(matches.ids);
    this.#findScore = finderIn(scored.ids);
  }

  /** Those that match, in order. */
  get ids(): Int32Array {
    return this.#matches.ids;
  }

  /** Null if the index has no text of the element's, and so cannot say. */
  matches(id: number): boolean | null {
    return this.#findMatch(id) >= 0 || (this.#reader.hasText(id, this.#property) ? false : null);
  }

  /** Null as for `matches`. */
  score(id: number): number | null {
    const at = this.#findScore(id);
    if (at >= 0) return this.#scored.scores[at];
    return this.#reader.hasText(id, this.#property) ? 0 : null;
  }

  release(): void {
    release(this.#matches, this.#reader.budget);
    release(this.#scored, this.#reader.budget);
  }
}

/** Gives an id's place, or −1. Rows mostly come in order of id, so it tries the place after the last one first. */
function finderIn(ids: Int32Array): (id: number) => number {
  let next = 0;
  return (id) => {
    const at = next < ids.length && ids[next] === id ? next : lowerBound(ids, 0, ids.length, id);
    if (at === ids.length || ids[at] !== id) return -1;
    next = at + 1;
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

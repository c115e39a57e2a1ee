// Answers a query a term at a time: each term gives a scored list of elements, and the lists are merged.
import type { Combination, Term, TextQuery } from "../../../values/search/query.ts";
import { combine, DIFFERENCE, FIRST, type Hits, INTERSECTION, shared, Union } from "./hits.ts";
import type { TextIndexReader } from "./reader.ts";

/** What a combination passes down to its parts. */
interface Scope {
  /** A term may be in any of these. */
  readonly properties: readonly number[];
  readonly boost: number;
  /** Hears of each term that is not under an exclusion. */
  readonly onTerm?: (term: Term, hits: Hits) => void;
}

/** The elements that match in any of the index's properties, each with the sum of the scores of what it matches. */
export function findMatches(index: TextIndexReader, query: TextQuery): Hits {
  return evaluate(index, query, { properties: [...index.properties.keys()], boost: 1 });
}

/**
 * For `SEARCH` and `SCORE` on one property. `scored` has every element with a term that the query does not exclude,
 * whether or not it matches. A term that is written twice counts once.
 */
export function searchProperty(
  index: TextIndexReader,
  query: TextQuery,
  property: number,
): { readonly matches: Hits; readonly scored: Hits } {
  const scored = new Union(index.budget);
  const seen = new Set<string>();
  const onTerm = (term: Term, hits: Hits): void => {
    const key = JSON.stringify(term);
    if (!seen.has(key)) scored.add(shared(hits, index.budget));
    seen.add(key);
  };
  return { matches: evaluate(index, query, { properties: [property], boost: 1, onTerm }), scored: scored.result() };
}

function evaluate(index: TextIndexReader, query: TextQuery, scope: Scope): Hits {
  if (query.kind === "everything") return index.everything(scope.properties);
  if (query.kind === "combination") return evaluateCombination(index, query, scope);
  const union = new Union(index.budget);
  for (const property of scope.properties) union.add(index.find(query, property, scope.boost));
  const hits = union.result();
  scope.onTerm?.(query, hits);
  return hits;
}

function evaluateCombination(index: TextIndexReader, query: Combination, outer: Scope): Hits {
  const { must, should, mustNot, property, boost = 1 } = query;
  const { budget } = index;
  const properties =
    property === undefined ? outer.properties : [index.properties.indexOf(property)].filter((at) => at >= 0);
  const scope = { properties, boost: outer.boost * boost, onTerm: outer.onTerm };
  const optional = new Union(budget);
  for (const part of should) optional.add(evaluate(index, part, scope));
  let hits = must.length === 0 ? optional.result() : evaluate(index, must[0], scope);
  for (const part of must.slice(1)) hits = combine(hits, evaluate(index, part, scope), INTERSECTION, budget);
  if (must.length > 0 && should.length > 0) hits = combine(hits, optional.result(), FIRST, budget);
  for (const part of mustNot) {
    if (hits.ids.length > 0) hits = combine(hits, evaluate(index, part, { properties, boost }), DIFFERENCE, budget);
  }
  return hits;
}

// Answers a query a term at a time: each term gives a scored list of elements, and the lists are merged.
import type { Combination, TextQuery } from "../../../values/search/query.ts";
import { combine, DIFFERENCE, FIRST, type Hits, INTERSECTION, type Keeping, Union } from "./hits.ts";
import type { TextIndexReader } from "./reader.ts";

/** In pages: what is not a plain word comes after the rare words, and before the common ones. */
const UNKNOWN_SIZE = 2;

/** What a combination passes down to its parts. */
interface Scope {
  /** A term may be in any of these. */
  readonly properties: readonly number[];
  readonly boost: number;
  /** Set when only these elements matter. A part may still give others. */
  readonly within: Int32Array | null;
}

/** The elements that match in the given properties, each with the sum of the scores of the terms that it matches by. */
export function findMatches(index: TextIndexReader, query: TextQuery, properties: readonly number[]): Hits {
  return evaluate(index, query, { properties, boost: 1, within: null });
}

function evaluate(index: TextIndexReader, query: TextQuery, scope: Scope): Hits {
  if (query.kind === "everything") return index.everything(scope.properties);
  if (query.kind === "combination") return evaluateCombination(index, query, scope);
  const union = new Union(index.budget);
  for (const property of scope.properties) union.add(index.find(query, property, scope.boost, scope.within));
  return union.result();
}

function evaluateCombination(index: TextIndexReader, query: Combination, outer: Scope): Hits {
  const { must, should, mustNot, property } = query;
  const properties =
    property === undefined ? outer.properties : [index.properties.indexOf(property)].filter((at) => at >= 0);
  const boost = outer.boost * (query.boost ?? 1);
  const anyOf = (parts: readonly TextQuery[], within: Scope["within"]): Hits => {
    const union = new Union(index.budget);
    for (const part of parts) union.add(evaluate(index, part, { properties, boost, within }));
    return union.result();
  };
  const [rarest, ...others] = rarestFirst(index, must, properties);
  let hits = anyOf(rarest === undefined ? should : [rarest], outer.within);
  const narrow = (parts: readonly TextQuery[], keeping: Keeping): void => {
    if (parts.length > 0 && hits.ids.length > 0) hits = combine(hits, anyOf(parts, hits.ids), keeping, index.budget);
  };
  for (const part of others) narrow([part], INTERSECTION);
  if (rarest !== undefined) narrow(should, FIRST);
  narrow(mustNot, DIFFERENCE);
  return hits;
}

/** A guess, by the pages that each word fills. Among equals, the longer word is taken to be rarer. */
function rarestFirst(
  index: TextIndexReader,
  parts: readonly TextQuery[],
  properties: readonly number[],
): readonly TextQuery[] {
  if (parts.length < 2) return parts;
  const sizeOf = (part: TextQuery): number =>
    part.kind === "word"
      ? properties.reduce((sum, property) => sum + index.pagesOf(part.word, property), 1 / part.word.length)
      : UNKNOWN_SIZE;
  const sized = parts.map((part) => ({ part, size: sizeOf(part) }));
  return sized.sort((a, b) => a.size - b.size).map(({ part }) => part);
}

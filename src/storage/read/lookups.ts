/*
 * Equality look-ups through automatic indexes. For `{org: 'x', id: 7}` it first asks the index on `org` alone, which
 * other queries share. Only if that leaves many candidates does it build one on both properties together.
 */
import type { Value } from "../../values/value.ts";
import { LookupIndex } from "../cache/lookup-index.ts";
import { ABSENT, type IdCursor, type LookupSubject } from "../graph.ts";
import { IteratorCursor, idsOf } from "./id-cursors.ts";
import type { GraphView } from "./view.ts";

const FEW_CANDIDATES = 8;

/** `keep` offers a new index to the cache. */
export function lookUp(
  view: GraphView,
  subject: LookupSubject,
  values: readonly Value[],
  keep: (index: LookupIndex) => void,
): IdCursor {
  const { kind, label, properties } = subject;
  const cached = (wanted: LookupSubject): LookupIndex | null =>
    view.pages.cached.lookups.find(wanted, view.catalog.totals.commit);
  const indexOn = (wanted: LookupSubject): LookupIndex => cached(wanted) ?? build(view, wanted, keep);

  if (properties.length > 1 && cached(subject) === null) {
    const few = indexOn({ kind, label, properties: properties.slice(0, 1) }).candidates([values[0]], FEW_CANDIDATES);
    if (few !== null) return existing(view, subject, few);
  }
  const index = indexOn(subject);
  const candidates = index.candidates(values, Infinity);
  if (candidates !== null) return existing(view, subject, candidates);
  const isHashed = (_: unknown, at: number): boolean => index.hashesFind(values[at], at);
  if (!values.some(isHashed)) return view.scanLabel(kind, label);
  return lookUp(view, { kind, label, properties: properties.filter(isHashed) }, values.filter(isHashed), keep);
}

function existing(view: GraphView, { kind }: LookupSubject, candidates: readonly number[]): IdCursor {
  view.pages.budget.step(candidates.length);
  const exists = (id: number): boolean => id < view.idLimit(kind) && view.labelSetOf(kind, id) !== ABSENT;
  return new IteratorCursor(candidates.filter(exists).values());
}

/** The cache is given it only once it is whole, so a request that is stopped midway leaves nothing behind. */
function build(view: GraphView, subject: LookupSubject, keep: (index: LookupIndex) => void): LookupIndex {
  const { kind, label, properties } = subject;
  const sets = view.catalog.labelSets(kind).filter(({ labels }) => label === null || labels.includes(label));
  const expected = sets.reduce((sum, { count }) => sum + count, 0);
  view.pages.budget.step(expected * properties.length);
  const index = new LookupIndex(subject, expected);
  const readers = properties.map((property) => view.propertyReader(kind, property));
  const values: Value[] = [];
  for (const id of idsOf(view.scanLabel(kind, label))) {
    for (let at = 0; at < readers.length; at++) values[at] = readers[at].get(id);
    index.add(values, id);
  }
  index.firstCommit = view.catalog.totals.commit;
  keep(index);
  return index;
}

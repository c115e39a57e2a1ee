import type { ElementKind } from "../../values/value.ts";
import { ABSENT } from "../graph.ts";
import type { GraphCatalog, IdPrefix, Totals } from "./catalog.ts";

/**
 * An `_id` that was not given is made from the element's number, as in `3f2a9c1d07be-n17`, and is not stored. Its
 * prefix is the incarnation that created the element, so it survives a restore or a recovery, and the elements that
 * are created afterwards get ids that the graph has never had.
 */

const PREFIX_LENGTH = 12;

export function generatedId(totals: Totals, kind: ElementKind, number: number): string {
  return idWith(prefixOf(totals[kind].earlierPrefixes, number) ?? totals.incarnation, kind, number);
}

/** The number that this `_id` would be generated for, or ABSENT. */
export function generatedNumber(totals: Totals, kind: ElementKind, externalId: string): number {
  const number = numberIn(externalId, kind);
  return number !== ABSENT && externalId === generatedId(totals, kind, number) ? number : ABSENT;
}

/** The prefixes of all the elements so far, as the next incarnation must keep them. */
export function prefixesSoFar(totals: Totals, kind: ElementKind): IdPrefix[] {
  const { earlierPrefixes = [], idLimit } = totals[kind];
  const hasOwn = idLimit > (earlierPrefixes.at(-1)?.[1] ?? 0);
  return hasOwn ? [...earlierPrefixes, [totals.incarnation, idLimit]] : [...earlierPrefixes];
}

/** Undefined for a number past the last of them. */
export function prefixOf(prefixes: readonly IdPrefix[] | undefined, number: number): string | undefined {
  return prefixes?.find(([, idLimit]) => number < idLimit)?.[0];
}

export function idWith(prefix: string, kind: ElementKind, number: number): string {
  return `${prefix}-${kind[0]}${number}`;
}

/** The number at the end of an `_id` that has the shape of a generated one, or ABSENT. */
export function numberIn(externalId: string, kind: ElementKind): number {
  if (externalId[PREFIX_LENGTH] !== "-" || externalId[PREFIX_LENGTH + 1] !== kind[0]) return ABSENT;
  const number = Number(externalId.slice(PREFIX_LENGTH + 2));
  return Number.isInteger(number) && number >= 0 ? number : ABSENT;
}

/** Makes a transaction's commit the first of a new incarnation, with the same elements under the same ids. */
export function renewIncarnation(catalog: GraphCatalog): void {
  const { totals } = catalog;
  for (const kind of ["node", "edge"] as const) totals[kind].earlierPrefixes = prefixesSoFar(totals, kind);
  // Format 1's `_id` tables are keyed by the first seven digits.
  const kept = totals.upgrade === null ? "" : totals.incarnation.slice(0, 7);
  totals.incarnation = kept + crypto.randomUUID().slice(kept.length - PREFIX_LENGTH);
  // A transaction that changes neither a page nor the schema commits nothing.
  catalog.editSchema();
}

/*
 * Scans a tree in the order of several of its properties. A tree puts NULL first, and a query may want it at either end.
 * With NULL last, the entries (1, NULL), (1, 5), (2, 3) must come as (1, 5), (1, NULL), (2, 3).
 *
 * Entries that tie on a property form a run. A short run is read whole and sorted. A long one is scanned as a range of
 * its own, in two parts, so that the first rows cost the same however long it is.
 */

import { orderValues } from "../../values/compare.ts";
import type { Value } from "../../values/value.ts";
import { entryId, type TreeEntry } from "../pages/tree-page.ts";
import { intersection, type Span, type TreeWalker } from "./tree-walker.ts";

const LONGEST_SORTED_RUN = 16;

/**
 * The ids of a span whose entries all start with `prefix`, in the order of the next property. Where that ties, there is
 * a flag in `nullsFirst` for each further property that is to decide.
 */
export function* idsInOrder(
  tree: TreeWalker,
  span: Span,
  prefix: readonly Value[],
  nullsFirst: readonly boolean[],
): Generator<number> {
  if (nullsFirst.every((first) => first !== tree.descending)) return yield* tree.ids(span);
  const column = prefix.length;
  const compare = tieBreaker(column + 1, nullsFirst, tree.descending);
  for (let rest = span; ; ) {
    const run: TreeEntry[] = [];
    for (const entry of tree.entries(rest)) {
      const endsRun = run.length > 0 && orderValues(entry[column], run[0][column]) !== 0;
      if (endsRun) yield* run.splice(0).sort(compare).map(entryId);
      if (run.push(entry) > LONGEST_SORTED_RUN) break;
    }
    if (run.length <= LONGEST_SORTED_RUN) return yield* run.sort(compare).map(entryId);
    const shared = [...prefix, run[0][column]];
    for (const part of tree.splitByNull(shared, nullsFirst[0])) {
      yield* idsInOrder(tree, intersection(span, part), shared, nullsFirst.slice(1));
    }
    rest = intersection(span, tree.after(shared));
  }
}

function tieBreaker(
  firstColumn: number,
  nullsFirst: readonly boolean[],
  descending: boolean,
): (a: TreeEntry, b: TreeEntry) => number {
  return (a, b) => {
    for (let key = 0; key < nullsFirst.length; key++) {
      const [left, right] = [a[firstColumn + key], b[firstColumn + key]];
      const order = orderValues(left, right);
      if (order === 0) continue;
      const isReversed = left === null || right === null ? !nullsFirst[key] : descending;
      return isReversed ? -order : order;
    }
    return 0;
  };
}

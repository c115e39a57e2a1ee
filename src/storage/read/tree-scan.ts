import type { Value } from "../../values/value.ts";
import type { IndexBound, IndexRange } from "../graph.ts";
import { TREES } from "../pages/spaces.ts";
import { comparePrefix, type TreeEntry } from "../pages/tree-page.ts";
import { firstReached } from "../search.ts";
import type { Pages } from "./pages.ts";

/** A test that fails for the entries before some point of the order, and holds for all after it. */
type Threshold = (entry: TreeEntry) => boolean;

const PAGE_STEPS = 10;
const ABOVE_NULL: IndexBound = { value: null, inclusive: false };

export function* entriesInRange(pages: Pages, root: number, width: number, range: IndexRange): Generator<TreeEntry> {
  const { equal, lower, upper, descending, nullsFirst } = range;
  const between = (from: IndexBound | undefined, to: IndexBound | undefined): Generator<TreeEntry> =>
    walk(
      pages,
      root,
      threshold(equal, from, from?.inclusive ?? true),
      threshold(equal, to, to?.inclusive === false),
      descending,
    );
  if (lower !== undefined || upper !== undefined) {
    yield* between(lower ?? ABOVE_NULL, upper);
  } else if (equal.length === width) {
    yield* between(undefined, undefined);
  } else {
    const missing = between(undefined, { value: null, inclusive: true });
    const present = between(ABOVE_NULL, undefined);
    for (const part of nullsFirst ? [missing, present] : [present, missing]) yield* part;
  }
}

export function entriesStartingWith(pages: Pages, root: number, prefix: readonly Value[]): Generator<TreeEntry> {
  return walk(pages, root, threshold(prefix, undefined, true), threshold(prefix, undefined, false), false);
}

function threshold(equal: readonly Value[], bound: IndexBound | undefined, holdsWhenEqual: boolean): Threshold {
  const prefix = bound === undefined ? equal : [...equal, bound.value];
  return (entry) => comparePrefix(entry, prefix) >= (holdsWhenEqual ? 0 : 1);
}

function* walk(
  pages: Pages,
  number: number,
  reached: Threshold,
  passed: Threshold,
  descending: boolean,
): Generator<TreeEntry> {
  const { entries, children } = pages.get(TREES, number);
  pages.budget.step(PAGE_STEPS);
  // A branch's first entry bounds nothing, and the child before the first entry in range may end in range.
  const skipped = children === null ? 0 : 1;
  const start = firstReached(skipped, entries.length, (at) => reached(entries[at])) - skipped;
  const end = firstReached(skipped, entries.length, (at) => passed(entries[at]));
  for (let count = 0; count < end - start; count++) {
    const at = descending ? end - 1 - count : start + count;
    if (children === null) yield entries[at];
    else yield* walk(pages, children[at], reached, passed, descending);
  }
}

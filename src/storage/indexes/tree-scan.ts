import type { Value } from "../../values/value.ts";
import type { IndexBound, IndexRange } from "../graph.ts";
import { TREES } from "../pages/spaces.ts";
import type { TreePage } from "../pages/tree-page.ts";
import type { Pages } from "../read/pages.ts";
import { firstReached } from "../search.ts";

/** A test that fails for the entries before some point of the order, and holds for all after it. */
type Threshold = (page: TreePage, position: number) => boolean;

const PAGE_STEPS = 10;
const ABOVE_NULL: IndexBound = { value: null, inclusive: false };

export function* idsInRange(pages: Pages, root: number, width: number, range: IndexRange): Generator<number> {
  const { equal, lower, upper, descending, nullsFirst } = range;
  const between = (from: IndexBound | undefined, to: IndexBound | undefined): Generator<number> =>
    walk(
      pages,
      root,
      threshold(pages, equal, from, from?.inclusive ?? true),
      threshold(pages, equal, to, to?.inclusive === false),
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

export function idsStartingWith(pages: Pages, root: number, prefix: readonly Value[]): Generator<number> {
  return walk(
    pages,
    root,
    threshold(pages, prefix, undefined, true),
    threshold(pages, prefix, undefined, false),
    false,
  );
}

function threshold(
  pages: Pages,
  equal: readonly Value[],
  bound: IndexBound | undefined,
  holdsWhenEqual: boolean,
): Threshold {
  const prefix = bound === undefined ? equal : [...equal, bound.value];
  return (page, position) => page.compare(position, prefix, pages) >= (holdsWhenEqual ? 0 : 1);
}

function* walk(
  pages: Pages,
  number: number,
  reached: Threshold,
  passed: Threshold,
  descending: boolean,
): Generator<number> {
  const page = pages.get(TREES, number);
  const { length, children } = page;
  pages.budget.step(PAGE_STEPS);
  // A branch's first entry bounds nothing, and the child before the first entry in range may end in range.
  const skipped = children === null ? 0 : 1;
  const start = firstReached(skipped, length, (at) => reached(page, at)) - skipped;
  const end = firstReached(skipped, length, (at) => passed(page, at));
  for (let count = 0; count < end - start; count++) {
    const at = descending ? end - 1 - count : start + count;
    if (children === null) yield page.idAt(at, pages);
    else yield* walk(pages, children[at], reached, passed, descending);
  }
}

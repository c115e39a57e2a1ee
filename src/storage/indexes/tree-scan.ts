import type { Value } from "../../values/value.ts";
import type { IndexBound, IndexRange } from "../graph.ts";
import type { Pages } from "../read/pages.ts";
import { idsInOrder } from "./tree-order.ts";
import { TreeWalker } from "./tree-walker.ts";

const ABOVE_NULL: IndexBound = { values: [null], inclusive: false };
const TO_THE_END: IndexBound = { values: [], inclusive: true };

export function* idsInRange(pages: Pages, root: number, width: number, range: IndexRange): Generator<number> {
  const { equal, lower, upper, descending, nullsFirst, laterNullsFirst = [] } = range;
  const tree = new TreeWalker(pages, root, descending);
  if (equal.length === width) {
    yield* tree.ids(tree.startingWith(equal));
  } else if (lower !== undefined || upper !== undefined) {
    const [from, to] = [lower ?? ABOVE_NULL, upper ?? TO_THE_END];
    const reached = tree.from([...equal, ...from.values], from.inclusive);
    const passed = tree.from([...equal, ...to.values], !to.inclusive);
    yield* idsInOrder(tree, { reached, passed }, equal, laterNullsFirst);
  } else {
    for (const part of tree.splitByNull(equal, nullsFirst)) yield* idsInOrder(tree, part, equal, laterNullsFirst);
  }
}

export function idsStartingWith(pages: Pages, root: number, prefix: readonly Value[]): Generator<number> {
  const tree = new TreeWalker(pages, root, false);
  return tree.ids(tree.startingWith(prefix));
}

import type { Value } from "../../values/value.ts";
import { TREES } from "../pages/spaces.ts";
import type { TreeEntry, TreePage } from "../pages/tree-page.ts";
import type { Pages } from "../read/pages.ts";
import { firstReached } from "../search.ts";

/** A test that fails for the entries before some point of the order, and holds for all after it. */
type Threshold = (page: TreePage, position: number) => boolean;

/** The entries that have reached the one threshold, and not the other. */
export interface Span {
  readonly reached: Threshold;
  readonly passed: Threshold;
}

const PAGE_STEPS = 10;
const ENTRY_STEPS = 2;

export function intersection(a: Span, b: Span): Span {
  return {
    reached: (page, position) => a.reached(page, position) && b.reached(page, position),
    passed: (page, position) => a.passed(page, position) || b.passed(page, position),
  };
}

/** Walks spans of one tree, in one direction. */
export class TreeWalker {
  readonly descending: boolean;
  readonly #pages: Pages;
  readonly #root: number;

  constructor(pages: Pages, root: number, descending: boolean) {
    this.descending = descending;
    this.#pages = pages;
    this.#root = root;
  }

  /** From the first entry that starts with `prefix` if `inclusive`, and otherwise from after the last. */
  from(prefix: readonly Value[], inclusive: boolean): Threshold {
    return (page, position) => page.compare(position, prefix, this.#pages) >= (inclusive ? 0 : 1);
  }

  startingWith(prefix: readonly Value[]): Span {
    return { reached: this.from(prefix, true), passed: this.from(prefix, false) };
  }

  /** What the walk meets after the entries that start with `prefix`. */
  after(prefix: readonly Value[]): Span {
    return this.descending
      ? { reached: () => true, passed: this.from(prefix, true) }
      : { reached: this.from(prefix, false), passed: () => false };
  }

  /** Of the entries that start with `prefix`: those whose next value is NULL, and the others. */
  splitByNull(prefix: readonly Value[], nullsFirst: boolean): Span[] {
    const missing = this.startingWith([...prefix, null]);
    const present = { reached: missing.passed, passed: this.from(prefix, false) };
    return nullsFirst ? [missing, present] : [present, missing];
  }

  ids(span: Span): Generator<number> {
    return this.#walk(this.#root, span, (page, position) => page.idAt(position, this.#pages));
  }

  entries(span: Span): Generator<TreeEntry> {
    return this.#walk(this.#root, span, (page, position) => {
      this.#pages.budget.step(ENTRY_STEPS);
      return page.entryAt(position, this.#pages);
    });
  }

  *#walk<Item>(number: number, span: Span, read: (page: TreePage, position: number) => Item): Generator<Item> {
    const page = this.#pages.get(TREES, number);
    const { length, children } = page;
    this.#pages.budget.step(PAGE_STEPS);
    // A branch's first entry bounds nothing, and the child before the first entry in range may end in range.
    const skipped = children === null ? 0 : 1;
    const start = firstReached(skipped, length, (at) => span.reached(page, at)) - skipped;
    const end = firstReached(skipped, length, (at) => span.passed(page, at));
    for (let count = 0; count < end - start; count++) {
      const at = this.descending ? end - 1 - count : start + count;
      if (children === null) yield read(page, at);
      else yield* this.#walk(children[at], span, read);
    }
  }
}

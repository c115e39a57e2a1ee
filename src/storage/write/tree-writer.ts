import { sizeOf } from "../../values/size.ts";
import { TREES } from "../pages/spaces.ts";
import { comparePrefix, type TreeEntry, TreePage } from "../pages/tree-page.ts";
import { firstReached } from "../search.ts";
import type { Draft } from "./draft.ts";

/** In estimated memory; the stored page is several times smaller. */
const LARGEST_PAGE = 32 * 1024;
const PAGE_STEPS = 15;

interface Child {
  readonly lowest: TreeEntry;
  readonly number: number;
}

/** Changes the B+ trees of declared indexes. A root keeps its page, and an emptied page leaves its parent. */
export class TreeWriter {
  readonly #draft: Draft;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  newPage(): number {
    return ++this.#draft.pages.catalog.totals.lastPages.tree;
  }

  insert(root: number, entry: TreeEntry): void {
    const sibling = this.#insert(root, entry);
    if (sibling === null) return;
    const { entries, children, size } = this.#read(root);
    const moved = this.newPage();
    this.#draft.put(TREES, moved, new TreePage(entries, children, size));
    this.#draft.put(TREES, root, new TreePage([entries[0], sibling.lowest], [moved, sibling.number]));
  }

  /** Gives whether the page is empty now. */
  remove(number: number, entry: TreeEntry): boolean {
    const { entries, children, size } = this.#read(number);
    const at = positionOf(entry, entries, children !== null) - 1;
    const goes =
      children === null ? at >= 0 && comparePrefix(entries[at], entry) === 0 : this.remove(children[at], entry);
    if (!goes) return false;
    const page = new TreePage(entries.toSpliced(at, 1), children?.toSpliced(at, 1) ?? null, size - sizeOf(entries[at]));
    this.#draft.put(TREES, number, page);
    return page.entries.length === 0;
  }

  destroy(number: number): void {
    for (const child of this.#draft.pages.peek(TREES, number).children ?? []) this.destroy(child);
    this.#draft.put(TREES, number, TreePage.decode(null));
    this.#draft.relieve();
  }

  /** Gives the page's new sibling, if it has split. */
  #insert(number: number, entry: TreeEntry): Child | null {
    const page = this.#read(number);
    const at = positionOf(entry, page.entries, page.children !== null);
    const added = page.children === null ? { lowest: entry, number } : this.#insert(page.children[at - 1], entry);
    if (added === null) return null;
    const entries = page.entries.toSpliced(at, 0, added.lowest);
    const children = page.children?.toSpliced(at, 0, added.number) ?? null;
    const size = page.size + sizeOf(added.lowest);
    if (size <= LARGEST_PAGE || entries.length < 4) {
      this.#draft.put(TREES, number, new TreePage(entries, children, size));
      return null;
    }
    const half = entries.length >> 1;
    const sibling = { lowest: entries[half], number: this.newPage() };
    this.#draft.put(TREES, number, new TreePage(entries.slice(0, half), children?.slice(0, half) ?? null));
    this.#draft.put(TREES, sibling.number, new TreePage(entries.slice(half), children?.slice(half) ?? null));
    return sibling;
  }

  #read(number: number): TreePage {
    this.#draft.pages.budget.step(PAGE_STEPS);
    return this.#draft.pages.get(TREES, number);
  }
}

/** The first position whose entry is above this one. */
function positionOf(entry: TreeEntry, entries: readonly TreeEntry[], isBranch: boolean): number {
  return firstReached(Number(isBranch), entries.length, (at) => comparePrefix(entries[at], entry) > 0);
}

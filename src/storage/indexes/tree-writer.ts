import { TREES } from "../pages/spaces.ts";
import { comparePrefix, entriesMemory, entryId, entryMemory, type TreeEntry, TreePage } from "../pages/tree-page.ts";
import { firstReached } from "../search.ts";
import type { Draft } from "../write/draft.ts";

/** In `entryMemory`; the stored page is several times smaller. A page is cut with room to spare. */
const LARGEST_PAGE = 48 * 1024;
const FILL = 0.75;
const PAGE_STEPS = 15;

export interface TreeChange {
  readonly entry: TreeEntry;
  readonly adds: boolean;
}

/** What a page is to hold, which may be too much or nothing. */
interface Content {
  readonly entries: readonly TreeEntry[];
  readonly children: readonly number[] | null;
  readonly memory: number;
}

interface Child {
  readonly lowest: TreeEntry;
  readonly number: number;
}

/**
 * Applies a sorted batch of changes to a B+ tree, in one descent. Each branch divides the batch among its children,
 * each leaf merges its part, and a page that has grown too large comes back to its parent as several. So one insertion
 * and a bulk load are the same algorithm. A root keeps its page, and an emptied page leaves its parent. Pages are not
 * merged.
 */
export class TreeWriter {
  readonly #draft: Draft;
  readonly #changes: readonly TreeChange[];
  readonly #onPossibleTwin: ((id: number) => void) | null;

  /** `onPossibleTwin` hears of each added element that may have the same values as another. */
  constructor(draft: Draft, changes: readonly TreeChange[], onPossibleTwin: ((id: number) => void) | null) {
    this.#draft = draft;
    this.#changes = changes;
    this.#onPossibleTwin = onPossibleTwin;
  }

  apply(root: number): void {
    let content = this.#merge(root, 0, this.#changes.length);
    if (content === null) return;
    while (isTooLarge(content)) content = branchOf(this.#store(this.#draft.allocate(TREES), content));
    this.#draft.put(TREES, root, TreePage.of(content.entries, content.children, content.memory));
  }

  /** Null if the page itself stays as it is. */
  #merge(number: number, from: number, to: number): Content | null {
    const { pages } = this.#draft;
    const page = pages.get(TREES, number);
    pages.budget.step(PAGE_STEPS);
    return page.children === null ? this.#mergeLeaf(page, from, to) : this.#mergeBranch(page, page.children, from, to);
  }

  #mergeLeaf(page: TreePage, from: number, to: number): Content {
    const old = this.#entriesOf(page);
    const entries: TreeEntry[] = [];
    const added: number[] = [];
    let memory = page.memory ?? entriesMemory(old);
    let next = 0;
    for (const { entry, adds } of this.#changes.slice(from, to)) {
      const position = firstReached(next, old.length, (at) => comparePrefix(old[at], entry) >= 0);
      while (next < position) entries.push(old[next++]);
      if (adds) {
        added.push(entries.push(entry) - 1);
        memory += entryMemory(entry);
      } else if (next < old.length && comparePrefix(old[next], entry) === 0) {
        memory -= entryMemory(old[next++]);
      }
    }
    while (next < old.length) entries.push(old[next++]);
    this.#draft.pages.budget.step(4 * (to - from) + (old.length >> 4));
    for (const at of added)
      if (this.#onPossibleTwin && mayHaveTwin(entries, at)) this.#onPossibleTwin(entryId(entries[at]));
    return { entries, children: null, memory };
  }

  #mergeBranch(page: TreePage, children: readonly number[], from: number, to: number): Content | null {
    const { pages } = this.#draft;
    const changes = this.#changes;
    const startsAbove = (child: number, change: number): boolean =>
      page.compare(child, changes[change].entry, pages) > 0;
    const replaced = new Map<number, Child[]>();
    for (let start = from, end = from; start < to; start = end) {
      const next = firstReached(1, page.length, (child) => startsAbove(child, start));
      end = next === page.length ? to : firstReached(start + 1, to, (change) => !startsAbove(next, change));
      const content = this.#merge(children[next - 1], start, end);
      const pieces = content && this.#store(children[next - 1], content);
      if (pieces !== null && pieces.length !== 1) replaced.set(next - 1, pieces);
      this.#draft.spillIfFull();
    }
    if (replaced.size === 0) return null;
    const childrenAt = (lowest: TreeEntry, at: number): Child[] =>
      replaced.get(at)?.map((piece, index) => (index === 0 ? { ...piece, lowest } : piece)) ?? [
        { lowest, number: children[at] },
      ];
    return branchOf(this.#entriesOf(page).flatMap(childrenAt));
  }

  /** Writes the content as none, one or several pages. The first has the given number. */
  #store(first: number, content: Content): Child[] {
    const { entries, children, memory } = content;
    if (entries.length === 0) {
      this.#draft.free(TREES, first);
      return [];
    }
    if (!isTooLarge(content)) {
      this.#draft.put(TREES, first, TreePage.of(entries, children, memory));
      return [{ lowest: entries[0], number: first }];
    }
    const share = memory / Math.ceil(memory / (LARGEST_PAGE * FILL));
    const pieces: Child[] = [];
    for (let start = 0, end = 0; start < entries.length; start = end) {
      let size = 0;
      while (end < entries.length && (size < share || end - start < 2)) size += entryMemory(entries[end++]);
      const number = start === 0 ? first : this.#draft.allocate(TREES);
      this.#draft.put(TREES, number, TreePage.of(entries.slice(start, end), children?.slice(start, end) ?? null, size));
      pieces.push({ lowest: entries[start], number });
    }
    return pieces;
  }

  #entriesOf(page: TreePage): readonly TreeEntry[] {
    // The page will be encoded again too.
    if (page.memory === null) this.#draft.pages.budget.step(3 * page.length);
    return page.entries();
  }
}

function isTooLarge({ entries, memory }: Content): boolean {
  return memory > LARGEST_PAGE && entries.length >= 4;
}

function branchOf(children: readonly Child[]): Content {
  const entries = children.map(({ lowest }) => lowest);
  return { entries, children: children.map(({ number }) => number), memory: entriesMemory(entries) };
}

/** At either end of a leaf, the twin could be in the next one. */
function mayHaveTwin(entries: readonly TreeEntry[], at: number): boolean {
  const entry = entries[at];
  if (entry.includes(null)) return false;
  const isTwin = (other: TreeEntry | undefined): boolean =>
    other === undefined || comparePrefix(other, entry, entry.length - 1) === 0;
  return isTwin(entries[at - 1]) || isTwin(entries[at + 1]);
}

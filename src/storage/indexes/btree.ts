import { unsupported } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import { sizeOf } from "../../values/size.ts";
import type { StoredIndex } from "../catalog/schema.ts";
import { detachedValue } from "../codec/sizes.ts";
import { hashValue, MultisetHash } from "../hash.ts";
import { pageKey, TREES } from "../pages/spaces.ts";
import { comparePrefix, entryMemory, type TreeEntry, TreePage } from "../pages/tree-page.ts";
import type { Pages } from "../read/pages.ts";
import type { Draft } from "../write/draft.ts";
import { ExternalSort } from "./external-sort.ts";
import type { IndexMethod, IndexUpdater } from "./method.ts";
import { type TreeChange, TreeWriter } from "./tree-writer.ts";

/** The sorted changes are applied a batch at a time, so that they are never all in memory. */
const BATCH_BYTES = 1024 * 1024;

/** An ordered index, for equality, ranges and sorting. */
export const BTREE: IndexMethod = {
  takesSeveral: { labels: false, properties: true },
  options([first]) {
    if (first !== undefined) throw unsupported("OPTIONS of an ordinary index", first.place);
    return undefined;
  },
  create(draft) {
    const root = draft.allocate(TREES);
    draft.put(TREES, root, TreePage.of([], null));
    return root;
  },
  updater: (draft, { root }) => new TreeUpdater(draft, root),
  pageKeys: (pages, { root }) => walk(pages, root).map(([number]) => pageKey(TREES, number)),
  problems,
};

/** Sorts a transaction's changes, so that each page of the tree is rewritten once. */
class TreeUpdater implements IndexUpdater {
  readonly #draft: Draft;
  readonly #root: number;
  /** Each entry is followed by 1 if it is added, or −1 if it is removed. */
  readonly #waiting: ExternalSort;

  constructor(draft: Draft, root: number) {
    this.#draft = draft;
    this.#root = root;
    this.#waiting = new ExternalSort(draft);
  }

  change(entry: TreeEntry, adds: boolean, memoryBytes: number): void {
    const { limits } = this.#draft.pages.budget;
    if (adds && sizeOf(entry) > limits.indexKeyBytes) throw limitExceeded("indexKeyBytes", limits);
    const signed = entry.map(detachedValue);
    signed.push(adds ? 1 : -1);
    this.#waiting.add(signed, memoryBytes);
  }

  settle(onPossibleTwin: ((id: number) => void) | null): void {
    if (this.#waiting.isEmpty) return;
    let batch: TreeChange[] = [];
    let bytes = 0;
    const apply = (): void => {
      if (batch.length > 0) new TreeWriter(this.#draft, batch, onPossibleTwin).apply(this.#root);
      this.#draft.spillIfFull();
      batch = [];
      bytes = 0;
    };
    for (const change of netChanges(this.#waiting.drain())) {
      batch.push(change);
      bytes += entryMemory(change.entry);
      if (bytes > BATCH_BYTES) apply();
    }
    apply();
  }
}

/** An entry that was both added and removed has not changed. */
function* netChanges(sorted: Iterable<TreeEntry>): Generator<TreeChange> {
  let entry: TreeEntry = [];
  let net = 0;
  for (const signed of sorted) {
    if (entry.length === 0 || comparePrefix(signed, entry) !== 0) {
      if (net !== 0) yield { entry, adds: net > 0 };
      entry = signed.slice(0, -1);
      net = 0;
    }
    net += signed[signed.length - 1] as number;
  }
  if (net !== 0) yield { entry, adds: net > 0 };
}

/** Each page of a tree, with the leaves in order. */
function* walk(pages: Pages, number: number): Generator<[number, TreePage]> {
  const page = pages.peek(TREES, number);
  yield [number, page];
  for (const child of page.children ?? []) yield* walk(pages, child);
}

function* problems(
  pages: Pages,
  { name, kind, root }: StoredIndex,
  expected: Iterable<TreeEntry>,
): Generator<string | null> {
  const covered = new MultisetHash();
  for (const entry of expected) {
    covered.add(...entry.map(hashValue));
    yield null;
  }
  const listed = new MultisetHash();
  let previous: TreeEntry | null = null;
  for (const [, page] of walk(pages, root)) {
    for (const entry of page.children === null ? page.entries() : []) {
      if (previous !== null && comparePrefix(previous, entry) >= 0) yield `The index ${name} is out of order`;
      listed.add(...entry.map(hashValue));
      previous = entry;
      yield null;
    }
  }
  if (!listed.equals(covered)) yield `The index ${name} disagrees with its ${kind}s`;
}

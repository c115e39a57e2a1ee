import type { Place } from "../../common/errors.ts";
import type { Value } from "../../values/value.ts";
import type { StoredIndex } from "../catalog/schema.ts";
import type { IndexDefinition, IndexOptions } from "../graph.ts";
import type { TreeEntry } from "../pages/tree-page.ts";
import type { Pages } from "../read/pages.ts";
import type { GraphView } from "../read/view.ts";
import type { Draft } from "../write/draft.ts";

/** One setting of OPTIONS, or of Neo4j's `indexConfig` in it. Its name is in lower case. */
export interface GivenOption {
  readonly name: string;
  readonly value: Value;
  readonly place?: Place;
}

/** One transaction's changes to one index. An entry is an element's indexed values, and then its id. */
export interface IndexUpdater {
  /** It may wait, as long as all that waits fits in about `memoryBytes`. */
  change(entry: TreeEntry, adds: boolean, memoryBytes: number): void;
  /**
   * Puts all that waits into pages. For a unique index, it reports each added element that may repeat another's values.
   */
  settle(onPossibleTwin: ((id: number) => void) | null): void;
}

/**
 * A kind of declared index. Its pages are ordinary pages, in spaces of its own, and so have snapshots, rollback,
 * checksums and reads at the edge.
 */
export interface IndexMethod {
  /** Whether one index may cover several labels, and several properties. */
  readonly takesSeveral: { readonly labels: boolean; readonly properties: boolean };
  /** Checks the settings, and gives them as they are stored. A restore gives it what it gave before. */
  options(given: readonly GivenOption[]): IndexOptions | undefined;
  /** Makes an empty index, and gives the number of its root page. */
  create(draft: Draft, index: IndexDefinition): number;
  /** `view` is the transaction that `draft` belongs to. */
  updater(draft: Draft, index: StoredIndex, view: GraphView): IndexUpdater;
  /** The key of each of its pages. A page comes only once it has been read. */
  pageKeys(pages: Pages, index: StoredIndex): Iterable<number>;
  /** For the integrity check. `entries` is what it should hold, in no order. Null marks a place to pause. */
  problems(pages: Pages, index: StoredIndex, entries: Iterable<TreeEntry>): Iterable<string | null>;
}

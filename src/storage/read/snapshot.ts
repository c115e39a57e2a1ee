import type { Budget } from "../../common/budget.ts";
import { Lru } from "../../common/lru.ts";
import type { LookupIndex } from "../cache/lookup-index.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import type { Pin } from "../durable/journal.ts";
import { ScratchBlocks } from "../durable/scratch.ts";
import type { Scratch } from "../graph.ts";
import type { Page } from "../pages/page.ts";
import type { SharedState } from "../shared-state.ts";
import { type PageSource, Pages } from "./pages.ts";
import { GraphView } from "./view.ts";

const OLD_PAGE_BYTES = 512 * 1024;

class SnapshotSource implements PageSource {
  readonly pages: Pages;
  readonly pin: Pin;
  readonly #state: SharedState;
  /** Decoded old images, which the shared cache must not hold. */
  #old: Lru<number, Page> | null = null;

  constructor(state: SharedState, catalog: GraphCatalog, budget: Budget) {
    this.pages = new Pages(catalog, state.cached, budget, this);
    this.pin = state.journal.pin(catalog.totals.commit);
    this.#state = state;
  }

  own(key: number): Page | undefined {
    if (!this.pin.replaced.has(key)) return undefined;
    this.#old ??= new Lru(OLD_PAGE_BYTES);
    let page = this.#old.get(key);
    if (page === undefined) {
      page = this.pages.load(key) as Page;
      this.#old.set(key, page, Math.min(page.bytes, OLD_PAGE_BYTES));
    }
    return page;
  }

  load(key: number): Uint8Array | null {
    this.#state.checkReadable();
    return this.#state.journal.read(key, this.pin, this.pages.counters);
  }

  loadMany(keys: readonly number[]): ReadonlyMap<number, Uint8Array> {
    const { journal, records } = this.#state;
    this.#state.checkReadable();
    const current = keys.filter((key) => !this.pin.replaced.has(key) && !journal.isOverwritten(key));
    return records.readMany(current, this.pages.counters);
  }
}

/** One commit, for as long as it is open, whatever is written meanwhile. */
export class Snapshot extends GraphView {
  readonly #state: SharedState;
  readonly #pin: Pin;
  #scratch: ScratchBlocks | undefined;

  constructor(state: SharedState, catalog: GraphCatalog, budget: Budget) {
    const source = new SnapshotSource(state, catalog, budget);
    super(source.pages);
    this.#state = state;
    this.#pin = source.pin;
  }

  override get scratch(): Scratch {
    this.#scratch ??= new ScratchBlocks(this.#state, this.pages.budget, this.counters);
    return this.#scratch;
  }

  protected keepLookup(index: LookupIndex): void {
    // Writes made since this commit, or under way, have not been added to it.
    if (this.#state.isWriting || this.#state.catalog !== this.catalog) index.lastCommit = index.firstCommit;
    this.#state.cached.lookups.add(index);
  }

  close(): void {
    this.#scratch?.close();
    this.#state.journal.unpin(this.#pin, this.counters);
  }
}

import type { Budget } from "../../common/budget.ts";
import { limitExceeded } from "../../common/limits.ts";
import { Tally } from "../../common/tally.ts";
import type { Account } from "../cache/cache.ts";
import { CATALOG_KEY, type GraphCatalog } from "../catalog/catalog.ts";
import type { PageWrite } from "../durable/journal.ts";
import type { EditablePage, Page } from "../pages/page.ts";
import { EDGE_IDS, NODE_IDS, NODES, pageKey, type Space, spaceOf } from "../pages/spaces.ts";
import { type PageSource, Pages } from "../read/pages.ts";
import type { SharedState } from "../shared-state.ts";

/** Every imported edge reads these at random, so they are the last to leave memory. */
const BUSY_SPACES: readonly Space[] = [NODES, NODE_IDS, EDGE_IDS];
const WRITE_STEPS = 200;
/** Pages are encoded a few at a time, so that their bytes are not all in memory beside them. */
const PAGES_PER_WRITE = 64;

/** Only an import keeps its pages across an await, and so beside those of other graphs. */
export const largeImports = new Tally();

/**
 * A transaction's private pages. When they outgrow its memory they are written early, behind the undo journal.
 * The shared cache hears of them only once they are committed.
 */
export class Draft implements PageSource, Account {
  readonly pages: Pages;
  readonly #state: SharedState;
  readonly #held = new Map<number, Page>();
  /** The held pages that differ from storage. */
  readonly #dirty = new Set<number>();
  readonly #written = new Set<number>();
  #bytes = 0;

  constructor(state: SharedState, catalog: GraphCatalog, budget: Budget) {
    this.pages = new Pages(catalog, state.cached, budget, this);
    this.#state = state;
  }

  get isEmpty(): boolean {
    return this.#dirty.size === 0 && this.#written.size === 0;
  }

  /** What the pages may take, and likewise each kind of change that waits to be merged into them. */
  get memoryBytes(): number {
    return this.#state.limits.transactionBytes / Math.max(1, largeImports.total);
  }

  charge(bytes: number): void {
    this.#bytes += bytes;
  }

  own(key: number): Page | undefined {
    const held = this.#held.get(key);
    if (held !== undefined || !this.#written.has(key)) return held;
    if (this.#isFull()) this.#dropClean();
    return this.#hold(this.pages.decode(key, this.load(key)));
  }

  load(key: number): Uint8Array | null {
    this.#state.checkAlive();
    return this.#state.journal.readUncommitted(key, this.pages.counters);
  }

  /** A page to change in place. It is valid until the next `relieve`. */
  edit<P extends EditablePage>(space: Space<P>, number: number): P {
    const key = pageKey(space, number);
    if (this.#dirty.has(key)) return this.#held.get(key) as P;
    const copy = this.pages.peek(space, number).copy() as P;
    this.put(space, number, copy);
    return copy;
  }

  put<P extends Page>(space: Space<P>, number: number, page: P): void {
    page.key = pageKey(space, number);
    this.#release(page.key);
    this.#hold(page);
    this.#dirty.add(page.key);
    this.#state.cached.tables[space.id].uncheck(number);
  }

  /** Call between operations, when no page from `edit` is in use. */
  relieve(): void {
    if (!this.#isFull()) return;
    const spare = [...this.#held.keys()].filter((key) => !BUSY_SPACES.includes(spaceOf(key)));
    this.#evict(spare);
    if (this.#bytes > this.memoryBytes * 0.75) this.#evict([...this.#held.keys()]);
  }

  /** `finish` and `alongside` run inside the one atomic write. */
  commit(finish: () => void, alongside: () => void): void {
    const { journal, records, cached, limits } = this.#state;
    const { catalog, counters } = this.pages;
    if (catalog.schema.text.length > limits.schemaBytes) throw limitExceeded("schemaBytes", limits);
    this.#state.checkAlive();
    const stored = new Map<number, Page>();
    journal.commit(() => {
      finish();
      this.#write([...this.#dirty], stored);
      records.write(CATALOG_KEY, catalog.encode(), counters);
      alongside();
    }, counters);
    for (const key of [...this.#held.keys()]) this.#release(key);
    for (const key of this.#written) cached.replace(key, stored.get(key) ?? null);
    this.#state.catalog = catalog;
    this.#state.logCommit([...this.#written]);
  }

  #isFull(): boolean {
    return this.#bytes > this.memoryBytes;
  }

  #evict(keys: readonly number[]): void {
    this.#write(keys.filter((key) => this.#dirty.has(key)));
    for (const key of keys) this.#release(key);
  }

  #dropClean(): void {
    for (const key of this.#held.keys()) {
      if (this.#bytes < this.memoryBytes * 0.9) return;
      if (!this.#dirty.has(key)) this.#release(key);
    }
  }

  #write(keys: readonly number[], stored?: Map<number, Page>): void {
    const { catalog, counters, budget } = this.pages;
    this.#state.checkAlive();
    for (let start = 0; start < keys.length; start += PAGES_PER_WRITE) {
      const writes = keys.slice(start, start + PAGES_PER_WRITE).map((key): PageWrite => {
        const page = this.#held.get(key) as Page;
        const bytes = page.encode();
        budget.step(WRITE_STEPS + ((bytes?.length ?? 0) >> 4));
        stored?.set(key, page.stored(bytes));
        return { key, bytes, first: !this.#written.has(key) };
      });
      this.#state.journal.write(writes, catalog.totals.commit, counters);
      for (const { key } of writes) this.#written.add(key);
    }
    if (stored !== undefined) for (const [key, page] of stored) page.key = key;
  }

  #hold(page: Page): Page {
    page.account = this;
    this.#bytes += page.bytes;
    this.#held.set(page.key, page);
    return page;
  }

  #release(key: number): void {
    const page = this.#held.get(key);
    if (page === undefined) return;
    page.account = null;
    this.#bytes -= page.bytes;
    this.#held.delete(key);
    this.#dirty.delete(key);
  }
}

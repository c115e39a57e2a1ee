import type { Budget } from "../../common/budget.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Account } from "../cache/cache.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import type { PageWrite } from "../durable/journal.ts";
import { numberOf } from "../keys.ts";
import { GroupPage } from "../pages/group-page.ts";
import { PackedPage, type Page } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { pageKey, spaceOf } from "../pages/spaces.ts";
import { type PageSource, Pages } from "../read/pages.ts";
import { writeRoot } from "../root.ts";
import type { SharedState } from "../shared-state.ts";
import { flushCells } from "./flush-cells.ts";
import { WriteMemory } from "./write-memory.ts";

const WRITE_STEPS = 300;
/** Pages are encoded a few at a time, so that their bytes are not all in memory beside them. */
const PAGES_PER_WRITE = 256;
/** A written page's entries in this draft, in the journal and, if it has tombstones, in the list of such groups. */
const WRITTEN_KEY_BYTES = 128;

/**
 * A transaction's private pages. When they outgrow its memory they are spilled: written early, behind the undo journal.
 * The shared cache hears of them only once they are committed.
 */
export class Draft implements PageSource, Account {
  readonly pages: Pages;
  readonly memory: WriteMemory;
  /** Of the pages that it holds. */
  bytes = 0;
  readonly #state: SharedState;
  readonly #base: GraphCatalog;
  readonly #held = new Map<number, Page>();
  /** The held pages that differ from storage. */
  readonly #dirty = new Set<number>();
  readonly #written = new Set<number>();
  #isFlushing = false;

  constructor(state: SharedState, base: GraphCatalog, budget: Budget) {
    this.pages = new Pages(base.next(), state.cached, budget, this);
    this.pages.adjacencyVersion = base.totals.commit;
    this.memory = new WriteMemory(budget, state.limits.transactionBytes);
    this.#state = state;
    this.#base = base;
  }

  get isEmpty(): boolean {
    return this.#dirty.size === 0 && this.#written.size === 0;
  }

  /** What the pages may take, and likewise each kind of change that waits to be merged into them. */
  get memoryBytes(): number {
    return this.memory.partBytes;
  }

  own(key: number): Page | undefined {
    const held = this.#held.get(key);
    if (held !== undefined || !this.#written.has(key)) return held;
    if (this.#isFull()) this.#dropClean();
    return this.#hold(this.pages.load(key) as Page);
  }

  load(key: number): Uint8Array | null {
    this.#state.checkAlive();
    return this.#state.records.read(key, this.pages.counters);
  }

  loadMany(keys: readonly number[]): ReadonlyMap<number, Uint8Array> {
    this.#state.checkAlive();
    const untouched = keys.filter((key) => !this.#held.has(key) && !this.#written.has(key));
    return this.#state.records.readMany(untouched, this.pages.counters);
  }

  /** A group's page to change in place. It is valid until the next `spillIfFull`. */
  edit(groups: Space<GroupPage>, number: number): GroupPage {
    const key = pageKey(groups, number);
    this.pages.edits++;
    if (this.#dirty.has(key)) return this.#held.get(key) as GroupPage;
    const copy = this.pages.peek(groups, number).copy();
    this.put(groups, number, copy);
    return copy;
  }

  allocate(space: Space): number {
    return this.pages.catalog.pageMap.allocate(space.id);
  }

  put(space: Space, number: number, page: Page): void {
    page.key = pageKey(space, number);
    this.#release(page.key);
    this.#hold(page);
    this.#dirty.add(page.key);
    this.pages.edits++;
    this.#state.cached.tables[space.id].uncheck(number);
  }

  /** For an allocated page that has been read, and that nothing points to any more. */
  free(space: Space, number: number): void {
    this.put(space, number, new PackedPage(null));
  }

  /** Moves a changed group's cells to its segments now, rather than when its page is written. */
  flush(groups: Space<GroupPage>, number: number): void {
    this.#flush([pageKey(groups, number)]);
  }

  /** Tells the ledger what the transaction holds now. */
  recount(): void {
    this.memory.update(this.bytes + this.#written.size * WRITTEN_KEY_BYTES);
  }

  /** Call between operations, when no page from `edit` is in use. */
  spillIfFull(): void {
    this.recount();
    if (!this.#isFull()) return;
    // A flush spills the segments that it makes, and is using the groups' pages meanwhile.
    const mayMoveGroups = !this.#isFlushing;
    if (mayMoveGroups) this.#flush([...this.#dirty]);
    // Every imported edge reads its nodes' groups, so those are the last to leave memory.
    this.#evict([...this.#held.values()].filter((page) => !(page instanceof GroupPage)).map(({ key }) => key));
    if (mayMoveGroups && this.bytes > this.memoryBytes * 0.75) this.#evict([...this.#held.keys()]);
  }

  /** `finish` and `alongside` run inside the one atomic write. */
  commit(finish: () => void, alongside: () => void): void {
    const state = this.#state;
    const { catalog, counters } = this.pages;
    // An upgrade adds a little to the schema, which must not leave a graph that was at the limit unable to write.
    const mostSchemaBytes = Math.max(state.limits.schemaBytes, state.catalog?.schema.text.length ?? 0);
    if (catalog.schema.text.length > mostSchemaBytes) throw limitExceeded("schemaBytes", state.limits);
    state.checkAlive();
    const stored = new Map<number, Page>();
    const write = (): void => {
      finish();
      this.#flush([...this.#dirty], { repacks: false });
      this.#write([...this.#dirty], stored);
      writeRoot(state, catalog, counters);
      alongside();
      state.isPublishing = true;
    };
    try {
      state.journal.commit(write, () => state.advance(catalog, [...this.#written]), counters);
      for (const key of [...this.#held.keys()]) this.#release(key);
      for (const key of this.#written) state.cached.replace(key, stored.get(key) ?? null);
    } finally {
      state.isPublishing = false;
    }
  }

  #isFull(): boolean {
    return this.bytes > this.memoryBytes;
  }

  #flush(keys: readonly number[], { repacks = true } = {}): void {
    this.#isFlushing = true;
    for (const key of keys) {
      const page = this.#held.get(key);
      if (!(page instanceof GroupPage) || page.changedElements === 0) continue;
      flushCells(this, page);
      // A string that stays inline may be a slice that keeps a large part of a request body alive.
      if (repacks) this.put(spaceOf(key), numberOf(key), GroupPage.decode(page.encode()));
    }
    this.#isFlushing = false;
    this.pages.edits++;
  }

  #evict(keys: readonly number[]): void {
    this.#write(keys.filter((key) => this.#dirty.has(key)));
    for (const key of keys) this.#release(key);
  }

  #dropClean(): void {
    for (const key of this.#held.keys()) {
      if (this.bytes < this.memoryBytes * 0.9) return;
      if (!this.#dirty.has(key)) this.#release(key);
    }
  }

  /** Puts the pages to cache, once this has committed, into `stored`. */
  #write(keys: readonly number[], stored?: Map<number, Page>): void {
    const { catalog, counters } = this.pages;
    this.#state.checkAlive();
    for (let start = 0; start < keys.length; start += PAGES_PER_WRITE) {
      const writes = keys
        .slice(start, start + PAGES_PER_WRITE)
        .map((key) => this.#encode(key, stored))
        .filter(({ bytes, replaces }) => bytes !== null || replaces !== "nothing");
      this.#state.journal.write(writes, catalog.totals.commit, counters);
      for (const { key } of writes) this.#written.add(key);
    }
  }

  #encode(key: number, stored: Map<number, Page> | undefined): PageWrite {
    const { catalog, budget } = this.pages;
    const page = this.#held.get(key) as Page;
    const bytes = page.encode();
    budget.step(WRITE_STEPS + ((bytes?.length ?? 0) >> 4));
    const { id, numbering } = spaceOf(key);
    const number = numberOf(key);
    if (numbering === "placed") catalog.pageMap.set(id, number, bytes !== null);
    if (bytes !== null) stored?.set(key, Object.assign(page.stored(bytes), { key }));
    if (this.#written.has(key)) return { key, bytes, replaces: "own" };
    const { pageMap } = this.#base;
    const existed = numbering === "placed" ? pageMap.has(id, number) : number <= pageMap.lastAllocated(id);
    return { key, bytes, replaces: existed ? "committed" : "nothing" };
  }

  #hold(page: Page): Page {
    page.account = this;
    this.bytes += page.bytes;
    this.#held.set(page.key, page);
    return page;
  }

  #release(key: number): void {
    const page = this.#held.get(key);
    if (page === undefined) return;
    page.account = null;
    this.bytes -= page.bytes;
    this.#held.delete(key);
    this.#dirty.delete(key);
  }
}

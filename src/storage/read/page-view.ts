import type { Budget } from "../../common/budget.ts";
import type { Home } from "../cache/cache.ts";
import type { CachedGraph, PageTable } from "../cache/page-table.ts";
import type { Counters } from "../durable/kv.ts";
import type { Page } from "../pages/page.ts";
import { decodePage, pageKey, type Space } from "../pages/spaces.ts";

/** Where a view's pages come from when the cache lacks them. */
export interface PageSource {
  /** Whether the view's version of the page is not the one that the graph's page tables share. */
  differs(key: number): boolean;
  read(key: number): Uint8Array | null;
}

/** A storage read and the objects of a page take some 15 µs, whatever its size. */
const LOAD_STEPS = 150;
const LARGEST_SERIAL = 2 ** 30 - 1;

let lastSerial = 0;

/**
 * The pages of one state of a graph. Readers, transactions and replicas all use this one class, so that `page` stays
 * monomorphic. A page that only this view sees is never marked as checked, and so always takes the slow path.
 */
export class PageView implements Home {
  readonly graph: CachedGraph;
  readonly budget: Budget;
  readonly counters: Counters;
  readonly #tables: readonly PageTable[];
  readonly #serial: number;
  readonly #source: PageSource;
  #own: Map<number, Page> | null = null;

  constructor(graph: CachedGraph, source: PageSource, budget: Budget, counters: Counters) {
    lastSerial = (lastSerial % LARGEST_SERIAL) + 1;
    this.graph = graph;
    this.budget = budget;
    this.counters = counters;
    this.#tables = graph.tables;
    this.#serial = lastSerial;
    this.#source = source;
  }

  /** The versions that only this view sees. The cache may evict any that it counts. */
  get own(): Map<number, Page> {
    this.#own ??= new Map();
    return this.#own;
  }

  page<P extends Page>(space: Space<P>, number: number): P {
    const table = this.#tables[space.id];
    return (table.checkedBy[number] === this.#serial ? table.pages[number] : this.#find(space, number)) as P;
  }

  /** Files a version that only this view sees, and that its source can read again. */
  keep(page: Page): void {
    this.own.set(page.key, page);
    this.graph.cache.admit(page, this, false);
  }

  evict(page: Page): void {
    this.own.delete(page.key);
  }

  /** Takes the view's own pages out of the cache, and gives them. */
  release(): Map<number, Page> | null {
    const own = this.#own;
    this.#own = null;
    if (own !== null) for (const page of own.values()) this.graph.cache.remove(page);
    return own;
  }

  #find(space: Space, number: number): Page {
    if (number < 0) return space.decode(null);
    const key = pageKey(space, number);
    if (this.#source.differs(key)) return this.#findOwn(space, key);
    const table = this.#tables[space.id];
    let page = table.find(number);
    if (page === null) {
      page = this.#load(space, key);
      table.set(number, page, this.#serial);
    } else {
      page.used = true;
      table.checkedBy[number] = this.#serial;
      this.counters.cacheHits++;
    }
    return page;
  }

  #findOwn(space: Space, key: number): Page {
    let page = this.own.get(key);
    if (page === undefined) {
      page = this.#load(space, key);
      this.keep(page);
    } else {
      page.used = true;
    }
    return page;
  }

  #load(space: Space, key: number): Page {
    const bytes = this.#source.read(key);
    this.budget.step(LOAD_STEPS + Math.ceil((bytes?.length ?? 0) * space.stepsPerByte));
    return decodePage(key, bytes);
  }
}

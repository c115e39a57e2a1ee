import type { Page } from "../pages/page.ts";
import { numberOf, SPACES, spaceOf } from "../pages/spaces.ts";
import type { Cache, Home } from "./cache.ts";
import { LookupIndexes } from "./lookup-indexes.ts";

const NOBODY = 0;

/** The cached pages of one space at the latest commit, by page number. */
export class PageTable implements Home {
  readonly pages: (Page | null)[] = [];
  /** The last view that checked that the page is right for it. That view needs no further check. */
  readonly checkedBy: number[] = [];
  readonly #evictedAt: number[] = [];
  readonly #cache: Cache;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  find(number: number): Page | null {
    return number < this.pages.length ? this.pages[number] : null;
  }

  set(number: number, page: Page, checkedBy = NOBODY): void {
    // Filled in order, so that the engine keeps the arrays dense.
    while (this.pages.length <= number) {
      this.pages.push(null);
      this.checkedBy.push(NOBODY);
      this.#evictedAt.push(Number.NEGATIVE_INFINITY);
    }
    const cache = this.#cache;
    const missedSoon = cache.evictedBytes - this.#evictedAt[number] < cache.capacity / 2;
    this.drop(number);
    this.pages[number] = page;
    this.checkedBy[number] = checkedBy;
    cache.admit(page, this, missedSoon);
  }

  drop(number: number): void {
    const page = this.find(number);
    if (page === null) return;
    this.#cache.remove(page);
    this.pages[number] = null;
    this.checkedBy[number] = NOBODY;
  }

  uncheck(number: number): void {
    if (number < this.checkedBy.length) this.checkedBy[number] = NOBODY;
  }

  evict(page: Page): void {
    const number = numberOf(page.key);
    this.drop(number);
    this.#evictedAt[number] = this.#cache.evictedBytes;
  }

  watch(page: Page): void {
    this.uncheck(numberOf(page.key));
  }
}

/** All that the cache holds of one incarnation of one graph. */
export class CachedGraph {
  readonly cache: Cache;
  readonly tables: readonly PageTable[];
  readonly lookups: LookupIndexes;

  constructor(cache: Cache) {
    this.cache = cache;
    this.tables = SPACES.map(() => new PageTable(cache));
    this.lookups = new LookupIndexes(cache);
  }

  has(key: number): boolean {
    return this.tables[spaceOf(key).id].find(numberOf(key)) !== null;
  }

  /** Null just drops the cached version. */
  replace(key: number, page: Page | null): void {
    const table = this.tables[spaceOf(key).id];
    if (page === null) table.drop(numberOf(key));
    else table.set(numberOf(key), page);
  }

  clear(): void {
    for (const table of this.tables) for (let number = 0; number < table.pages.length; number++) table.drop(number);
    this.lookups.dropWhere(() => true);
  }
}

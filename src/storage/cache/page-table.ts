import { mix } from "../hash.ts";
import { numberOf, SPACE_COUNT, spaceIdOf } from "../keys.ts";
import type { Page } from "../pages/page.ts";
import type { Cache, Home } from "./cache.ts";
import { LookupIndexes } from "./lookup-indexes.ts";

const NOBODY = 0;
const BLOCK_SHIFT = 6;
const BLOCK_MASK = (1 << BLOCK_SHIFT) - 1;

/**
 * Two cells for each page number: the token of the last view that checked that the page is right for it, and the page.
 * That view needs no further check. The last cell counts the pages.
 */
type Block = (number | Page | null)[];

const COUNT_CELL = 2 << BLOCK_SHIFT;
const EMPTY_BLOCK: Block = Array.from({ length: COUNT_CELL + 1 }, (_, cell) => (cell % 2 === 0 ? NOBODY : null));

let tablesMade = 0;

/** The cached pages of one space at the latest commit, by page number. Its memory follows the pages that it holds. */
export class PageTable implements Home {
  readonly #blocks: Block[] = [];
  readonly #cache: Cache;
  /** Keeps the evictions of different tables apart. */
  readonly #salt = mix(++tablesMade);

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** The page, if the view with this token has checked it. */
  checked(number: number, token: number): Page | null {
    const blocks = this.#blocks;
    if (number >>> BLOCK_SHIFT >= blocks.length) return null;
    const block = blocks[number >>> BLOCK_SHIFT];
    const cell = (number & BLOCK_MASK) << 1;
    return block[cell] === token ? (block[cell + 1] as Page) : null;
  }

  find(number: number): Page | null {
    return this.#blockOf(number)[((number & BLOCK_MASK) << 1) + 1] as Page | null;
  }

  /** Does nothing if the page is not there. */
  check(number: number, token: number): void {
    if (this.find(number) !== null) this.#blockOf(number)[(number & BLOCK_MASK) << 1] = token;
  }

  uncheck(number: number): void {
    this.check(number, NOBODY);
  }

  set(number: number, page: Page, token = NOBODY): void {
    this.drop(number);
    const blocks = this.#blocks;
    // Filled in order, so that the engine keeps the array dense.
    while (blocks.length <= number >> BLOCK_SHIFT) blocks.push(EMPTY_BLOCK);
    if (this.#blockOf(number) === EMPTY_BLOCK) blocks[number >> BLOCK_SHIFT] = EMPTY_BLOCK.slice();
    this.#fill(number, token, page);
    this.#cache.admit(page, this, this.#cache.noteArrival(this.#salt + number));
  }

  drop(number: number): void {
    const page = this.find(number);
    if (page === null) return;
    this.#cache.remove(page);
    this.#fill(number, NOBODY, null);
  }

  clear(): void {
    for (const block of this.#blocks.filter((candidate) => candidate !== EMPTY_BLOCK)) {
      for (const cell of block) if (typeof cell === "object" && cell !== null) this.drop(numberOf(cell.key));
    }
  }

  evict(page: Page): void {
    this.drop(numberOf(page.key));
    this.#cache.noteEviction(this.#salt + numberOf(page.key));
  }

  watch(page: Page): void {
    this.uncheck(numberOf(page.key));
  }

  #blockOf(number: number): Block {
    const blocks = this.#blocks;
    return number >>> BLOCK_SHIFT < blocks.length ? blocks[number >>> BLOCK_SHIFT] : EMPTY_BLOCK;
  }

  #fill(number: number, token: number, page: Page | null): void {
    const block = this.#blockOf(number);
    const cell = (number & BLOCK_MASK) << 1;
    block[cell] = token;
    block[cell + 1] = page;
    block[COUNT_CELL] = (block[COUNT_CELL] as number) + (page === null ? -1 : 1);
    if (block[COUNT_CELL] === 0) this.#blocks[number >> BLOCK_SHIFT] = EMPTY_BLOCK;
  }
}

/** All that the cache holds of one incarnation of one graph. */
export class CachedGraph {
  readonly cache: Cache;
  /** By the id of the space. */
  readonly tables: readonly PageTable[];
  readonly lookups: LookupIndexes;

  constructor(cache: Cache) {
    this.cache = cache;
    this.tables = Array.from({ length: SPACE_COUNT }, () => new PageTable(cache));
    this.lookups = new LookupIndexes(cache);
  }

  /** Null just drops the cached version. */
  replace(key: number, page: Page | null): void {
    const table = this.tables[spaceIdOf(key)];
    if (page === null) table.drop(numberOf(key));
    else table.set(numberOf(key), page);
  }

  clear(): void {
    for (const table of this.tables) table.clear();
    this.lookups.dropWhere(() => true);
  }
}

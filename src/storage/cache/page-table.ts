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

const CELL_BYTES = 8;
const BLOCK_BYTES = 64 + EMPTY_BLOCK.length * CELL_BYTES;
const TABLE_BYTES = 256;
/** Page numbers are never used again, so those of a graph that has long been written to can be very high. */
const MOST_DENSE_BLOCKS = 1 << 14;

let tablesMade = 0;

/** The cached pages of one space at the latest commit, by page number. Its memory follows the pages that it holds. */
export class PageTable implements Home {
  readonly #blocks: Block[] = [];
  /** The blocks past `MOST_DENSE_BLOCKS`. */
  #sparse: Map<number, Block> | null = null;
  #blockCount = 0;
  /** What the cache counts for the table itself. */
  #bytes = 0;
  readonly #cache: Cache;
  /** Keeps the evictions of different tables apart. */
  readonly #salt = mix(++tablesMade);

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** The page, if the view with this token has checked it. */
  checked(number: number, token: number): Page | null {
    const block = this.#blockOf(number);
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
    // Counted before it can be found, so that a termination here leaves nothing that the cache cannot evict.
    this.#cache.enter(page, this, this.#cache.noteArrival(this.#salt + number));
    if (this.#blockOf(number) === EMPTY_BLOCK) this.#setBlock(number >>> BLOCK_SHIFT, EMPTY_BLOCK.slice());
    this.#fill(number, token, page);
    this.#account();
    this.#cache.trim();
  }

  drop(number: number): void {
    const page = this.find(number);
    if (page !== null) this.#remove(number, page);
  }

  clear(): void {
    for (const block of [...this.#blocks, ...(this.#sparse?.values() ?? [])]) {
      if (block === EMPTY_BLOCK) continue;
      for (const cell of block) if (typeof cell === "object" && cell !== null) this.drop(numberOf(cell.key));
    }
  }

  evict(page: Page): void {
    this.#cache.noteEviction(this.#salt + numberOf(page.key), page);
    this.#remove(numberOf(page.key), page);
  }

  watch(page: Page): void {
    this.uncheck(numberOf(page.key));
  }

  #blockOf(number: number): Block {
    const index = number >>> BLOCK_SHIFT;
    return index < this.#blocks.length ? this.#blocks[index] : (this.#sparse?.get(index) ?? EMPTY_BLOCK);
  }

  /** Puts a block in the place of an empty one, or the other way round. */
  #setBlock(index: number, block: Block): void {
    const blocks = this.#blocks;
    if (index < MOST_DENSE_BLOCKS) {
      // Filled in order, so that the engine keeps the array dense.
      while (blocks.length <= index) blocks.push(EMPTY_BLOCK);
      blocks[index] = block;
    } else {
      this.#sparse ??= new Map();
      if (block === EMPTY_BLOCK) this.#sparse.delete(index);
      else this.#sparse.set(index, block);
    }
    this.#blockCount += block === EMPTY_BLOCK ? -1 : 1;
  }

  #fill(number: number, token: number, page: Page | null): void {
    const block = this.#blockOf(number);
    const cell = (number & BLOCK_MASK) << 1;
    block[cell] = token;
    block[cell + 1] = page;
    block[COUNT_CELL] = (block[COUNT_CELL] as number) + (page === null ? -1 : 1);
  }

  #remove(number: number, page: Page): void {
    if (this.find(number) === page) this.#fill(number, NOBODY, null);
    const block = this.#blockOf(number);
    if (block !== EMPTY_BLOCK && block[COUNT_CELL] === 0) this.#setBlock(number >>> BLOCK_SHIFT, EMPTY_BLOCK);
    this.#account();
    this.#cache.remove(page);
  }

  /** A page keeps its table alive after the graph's object has gone, so the table counts as long as it has one. */
  #account(): void {
    const count = this.#blockCount;
    if (count === 0) this.#blocks.length = 0;
    const bytes = count === 0 ? 0 : TABLE_BYTES + count * BLOCK_BYTES + this.#blocks.length * CELL_BYTES;
    this.#cache.tableBytes += bytes - this.#bytes;
    this.#bytes = bytes;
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

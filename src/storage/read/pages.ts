import type { Budget } from "../../common/budget.ts";
import type { Value } from "../../values/value.ts";
import type { CachedGraph, PageTable } from "../cache/page-table.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import type { Reading } from "../codec/vector.ts";
import { missingRecord } from "../damage.ts";
import { type Counters, newCounters } from "../durable/kv.ts";
import { numberOf } from "../keys.ts";
import type { DirectoryPage } from "../pages/directory-page.ts";
import type { Page } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { decodePage, pageKey, spaceOf } from "../pages/spaces.ts";

/** Finding a page in storage takes about 20 µs, before its bytes. */
const READ_STEPS = 200;

/**
 * A page is unpacked once it has been read this many times over. That takes memory, so a crowded cache waits longer.
 */
const READS_BEFORE_UNPACKING = { roomy: 0.25, crowded: 16 };

/** One batch of pages must not push its own first pages out of the cache. */
const CACHE_BYTES_PER_BATCHED_PAGE = 160 * 1024;

/** A transaction's added or removed edges, until they are merged into the adjacency pages. */
export interface WaitingEdges {
  /** Each merges them all, if one is among the edges that are about to be read. */
  settleAt(directories: Space<DirectoryPage>, node: number): void;
  settleBetween(directories: Space<DirectoryPage>, node: number, neighbour: number): void;
}

/** What tells one kind of view from another: where its pages come from. */
export interface PageSource {
  /** The page, if this view sees another version of it than the latest committed one. */
  own(key: number): Page | undefined;
  /** The bytes that this view sees. Undefined if they are not to be had now, and the page should read as empty. */
  load(key: number): Uint8Array | null | undefined;
  /** The latest committed bytes of those pages that this view shares, and that one call can bring. */
  loadMany?(keys: readonly number[]): ReadonlyMap<number, Uint8Array>;
}

/** A reader that knows which pages it will want next. It is asked only when a page has to come from storage. */
export interface ReadAhead {
  pagesWith(number: number): readonly number[];
}

/** A reader that keeps a page between two reads, to save finding it again. */
export interface PageKeeper {
  dropPage(): void;
}

/** Keepers are told to drop their pages after this many have been loaded, which may have evicted those. */
const LOADS_PER_DROP = 64;

let lastToken = 0;

function newToken(): number {
  lastToken = (lastToken % (2 ** 30 - 1)) + 1;
  return lastToken;
}

/** One view's way to its pages. The common case is two array loads. */
export class Pages implements Reading {
  readonly counters: Counters = newCounters();
  readonly catalog: GraphCatalog;
  readonly cached: CachedGraph;
  readonly budget: Budget;
  /** Set while edges are waiting to be merged into the adjacency pages. */
  waitingEdges: WaitingEdges | null = null;
  /** Marks the cached pages that this view has found to be right for it. */
  token = newToken();
  /** Views with the same number see the same adjacency. It is a commit's, until a transaction changes some edges. */
  adjacencyVersion: number;
  /** Grows whenever this view changes a page. A reader may keep a page for as long as this stays the same. */
  edits = 0;
  /** Looked in before a segment is read. */
  preloaded: { get(page: number, slot: number): Value | undefined } | null = null;
  readonly #tables: readonly PageTable[];
  readonly #source: PageSource;
  readonly #keepers: PageKeeper[] = [];
  #loads = 0;

  constructor(catalog: GraphCatalog, cached: CachedGraph, budget: Budget, source: PageSource) {
    this.catalog = catalog;
    this.cached = cached;
    this.budget = budget;
    this.#tables = cached.tables;
    this.#source = source;
    this.adjacencyVersion = catalog.totals.commit;
  }

  /** How many pages `prefetch` takes at once. */
  get batchSize(): number {
    return Math.floor(this.cached.cache.capacity / CACHE_BYTES_PER_BATCHED_PAGE);
  }

  get<P extends Page>(space: Space<P>, number: number, readAhead?: ReadAhead): P {
    return (this.#tables[space.id].checked(number, this.token) ?? this.#fetch(space, number, readAhead)) as P;
  }

  /** For a page that is about to be replaced, and so is not worth caching. */
  peek<P extends Page>(space: Space<P>, number: number): P {
    return (this.inMemory(space, number) ?? this.load(pageKey(space, number))) as P;
  }

  /** The page, unless it would have to come from storage. */
  inMemory<P extends Page>(space: Space<P>, number: number): P | undefined {
    const own = this.#source.own(pageKey(space, number));
    if (own !== undefined) return own as P;
    const table = this.#tables[space.id];
    const cached = table.find(number);
    if (cached === null) return undefined;
    this.counters.cacheHits++;
    cached.used = true;
    table.check(number, this.token);
    return cached as P;
  }

  /** Brings the pages that are not cached into the cache, with one call to storage. */
  prefetch(space: Space, numbers: readonly number[]): void {
    const table = this.#tables[space.id];
    const wanted = numbers.filter((number) => table.find(number) === null && this.#mayExist(space, number));
    if (wanted.length < 2) return;
    const keys = [...new Set(wanted)].slice(0, this.batchSize).map((number) => pageKey(space, number));
    for (const [key, bytes] of this.#source.loadMany?.(keys) ?? []) {
      table.set(numberOf(key), this.#decode(key, bytes), this.token);
    }
  }

  /** Reads a page from the source, past the cache. Undefined if the source cannot give it now. */
  load(key: number): Page | undefined {
    const space = spaceOf(key);
    if (!this.#mayExist(space, numberOf(key))) return decodePage(key, null);
    const bytes = this.#source.load(key);
    if (bytes === null && space.numbering !== "unrecorded") throw missingRecord(this.catalog.totals.name, key);
    return bytes === undefined ? undefined : this.#decode(key, bytes);
  }

  addKeeper(keeper: PageKeeper): void {
    this.#keepers.push(keeper);
  }

  /** A page that the cache has evicted is no longer counted, and must not be kept for long. Call before any wait. */
  dropKeptPages(): void {
    for (const keeper of this.#keepers.splice(0)) keeper.dropPage();
  }

  /** Makes this view check all unpacked adjacency again. */
  noteChangedEdges(): void {
    this.token = newToken();
    this.adjacencyVersion = -this.token;
  }

  shouldUnpack(read: number, whole: number): boolean {
    return (
      read >= whole * (this.cached.cache.isCrowded ? READS_BEFORE_UNPACKING.crowded : READS_BEFORE_UNPACKING.roomy)
    );
  }

  #mayExist(space: Space, number: number): boolean {
    return space.numbering !== "placed" || this.catalog.pageMap.has(space.id, number);
  }

  #decode(key: number, bytes: Uint8Array | null): Page {
    if (++this.#loads % LOADS_PER_DROP === 0) this.dropKeptPages();
    this.budget.step(READ_STEPS + Math.ceil((bytes?.length ?? 0) * spaceOf(key).stepsPerByte));
    return decodePage(key, bytes);
  }

  #fetch(space: Space, number: number, readAhead: ReadAhead | undefined): Page {
    const found = this.inMemory(space, number);
    if (found !== undefined) return found;
    const table = this.#tables[space.id];
    if (readAhead !== undefined) this.prefetch(space, readAhead.pagesWith(number));
    const prefetched = table.find(number);
    if (prefetched !== null) return prefetched;
    const key = pageKey(space, number);
    const page = this.load(key);
    if (page === undefined) return this.#source.own(key) as Page;
    table.set(number, page, this.token);
    return page;
  }
}

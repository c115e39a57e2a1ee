import type { Budget } from "../../common/budget.ts";
import type { CachedGraph, PageTable } from "../cache/page-table.ts";
import type { GraphCatalog } from "../catalog/catalog.ts";
import { type Counters, newCounters } from "../durable/kv.ts";
import type { Page } from "../pages/page.ts";
import { decodePage, pageKey, type Space, spaceOf } from "../pages/spaces.ts";

/** A read of storage takes about 7 µs before its bytes. */
const READ_STEPS = 100;

/** What tells one kind of view from another: where its pages come from. */
export interface PageSource {
  /** The page, if this view sees another version of it than the latest committed one. */
  own(key: number): Page | undefined;
  /** The latest committed bytes. Undefined if they are not to be had now, and the page should read as empty. */
  load(key: number): Uint8Array | null | undefined;
}

let lastToken = 0;

/** One view's way to its pages. The common case is two array loads. */
export class Pages {
  readonly counters: Counters = newCounters();
  readonly catalog: GraphCatalog;
  readonly cached: CachedGraph;
  readonly budget: Budget;
  /** Set while edges are waiting to be merged into the adjacency pages. */
  settleEdges: (() => void) | null = null;
  readonly #tables: readonly PageTable[];
  readonly #source: PageSource;
  readonly #token: number;

  constructor(catalog: GraphCatalog, cached: CachedGraph, budget: Budget, source: PageSource) {
    this.catalog = catalog;
    this.cached = cached;
    this.budget = budget;
    this.#tables = cached.tables;
    this.#source = source;
    lastToken = (lastToken % 2 ** 30) + 1;
    this.#token = lastToken;
  }

  get<P extends Page>(space: Space<P>, number: number): P {
    const { checkedBy, pages } = this.#tables[space.id];
    const isChecked = number < checkedBy.length && checkedBy[number] === this.#token;
    return (isChecked ? pages[number] : this.#find(space, number, true)) as P;
  }

  /** For a page that is about to be replaced, and so is not worth caching. */
  peek<P extends Page>(space: Space<P>, number: number): P {
    return this.#find(space, number, false) as P;
  }

  decode(key: number, bytes: Uint8Array | null): Page {
    this.budget.step(READ_STEPS + Math.ceil((bytes?.length ?? 0) * spaceOf(key).stepsPerByte));
    return decodePage(key, bytes);
  }

  #find(space: Space, number: number, keep: boolean): Page {
    const key = pageKey(space, number);
    const own = this.#source.own(key);
    if (own !== undefined) return own;
    const table = this.#tables[space.id];
    const cached = table.find(number);
    if (cached !== null) {
      this.counters.cacheHits++;
      cached.used = true;
      table.checkedBy[number] = this.#token;
      return cached;
    }
    const bytes = this.#source.load(key);
    if (bytes === undefined) return this.#source.own(key) as Page;
    const page = this.decode(key, bytes);
    if (keep) table.set(number, page, this.#token);
    return page;
  }
}

import { CacheEntry } from "../cache/cache.ts";

/** A page's own object, with its typed arrays' objects and its slots in a page table. */
const PAGE_OVERHEAD = 768;

/** The decoded form of one stored value. A page that a cache shares is never changed. */
export abstract class Page extends CacheEntry {
  /** Set by whoever files the page. */
  key = 0;

  constructor(bytes: number) {
    super(PAGE_OVERHEAD + bytes);
  }

  /** Null if the page holds nothing, and so needs no key. */
  abstract encode(): Uint8Array | null;

  /** The page to cache once `encode` has given these bytes. */
  stored(_bytes: Uint8Array | null): Page {
    return this;
  }
}

/** A page that a transaction changes in place, in a copy of its own. The others are rebuilt whole. */
export interface EditablePage extends Page {
  copy(): EditablePage;
}

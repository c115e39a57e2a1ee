import { CacheEntry } from "../cache/cache.ts";

/** A page's own objects, with those of its typed arrays. */
const PAGE_OVERHEAD = 768;

/** Elements, and the adjacency of nodes, are filed in groups of 4,096 ids. An id's place in its group is its slot. */
export const GROUP_SHIFT = 12;
export const GROUP_SLOTS = 1 << GROUP_SHIFT;
export const SLOT_MASK = GROUP_SLOTS - 1;

let pagesMade = 0;

/** One stored record, ready to be read. What a page in the shared cache holds never changes. */
export abstract class Page extends CacheEntry {
  /** Set by whoever files the page. */
  key = 0;
  /** Tells this page from every other, without keeping it alive. */
  readonly serial = ++pagesMade;

  constructor(bytes: number) {
    super(PAGE_OVERHEAD + bytes);
  }

  /** Null if the page holds nothing, and so needs no key. */
  abstract encode(): Uint8Array | null;

  /** The page to cache once `encode` has given these bytes. */
  stored(_bytes: Uint8Array): Page {
    return this;
  }
}

/** A page that is read straight from its stored bytes, and replaced whole. */
export class PackedPage extends Page {
  readonly packed: Uint8Array | null;

  constructor(packed: Uint8Array | null) {
    super(packed?.length ?? 0);
    this.packed = packed;
  }

  encode(): Uint8Array | null {
    return this.packed;
  }
}

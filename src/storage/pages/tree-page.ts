import { orderValues } from "../../values/compare.ts";
import { sizeOf } from "../../values/size.ts";
import type { Value } from "../../values/value.ts";
import { pack, unpackCopying } from "./msgpack.ts";
import { Page } from "./page.ts";
import { type Packed, packValue, unpackValue } from "./value-codec.ts";

/** The indexed values of an element, and then its id. */
export type TreeEntry = readonly Value[];

export function entryId(entry: TreeEntry): number {
  return entry[entry.length - 1] as number;
}

/** Orders an entry against the leading values that `prefix` gives. */
export function comparePrefix(entry: TreeEntry, prefix: readonly Value[]): number {
  for (let at = 0; at < prefix.length; at++) {
    const order = orderValues(entry[at], prefix[at]);
    if (order !== 0) return order;
  }
  return 0;
}

export function entriesSize(entries: readonly TreeEntry[]): number {
  let size = 0;
  for (const entry of entries) size += sizeOf(entry);
  return size;
}

/**
 * A node of a declared index's B+ tree. In a branch, each entry is the lowest that its child may hold, except that the
 * first child takes everything below the second.
 */
export class TreePage extends Page {
  readonly entries: readonly TreeEntry[];
  /** Null in a leaf. */
  readonly children: readonly number[] | null;
  /** The estimated memory of the entries, which also decides when the page splits. */
  readonly size: number;

  constructor(entries: readonly TreeEntry[], children: readonly number[] | null, size = entriesSize(entries)) {
    super(size);
    this.entries = entries;
    this.children = entries.length === 0 ? null : children;
    this.size = size;
  }

  static decode(bytes: Uint8Array | null): TreePage {
    if (bytes === null) return new TreePage([], null);
    const [entries, children] = unpackCopying<[Packed[][], number[] | null]>(bytes);
    const decodeEntry = (entry: Packed[]): TreeEntry => entry.map(unpackValue);
    return new TreePage(entries.map(decodeEntry), children);
  }

  encode(): Uint8Array | null {
    return this.entries.length === 0 ? null : pack([this.entries.map((entry) => entry.map(packValue)), this.children]);
  }

  /** Decoded afresh, since a written string may be a slice that keeps a whole request body alive. */
  override stored(bytes: Uint8Array | null): TreePage {
    const holdsText = this.entries.some((entry) => entry.some((value) => typeof value !== "number"));
    return holdsText ? TreePage.decode(bytes) : this;
  }
}

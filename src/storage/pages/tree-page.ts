import { orderValues } from "../../values/compare.ts";
import type { Value } from "../../values/value.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import { memoryOf } from "../codec/sizes.ts";
import { openVector, type PackedVector, packVector, type Reading, type Vector } from "../codec/vector.ts";
import { Page } from "./page.ts";

/** The indexed values of an element, and then its id. */
export type TreeEntry = readonly Value[];

const ENTRY_BYTES = 48;

export function entryId(entry: TreeEntry): number {
  return entry[entry.length - 1] as number;
}

/** Orders an entry against the first `width` values of `prefix`. */
export function comparePrefix(entry: TreeEntry, prefix: readonly Value[], width = prefix.length): number {
  for (let at = 0; at < width; at++) {
    const order = orderValues(entry[at], prefix[at]);
    if (order !== 0) return order;
  }
  return 0;
}

export function entryMemory(entry: TreeEntry): number {
  let bytes = ENTRY_BYTES;
  for (const value of entry) bytes += memoryOf(value);
  return bytes;
}

export function entriesMemory(entries: readonly TreeEntry[]): number {
  let bytes = 0;
  for (const entry of entries) bytes += entryMemory(entry);
  return bytes;
}

/** Entries are stored a column at a time. */
type StoredTree = [length: number, columns: PackedVector[], children: readonly number[] | null];

/**
 * A node of a B+ tree. In a branch, each entry is the lowest that its child may hold, except that the first child takes
 * everything below the second. A stored node is searched in its packed columns; one that a transaction has made holds
 * plain entries.
 */
export class TreePage extends Page {
  readonly length: number;
  /** Null in a leaf. */
  readonly children: readonly number[] | null;
  /** The `entriesMemory` of a node that holds plain entries. */
  readonly memory: number | null;
  readonly #entries: readonly TreeEntry[] | null;
  #columns: readonly Vector[] = [];

  private constructor(
    length: number,
    entries: readonly TreeEntry[] | null,
    children: readonly number[] | null,
    bytes: number,
  ) {
    super(bytes + 8 * (children?.length ?? 0));
    this.length = length;
    this.children = length === 0 ? null : children;
    this.memory = entries === null ? null : bytes;
    this.#entries = entries;
  }

  static of(
    entries: readonly TreeEntry[],
    children: readonly number[] | null,
    memory = entriesMemory(entries),
  ): TreePage {
    return new TreePage(entries.length, entries, children, memory);
  }

  static decode(bytes: Uint8Array | null): TreePage {
    if (bytes === null) return TreePage.of([], null);
    const [length, columns, children] = unpack<StoredTree>(bytes);
    const page = new TreePage(length, null, children, bytes.length);
    page.#columns = columns.map((column) => openVector(column, page));
    return page;
  }

  /** As `comparePrefix`, for the entry at a position. */
  compare(position: number, prefix: readonly Value[], reading: Reading): number {
    if (this.#entries !== null) return comparePrefix(this.#entries[position], prefix);
    for (let at = 0; at < prefix.length; at++) {
      const order = orderValues(this.#columns[at].at(position, reading), prefix[at]);
      if (order !== 0) return order;
    }
    return 0;
  }

  idAt(position: number, reading: Reading): number {
    if (this.#entries !== null) return entryId(this.#entries[position]);
    return this.#columns[this.#columns.length - 1].at(position, reading) as number;
  }

  entryAt(position: number, reading: Reading): TreeEntry {
    return this.#entries?.[position] ?? this.#columns.map((column) => column.at(position, reading));
  }

  entries(): readonly TreeEntry[] {
    if (this.#entries !== null) return this.#entries;
    const columns = this.#columns.map((column) => column.all());
    return Array.from({ length: this.length }, (_, position) => columns.map((values) => values[position]));
  }

  /** Never null: the root of an empty tree is stored too. */
  encode(): Uint8Array {
    const entries = this.entries();
    const columns = (entries[0] ?? []).map((_, at) => packVector(entries.map((entry) => entry[at])));
    const stored: StoredTree = [this.length, columns, this.children];
    return pack(stored);
  }

  /** Packed, which is smaller, and lets go of any string that is a slice of a request body. */
  override stored(bytes: Uint8Array): TreePage {
    return TreePage.decode(bytes);
  }
}

import { type IdBatch, NULL, type NumberBatch } from "../../values/number-batch.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import type { PropertyReader } from "../graph.ts";
import type { Column, Segment } from "../pages/column.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { groupsOf, SEGMENTS } from "../pages/spaces.ts";
import { lowerBound } from "../search.ts";
import { findValue } from "./cells.ts";
import type { PageKeeper, Pages } from "./pages.ts";

/** Reads count as a scan once this many have each been a short way past the one before. */
const SCAN_READS = 64;
const LONGEST_STRIDE = 32;
/** What a decoded value takes beyond its stored size. */
const DECODED_BYTES = 24;
/** A scan keeps what it decodes only if the whole column would fit in this part of the cache. */
const SHARE_FOR_A_COLUMN = 0.5;

const NO_GROUP = -1;

/** Reads one property: an element at a time, or the numbers of a batch. */
export class ColumnReader implements PropertyReader, PageKeeper {
  readonly #pages: Pages;
  readonly #kind: ElementKind;
  readonly #name: string;
  readonly #groups: Space<GroupPage>;
  /** The column in the group that was read last, and the view's `edits` at the time. */
  #column: Column | null = null;
  #group = NO_GROUP;
  #edits = 0;
  #number: number | undefined;
  #lastMiss = 0;
  #missesInOrder = 0;
  /** In a scan of a large column: the segment that it has reached, and how to read that quickly. */
  #segment: Segment | null = null;
  #segmentsAtTheTime: readonly Segment[] | undefined;
  /** What the budget carries for the largest segment so far, packed and decoded. */
  #segmentBytes = 0;
  #readSegment: (slot: number) => Value = () => null;

  constructor(pages: Pages, kind: ElementKind, name: string) {
    this.#pages = pages;
    this.#kind = kind;
    this.#name = name;
    this.#groups = groupsOf(kind);
  }

  get(id: number): Value {
    const column = this.#columnAt(id);
    if (column === null) return null;
    const slot = id & SLOT_MASK;
    const known = slot < column.memo.length ? column.memo[slot] : undefined;
    return known === undefined ? this.#find(column, id) : known;
  }

  readNumbers({ ids, size }: IdBatch, into: NumberBatch): void {
    const pages = this.#pages;
    const column = this.#columnAt(ids[0]);
    const base = ids[0] & ~SLOT_MASK;
    into.tags.fill(NULL, 0, size);
    if (column === null) return;
    for (const { page, first, last } of column.segments) {
      const start = lowerBound(ids, 0, size, base + first);
      const end = lowerBound(ids, start, size, base + last + 1);
      if (start < end) pages.get(SEGMENTS, page).readNumbers(ids, start, end, into);
    }
    const { slots, values } = column.inlineCells();
    pages.budget.step(slots.length >> 2);
    for (let cell = 0, row = 0; cell < slots.length && row < size; ) {
      const slot = ids[row] - base;
      if (slot > slots[cell]) cell++;
      else if (slot < slots[cell]) row++;
      else into.set(row++, values[cell]);
    }
  }

  dropPage(): void {
    this.#column = null;
    this.#group = NO_GROUP;
  }

  #columnAt(id: number): Column | null {
    const group = id >> GROUP_SHIFT;
    if (group !== this.#group || this.#pages.edits !== this.#edits) this.#enter(group);
    return this.#column;
  }

  #enter(group: number): void {
    const pages = this.#pages;
    // A write in the same statement may be the first to use the name.
    this.#number ??= pages.catalog.schema.names(this.#kind).columnOf(this.#name);
    const column = this.#number === undefined ? null : pages.get(this.#groups, group).column(this.#number);
    if (column?.segments !== this.#segmentsAtTheTime) this.#segment = null;
    if (this.#group === NO_GROUP) pages.addKeeper(this);
    this.#column = column;
    this.#group = group;
    this.#edits = pages.edits;
  }

  #find(column: Column, id: number): Value {
    const slot = id & SLOT_MASK;
    const stride = id - this.#lastMiss;
    this.#lastMiss = id;
    this.#missesInOrder = stride >= 0 && stride <= LONGEST_STRIDE ? this.#missesInOrder + 1 : 0;
    const segment = this.#segment;
    const isOpen = segment !== null && slot >= segment.first && slot <= segment.last;
    if (!isOpen && !this.#openSegment(column, slot)) return findValue(this.#pages, column, slot);
    const inline = column.inline(slot);
    return inline === undefined ? this.#readSegment(slot) : inline;
  }

  /** False unless this is a scan of a column that is too large to keep decoded. */
  #openSegment(column: Column, slot: number): boolean {
    const pages = this.#pages;
    const segment = this.#missesInOrder < SCAN_READS ? null : column.segmentAt(slot);
    if (segment === null) return false;
    const columnBytes = pages.catalog.totals[this.#kind].idLimit * (segment.size / segment.count + DECODED_BYTES);
    if (columnBytes <= pages.budget.limits.cacheBytes * SHARE_FOR_A_COLUMN) return false;
    this.#readSegment = pages.get(SEGMENTS, segment.page).forScan(pages);
    this.#segment = segment;
    const bytes = Math.max(this.#segmentBytes, 2 * segment.size + segment.count * DECODED_BYTES);
    pages.budget.carry(bytes - this.#segmentBytes);
    this.#segmentBytes = bytes;
    this.#segmentsAtTheTime = column.segments;
    return true;
  }
}

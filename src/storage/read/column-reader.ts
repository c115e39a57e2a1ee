import { type IdBatch, NULL, type NumberBatch, UNKNOWN, type ValueTest } from "../../values/number-batch.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { FloatBuffer } from "../codec/float-buffer.ts";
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

/** A test of a whole segment pays only if a batch wants this part of it, and its values are no larger than this. */
const LEAST_TESTED_SHARE = 0.25;
const LARGEST_TESTED_BYTES = 512;

/** Reads one column: an element at a time, or a batch at a time. */
export class ColumnReader implements PropertyReader, PageKeeper {
  readonly #pages: Pages;
  readonly #kind: ElementKind;
  /** A property's name, or a column's number. */
  readonly #name: string | number;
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
  #floats: FloatBuffer | undefined;

  constructor(pages: Pages, kind: ElementKind, name: string | number) {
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

  packedFloats(id: number): Float64Array | null {
    const column = this.#columnAt(id);
    const slot = id & SLOT_MASK;
    const segment = column === null || column.inline(slot) !== undefined ? null : column.segmentAt(slot);
    if (segment === null) return null;
    this.#floats ??= new FloatBuffer(this.#pages.budget);
    return this.#pages.get(SEGMENTS, segment.page).floatsAt(slot, this.#floats, this.#pages);
  }

  readNumbers(batch: IdBatch, into: NumberBatch): void {
    into.tags.fill(NULL, 0, batch.size);
    this.#visit(
      batch,
      ({ page }, start, end) => this.#pages.get(SEGMENTS, page).readNumbers(batch.ids, start, end, into),
      (row, value) => into.set(row, value),
    );
  }

  testValues(batch: IdBatch, test: ValueTest, { tags }: NumberBatch): void {
    const pages = this.#pages;
    const testSegment = (segment: Segment, start: number, end: number): void => {
      const { count, size } = segment;
      const isWorthIt = end - start >= count * LEAST_TESTED_SHARE && size <= count * LARGEST_TESTED_BYTES;
      const page = isWorthIt ? pages.get(SEGMENTS, segment.page) : null;
      // A small column is quicker to read from its memo, which only reads of single elements fill.
      if (page === null || !(page.hasRepeats || this.#isTooLargeToKeep(segment))) tags.fill(UNKNOWN, start, end);
      else page.testValues(batch.ids, start, end, test, tags, pages);
    };
    tags.fill(test(null), 0, batch.size);
    this.#visit(batch, testSegment, (row) => {
      tags[row] = UNKNOWN;
    });
  }

  /** Each segment with the rows that lie in its range, and then the inline cells, which override them. */
  #visit(
    { ids, size }: IdBatch,
    onSegment: (segment: Segment, start: number, end: number) => void,
    onInline: (row: number, value: Value) => void,
  ): void {
    const column = this.#columnAt(ids[0]);
    if (column === null) return;
    const base = ids[0] & ~SLOT_MASK;
    for (const segment of column.segments) {
      const start = lowerBound(ids, 0, size, base + segment.first);
      const end = lowerBound(ids, start, size, base + segment.last + 1);
      if (start < end) onSegment(segment, start, end);
    }
    const { slots, values } = column.inlineCells();
    this.#pages.budget.step((slots.length + column.segments.length) >> 2);
    for (let cell = 0, row = 0; cell < slots.length && row < size; ) {
      const slot = ids[row] - base;
      if (slot > slots[cell]) cell++;
      else if (slot < slots[cell]) row++;
      else onInline(row++, values[cell]);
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
    const name = this.#name;
    this.#number ??= typeof name === "number" ? name : pages.catalog.schema.names(this.#kind).columnOf(name);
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
    if (segment === null || !this.#isTooLargeToKeep(segment)) return false;
    this.#readSegment = pages.get(SEGMENTS, segment.page).forScan(pages);
    this.#segment = segment;
    const bytes = Math.max(this.#segmentBytes, 2 * segment.size + segment.count * DECODED_BYTES);
    pages.budget.carry(bytes - this.#segmentBytes);
    this.#segmentBytes = bytes;
    this.#segmentsAtTheTime = column.segments;
    return true;
  }

  #isTooLargeToKeep({ size, count }: Segment): boolean {
    const { catalog, budget } = this.#pages;
    const columnBytes = catalog.totals[this.#kind].idLimit * (size / count + DECODED_BYTES);
    return columnBytes > budget.limits.cacheBytes * SHARE_FOR_A_COLUMN;
  }
}

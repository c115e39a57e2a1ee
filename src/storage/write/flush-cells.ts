import { isList, type Value } from "../../values/value.ts";
import { storedSizeOf } from "../codec/sizes.ts";
import { ABSENT } from "../graph.ts";
import type { Column, Segment } from "../pages/column.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { type CellList, SegmentPage } from "../pages/segment-page.ts";
import { SEGMENTS } from "../pages/spaces.ts";
import { lowerBound } from "../search.ts";
import type { Draft } from "./draft.ts";

/**
 * A group's page is a write buffer for its columns, as a node of a B-epsilon tree is for its children.
 *
 * Inserting a node with ten properties writes one key for them, since they stay inline. After some dozens of such nodes
 * the inline cells weigh enough, and a write also moves the heaviest batch, say the names, to their segment. The next
 * write moves the next heaviest. A write that changes many elements moves every batch that is worth a key.
 */

const INLINE_WEIGHT = 3 * 1024;
export const BATCH_WORTH_A_KEY = 512;
/** Past this, even a small write moves as many batches as it takes. */
const MOST_INLINE_WEIGHT = 48 * 1024;
const SMALLEST_NEW_SEGMENT = 128;

const COLUMN_STEPS = 50;

/**
 * Segments of large values are larger, so that an import does not write a key for every few elements. Those of lists
 * grow less, since a vector search reads a whole segment for each of its candidates.
 */
const SEGMENT_SIZE = { least: 16 * 1024, most: 64 * 1024, mostOfLists: 20 * 1024 };
const VALUES_PER_SEGMENT = 64;

/** The inline cells of a column, from one slot to another, that belong in one segment. */
interface Batch {
  readonly column: number;
  /** Null if they start a new one. */
  readonly segment: Segment | null;
  readonly first: number;
  last: number;
  weight: number;
}

export function flushCells(draft: Draft, group: GroupPage): void {
  let allowance = group.changedElements;
  group.changedElements = 0;
  // For encoding the page too.
  draft.pages.budget.step(COLUMN_STEPS * group.columns.length);
  let weight = group.columns.reduce((sum, column) => sum + column.weight, 0);
  // Only NULLs are left inline then, and moving them frees the segments.
  const hasNoElements = group.labelSets.every((labelSet) => labelSet === ABSENT);
  if (weight <= INLINE_WEIGHT && !hasNoElements) return;
  draft.pages.budget.step(weight >> 5);
  const columns = group.columns.filter((column) => column.segments.length > 0 || column.weight >= SMALLEST_NEW_SEGMENT);
  for (const batch of columns.flatMap(batchesOf).sort((a, b) => b.weight - a.weight)) {
    const isWorthIt = batch.weight >= BATCH_WORTH_A_KEY && allowance-- > 0;
    if (!isWorthIt && !hasNoElements && weight <= MOST_INLINE_WEIGHT) return;
    moveBatch(draft, group.editColumn(batch.column), batch);
    weight -= batch.weight;
    draft.spillIfFull();
  }
}

function batchesOf(column: Column): Batch[] {
  const { slots, values } = column.inlineCells();
  const batches: Batch[] = [];
  const tail = column.segments.at(-1);
  const newFrom = tail === undefined ? 0 : isFull(tail, values) ? tail.last + 1 : Number.POSITIVE_INFINITY;
  let batch: Batch | null = null;
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index];
    const segment = slot >= newFrom ? null : column.segments[column.segmentIndexFor(slot)];
    if (batch === null || batch.segment !== segment) {
      batch = { column: column.number, segment, first: slot, last: slot, weight: 0 };
      batches.push(batch);
    }
    batch.last = slot;
    batch.weight += column.weightOf(slot, values[index]);
  }
  return batches;
}

/** `sample` is some of the column's values. */
function segmentSizeFor(size: number, count: number, sample: readonly Value[]): number {
  const wanted = (size / count) * VALUES_PER_SEGMENT;
  if (wanted <= SEGMENT_SIZE.least) return SEGMENT_SIZE.least;
  return Math.min(wanted, sample.some(isList) ? SEGMENT_SIZE.mostOfLists : SEGMENT_SIZE.most);
}

function isFull({ size, count }: Segment, sample: readonly Value[]): boolean {
  return size >= segmentSizeFor(size, count, sample) * 0.75;
}

function moveBatch(draft: Draft, column: Column, { segment, first, last }: Batch): void {
  const { slots, values } = column.inlineCells();
  const start = lowerBound(slots, 0, slots.length, first);
  const end = lowerBound(slots, start, slots.length, last + 1);
  const moved = { slots: slots.slice(start, end), values: values.slice(start, end) };
  column.removeInline(start, end);
  const cells = segment === null ? moved : overlay(draft.pages.peek(SEGMENTS, segment.page).cells(), moved);
  const others = column.segments.filter((other) => other !== segment);
  column.segments = [...others, ...writeSegments(draft, cells, segment)].sort((a, b) => a.first - b.first);
}

/** A change replaces the old value in its slot, and a NULL removes it. */
function overlay(old: CellList, changes: CellList): CellList {
  const slots: number[] = [];
  const values: Value[] = [];
  const take = (from: CellList, index: number): void => {
    if (from.values[index] === null) return;
    slots.push(from.slots[index]);
    values.push(from.values[index]);
  };
  let at = 0;
  for (let change = 0; change < changes.slots.length; change++) {
    for (; at < old.slots.length && old.slots[at] < changes.slots[change]; at++) take(old, at);
    if (old.slots[at] === changes.slots[change]) at++;
    take(changes, change);
  }
  for (; at < old.slots.length; at++) take(old, at);
  return { slots, values };
}

/** Cuts cells into segments of about equal size. The first takes the page of the one that they replace. */
function writeSegments(draft: Draft, { slots, values }: CellList, replaced: Segment | null): Segment[] {
  if (slots.length === 0 && replaced !== null) draft.free(SEGMENTS, replaced.page);
  const sizes = values.map(storedSizeOf);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const share = total / Math.max(1, Math.round(total / segmentSizeFor(total, slots.length, values)));
  draft.pages.budget.step(slots.length + (total >> 4));
  const segments: Segment[] = [];
  for (let start = 0, end = 0; start < slots.length; start = end) {
    let size = sizes[end++];
    while (end < slots.length && size < share && sizes[end] < SEGMENT_SIZE.most) size += sizes[end++];
    const page = start === 0 && replaced !== null ? replaced.page : draft.allocate(SEGMENTS);
    draft.put(SEGMENTS, page, SegmentPage.of({ slots: slots.slice(start, end), values: values.slice(start, end) }));
    segments.push({ page, first: slots[start], last: slots[end - 1], count: end - start, size });
  }
  return segments;
}

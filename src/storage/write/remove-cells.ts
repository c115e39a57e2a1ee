import { ABSENT } from "../graph.ts";
import type { Segment } from "../pages/column.ts";
import type { GroupPage } from "../pages/group-page.ts";
import type { Space } from "../pages/space.ts";
import { SEGMENTS } from "../pages/spaces.ts";
import { lowerBound } from "../search.ts";
import type { Draft } from "./draft.ts";
import { BATCH_WORTH_A_KEY } from "./flush-cells.ts";

/**
 * Removes the values of many deleted elements of one group, a column at a time. A segment that loses enough is cut down
 * without being decoded. In any other, each value is hidden by an inline NULL, as when one element is deleted.
 */
export function removeCells(draft: Draft, groups: Space<GroupPage>, number: number, slots: Int32Array): void {
  const { budget } = draft.pages;
  const { labelSets, columns } = draft.edit(groups, number);
  const isGone = (slot: number): boolean => labelSets[slot] < ABSENT;
  for (const { number: columnNumber } of [...columns]) {
    // Spilling may replace the group's page, and move cells from it to segments.
    const current = (): GroupPage => draft.edit(groups, number);
    const inline = current().column(columnNumber)?.inlineCells().slots ?? [];
    budget.step(1 + (inline.length >> 1));
    if (inline.some(isGone)) current().editColumn(columnNumber).removeInlineWhere(isGone);
    for (let reached = -1; ; ) {
      const segments = current().column(columnNumber)?.segments ?? [];
      const segment = segments.find(({ last }) => last > reached);
      if (segment === undefined) break;
      reached = segment.last;
      const start = lowerBound(slots, 0, slots.length, segment.first);
      budget.step(1 + (segments.length >> 4));
      if (slots[start] <= segment.last) removeFromSegment(draft, current(), columnNumber, segment, isGone);
      draft.spillIfFull();
    }
  }
}

function removeFromSegment(
  draft: Draft,
  group: GroupPage,
  column: number,
  segment: Segment,
  isGone: (slot: number) => boolean,
): void {
  const page = draft.pages.peek(SEGMENTS, segment.page);
  const stored = page.slots();
  const kept = stored.filter((slot) => !isGone(slot));
  const size = Math.ceil((segment.size * kept.length) / stored.length);
  draft.pages.budget.step((stored.length >> 1) + (segment.size >> 5));
  if (kept.length > 0 && segment.size - size < BATCH_WORTH_A_KEY) {
    for (const slot of stored) if (isGone(slot)) group.set(column, slot, null);
    return;
  }
  if (kept.length === 0) draft.free(SEGMENTS, segment.page);
  else draft.put(SEGMENTS, segment.page, page.keeping(kept));
  const smaller = { page: segment.page, first: kept[0], last: kept[kept.length - 1], count: kept.length, size };
  group.editColumn(column).replaceSegment(segment, kept.length === 0 ? null : smaller);
}

import { limitExceeded } from "../../common/limits.ts";
import { sizeOf } from "../../values/size.ts";
import type { ElementKind, Value } from "../../values/value.ts";
import { encodeCells, overflowOwner } from "../pages/overflow-page.ts";
import { type Cells, OVERFLOW_COLUMN } from "../pages/property-page.ts";
import { layoutOf, OVERFLOW } from "../pages/spaces.ts";
import { inlineCell } from "../read/cells.ts";
import type { Draft } from "./draft.ts";

/** These keep a page small enough to rewrite for one change. */
const LARGEST_INLINE_VALUE = 512;
const LARGEST_INLINE_ELEMENT = 1024;
const MOST_COLUMNS = 128;
const OVERFLOW_PAGE_BYTES = 64 * 1024;

export const NO_CELLS: Cells = new Map();

/** Replaces an element's values. Those that are large, or too many, go to an overflow page. */
export function writeCells(draft: Draft, kind: ElementKind, id: number, before: Cells, after: Cells): void {
  if (before.size === 0 && after.size === 0) return;
  const { budget } = draft.pages;
  const { properties, propertyShift } = layoutOf(kind);
  const page = draft.edit(properties, id >> propertyShift);
  const slot = page.slotOf(id);
  const clear = (column: number): void => {
    if (inlineCell(draft.pages, page, column, id) !== null) page.set(column, slot, null);
  };
  for (const column of before.keys()) if (!after.has(column)) clear(column);

  let overflow: Map<number, Value> | null = null;
  let inlineBytes = 0;
  for (const [column, value] of after) {
    const bytes = sizeOf(value);
    const fits = bytes <= LARGEST_INLINE_VALUE && inlineBytes + bytes <= LARGEST_INLINE_ELEMENT;
    budget.step(1 + (bytes >> 5));
    if (fits && (page.columnCount < MOST_COLUMNS || page.hasColumn(column))) {
      inlineBytes += bytes;
      page.set(column, slot, value);
    } else {
      overflow = (overflow ?? new Map()).set(column, value);
      clear(column);
    }
  }

  const owner = overflowOwner(kind, id);
  const oldPage = page.overflows ? inlineCell(draft.pages, page, OVERFLOW_COLUMN, id) : null;
  if (typeof oldPage === "number") draft.edit(OVERFLOW, oldPage).set(owner, null);
  if (overflow === null) {
    if (oldPage !== null) clear(OVERFLOW_COLUMN);
    return;
  }
  const record = encodeCells(overflow);
  if (record.length > budget.limits.elementBytes) throw limitExceeded("elementBytes", budget.limits);
  const number = pageWithRoom(draft, record.length, oldPage as number | null);
  draft.edit(OVERFLOW, number).set(owner, record);
  page.set(OVERFLOW_COLUMN, slot, number);
}

function pageWithRoom(draft: Draft, bytes: number, preferred: number | null): number {
  const { lastPages } = draft.pages.catalog.totals;
  const hasRoom = (number: number): boolean => {
    const { storedBytes } = draft.pages.get(OVERFLOW, number);
    return storedBytes === 0 || storedBytes + bytes <= OVERFLOW_PAGE_BYTES;
  };
  if (preferred !== null && hasRoom(preferred)) return preferred;
  return hasRoom(lastPages.overflow) ? lastPages.overflow : ++lastPages.overflow;
}

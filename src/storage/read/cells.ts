import type { Value } from "../../values/value.ts";
import type { Column } from "../pages/column.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { SEGMENTS } from "../pages/spaces.ts";
import type { Pages, ReadAhead } from "./pages.ts";

/** One value of one element. */
export type Cell = readonly [column: number, value: Value];

function valueIn(pages: Pages, column: Column, slot: number, readAhead?: ReadAhead): Value {
  const { memo } = column;
  const known = slot < memo.length ? memo[slot] : undefined;
  return known === undefined ? findValue(pages, column, slot, readAhead) : known;
}

/** For a value that is not in the column's memo. */
export function findValue(pages: Pages, column: Column, slot: number, readAhead?: ReadAhead): Value {
  let value = column.inline(slot);
  if (value === undefined) {
    const segment = column.segmentAt(slot);
    const preloaded = segment === null ? undefined : pages.preloaded?.get(segment.page, slot);
    if (preloaded !== undefined) return preloaded;
    const page = segment && pages.get(SEGMENTS, segment.page, readAhead);
    // A replica's stand-in for a page that it lacks has no bytes.
    if (page?.packed === null) return null;
    value = page === null ? null : page.get(slot, pages);
  }
  column.remember(slot, value, pages);
  return value;
}

export function readCell(pages: Pages, groups: Space<GroupPage>, id: number, number: number): Value {
  const column = pages.get(groups, id >> GROUP_SHIFT).column(number);
  return column === null ? null : valueIn(pages, column, id & SLOT_MASK);
}

/** An element's values from one column on. When they are cold, their pages are read together. */
export function readCells(pages: Pages, groups: Space<GroupPage>, id: number, firstColumn: number): Cell[] {
  const slot = id & SLOT_MASK;
  const group = pages.get(groups, id >> GROUP_SHIFT);
  const columns = group.columnsAt(slot, pages.budget).filter(({ number }) => number >= firstColumn);
  const readAhead: ReadAhead = {
    pagesWith: (page) => {
      const all = columns.flatMap((column) => column.segmentAt(slot)?.page ?? []);
      return all.slice(all.indexOf(page));
    },
  };
  pages.budget.step(6 + 2 * columns.length);
  const cells: Cell[] = [];
  for (const column of columns) {
    const value = valueIn(pages, column, slot, readAhead);
    if (value !== null) cells.push([column.number, value]);
  }
  return cells;
}

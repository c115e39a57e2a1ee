import type { ElementKind, Value } from "../../values/value.ts";
import type { PropertyReader } from "../graph.ts";
import type { Column } from "../pages/column.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { groupsOf, SEGMENTS } from "../pages/spaces.ts";
import type { Pages, ReadAhead } from "./pages.ts";

/** One value of one element. */
export type Cell = readonly [column: number, value: Value];

const UNKNOWN_COLUMN = -1;

function valueIn(pages: Pages, column: Column, slot: number, readAhead?: ReadAhead): Value {
  const inline = column.inline(slot);
  if (inline !== undefined) return inline;
  const segment = column.segmentAt(slot);
  return segment === null ? null : pages.get(SEGMENTS, segment.page, readAhead).get(slot, pages);
}

export function readCell(pages: Pages, groups: Space<GroupPage>, id: number, number: number): Value {
  const column = pages.get(groups, id >> GROUP_SHIFT).column(number);
  return column === null ? null : valueIn(pages, column, id & SLOT_MASK);
}

/** An element's values from one column on. When they are cold, their pages are read together. */
export function readCells(pages: Pages, groups: Space<GroupPage>, id: number, firstColumn: number): Cell[] {
  const slot = id & SLOT_MASK;
  const columns = pages.get(groups, id >> GROUP_SHIFT).columns.filter(({ number }) => number >= firstColumn);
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

export class ColumnReader implements PropertyReader {
  readonly #pages: Pages;
  readonly #kind: ElementKind;
  readonly #name: string;
  readonly #groups: Space<GroupPage>;
  #column = UNKNOWN_COLUMN;

  constructor(pages: Pages, kind: ElementKind, name: string) {
    this.#pages = pages;
    this.#kind = kind;
    this.#name = name;
    this.#groups = groupsOf(kind);
  }

  get(id: number): Value {
    // A write in the same statement may be the first to use the name.
    if (this.#column === UNKNOWN_COLUMN && !this.#findColumn()) return null;
    return readCell(this.#pages, this.#groups, id, this.#column);
  }

  #findColumn(): boolean {
    this.#column = this.#pages.catalog.schema.names(this.#kind).columnOf(this.#name) ?? UNKNOWN_COLUMN;
    return this.#column !== UNKNOWN_COLUMN;
  }
}

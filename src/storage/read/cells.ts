import type { ElementKind, Value } from "../../values/value.ts";
import type { PropertyReader } from "../graph.ts";
import { overflowOwner } from "../pages/overflow-page.ts";
import { type Cells, OVERFLOW_COLUMN, type PropertyPage } from "../pages/property-page.ts";
import { layoutOf, OVERFLOW, type Space } from "../pages/spaces.ts";
import type { Pages } from "./pages.ts";

const UNKNOWN_COLUMN = -1;

export function propertyPageOf(pages: Pages, kind: ElementKind, id: number): PropertyPage {
  const { properties, propertyShift } = layoutOf(kind);
  return pages.get(properties, id >> propertyShift);
}

/** What the page itself holds, without its overflow. */
export function inlineCell(pages: Pages, page: PropertyPage, column: number, id: number): Value {
  if (column >= page.decoded.length || page.decoded[column] === null) pages.budget.step(page.decodeColumn(column));
  return (page.decoded[column] as Value[])[page.slotOf(id)];
}

function overflowCells(pages: Pages, page: PropertyPage, kind: ElementKind, id: number): Cells | null {
  const number = page.overflows ? inlineCell(pages, page, OVERFLOW_COLUMN, id) : null;
  return typeof number === "number" ? pages.get(OVERFLOW, number).cells(overflowOwner(kind, id)) : null;
}

export function readCell(pages: Pages, kind: ElementKind, id: number, column: number): Value {
  const page = propertyPageOf(pages, kind, id);
  return inlineCell(pages, page, column, id) ?? overflowCells(pages, page, kind, id)?.get(column) ?? null;
}

/** All of an element's values, its given `_id` too. */
export function readCells(pages: Pages, kind: ElementKind, id: number): Map<number, Value> {
  const page = propertyPageOf(pages, kind, id);
  const cells = new Map(overflowCells(pages, page, kind, id));
  pages.budget.step(6 + 2 * page.columnCount);
  for (const column of page.columns()) {
    const value = column === OVERFLOW_COLUMN ? null : inlineCell(pages, page, column, id);
    if (value !== null) cells.set(column, value);
  }
  return cells;
}

export class ColumnReader implements PropertyReader {
  readonly #pages: Pages;
  readonly #kind: ElementKind;
  readonly #name: string;
  readonly #space: Space<PropertyPage>;
  readonly #shift: number;
  #column = UNKNOWN_COLUMN;

  constructor(pages: Pages, kind: ElementKind, name: string) {
    this.#pages = pages;
    this.#kind = kind;
    this.#name = name;
    this.#space = layoutOf(kind).properties;
    this.#shift = layoutOf(kind).propertyShift;
  }

  get(id: number): Value {
    // A write in the same statement may be the first to use the name.
    if (this.#column === UNKNOWN_COLUMN && !this.#findColumn()) return null;
    const page = this.#pages.get(this.#space, id >> this.#shift);
    const value = inlineCell(this.#pages, page, this.#column, id);
    return value === null && page.overflows ? readCell(this.#pages, this.#kind, id, this.#column) : value;
  }

  #findColumn(): boolean {
    this.#column = this.#pages.catalog.schema.names(this.#kind).columnOf(this.#name) ?? UNKNOWN_COLUMN;
    return this.#column !== UNKNOWN_COLUMN;
  }
}

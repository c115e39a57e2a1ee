import type { ElementKind, Value } from "../../values/value.ts";
import { ID_COLUMN } from "../catalog/schema.ts";
import { memoryOf } from "../codec/sizes.ts";
import type { Column } from "../pages/column.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import { groupsOf, SEGMENTS } from "../pages/spaces.ts";
import { lowerBound } from "../search.ts";
import type { Pages } from "./pages.ts";

const SEGMENT_BYTES = 120;
const SLOT_BYTES = 8;

/** Values that were read from their segments in order of id, for a reader that will want them in another order. */
export class PreloadedCells {
  bytes = 0;
  /** By the segment's page. */
  readonly #cells = new Map<number, { slots: number[]; values: Value[] }>();

  /** Undefined if it was not loaded. */
  get(page: number, slot: number): Value | undefined {
    const cells = this.#cells.get(page);
    if (cells === undefined) return undefined;
    const index = lowerBound(cells.slots, 0, cells.slots.length, slot);
    return cells.slots[index] === slot ? cells.values[index] : undefined;
  }

  /** `ids` are in ascending order, and null `names` are every column. It stops once it holds `mostBytes`. */
  load(pages: Pages, kind: ElementKind, ids: Int32Array, names: readonly string[] | null, mostBytes: number): void {
    const numbers = names?.map((name) =>
      name === "_id" ? ID_COLUMN : pages.catalog.schema.names(kind).columnOf(name),
    );
    for (let start = 0, end = 0; start < ids.length && this.bytes < mostBytes; start = end) {
      end = lowerBound(ids, start, ids.length, (ids[start] | SLOT_MASK) + 1);
      const { columns } = pages.get(groupsOf(kind), ids[start] >> GROUP_SHIFT);
      const slots = ids.slice(start, end).map((id) => id & SLOT_MASK);
      pages.budget.step(columns.length);
      for (const column of columns) {
        if (numbers?.includes(column.number) ?? true) this.#loadColumn(pages, column, slots, mostBytes);
      }
    }
  }

  #loadColumn(pages: Pages, column: Column, slots: Int32Array, mostBytes: number): void {
    for (const { page, first, last } of column.segments) {
      let at = lowerBound(slots, 0, slots.length, first);
      if (!(slots[at] <= last) || this.bytes >= mostBytes) continue;
      const segment = pages.peek(SEGMENTS, page);
      const cells = { slots: [] as number[], values: [] as Value[] };
      for (; slots[at] <= last; at++) {
        if (slots[at] === slots[at - 1]) continue;
        const value = segment.get(slots[at], pages);
        cells.slots.push(slots[at]);
        cells.values.push(value);
        this.bytes += SLOT_BYTES + memoryOf(value);
      }
      pages.budget.step(2 * cells.slots.length);
      this.#cells.set(page, cells);
      this.bytes += SEGMENT_BYTES;
    }
  }
}

import type { ElementKind, Value } from "../../values/value.ts";
import type { Upgrade } from "../catalog/catalog.ts";
import { FIRST_PROPERTY_COLUMN, ID_COLUMN, MOVED_COLUMN, SOURCE_COLUMN, TARGET_COLUMN } from "../catalog/schema.ts";
import { DamageError } from "../damage.ts";
import { ABSENT } from "../graph.ts";
import { hashText } from "../hash.ts";
import { bucketOf } from "../pages/id-page.ts";
import { groupsOf } from "../pages/spaces.ts";
import { type Cell, readCell } from "../read/cells.ts";
import type { Pages } from "../read/pages.ts";
import { OLD_EDGE_SHIFT, OLD_EDGES, OLD_LAYOUTS, OLD_OVERFLOW } from "./pages.ts";

/**
 * Format 1 had the `_id` in column 0 too, then the number of the element's page of large values, then the properties.
 */
const OVERFLOW_COLUMN = 1;
const PROPERTY_COLUMN_SHIFT = FIRST_PROPERTY_COLUMN - 2;

const NO_VALUES: ReadonlyMap<number, Value> = new Map();

/** Reads the values of the elements that an upgrade has not yet moved from format 1's pages. */
export class UnmovedElements {
  readonly #pages: Pages;

  constructor(pages: Pages) {
    this.#pages = pages;
  }

  has(kind: ElementKind, id: number): boolean {
    const { next, idLimit } = this.#upgrade[kind];
    return id >= next && id < idLimit && readCell(this.#pages, groupsOf(kind), id, MOVED_COLUMN) === null;
  }

  cell(kind: ElementKind, id: number, column: number): Value {
    if (column === SOURCE_COLUMN || column === TARGET_COLUMN) return this.#end(id, column);
    const old = column === ID_COLUMN ? ID_COLUMN : column - PROPERTY_COLUMN_SHIFT;
    return this.#inline(kind, id, old) ?? this.#largeValues(kind, id).get(old) ?? null;
  }

  /** In order of column. */
  cells(kind: ElementKind, id: number): Cell[] {
    const { properties, shift } = OLD_LAYOUTS[kind];
    const inline = Array.from(
      this.#pages.get(properties, id >> shift).numbers(),
      (old): Cell => [old, this.#inline(kind, id, old)],
    );
    this.#pages.budget.step(12 + 6 * inline.length);
    const cells = [...inline, ...this.#largeValues(kind, id)]
      .filter(([old, value]) => old !== OVERFLOW_COLUMN && value !== null)
      .map(([old, value]): Cell => [old === ID_COLUMN ? ID_COLUMN : old + PROPERTY_COLUMN_SHIFT, value]);
    if (kind === "edge")
      for (const column of [SOURCE_COLUMN, TARGET_COLUMN]) cells.push([column, this.#end(id, column)]);
    return cells.sort(([a], [b]) => a - b);
  }

  /** The element that had the `_id` when the upgrade began. */
  findById(kind: ElementKind, externalId: string): number {
    const { idBuckets, next, idLimit } = this.#upgrade[kind];
    if (idBuckets === 0 || next === idLimit) return ABSENT;
    const hash = hashText(externalId, Number.parseInt(this.#pages.catalog.totals.incarnation.slice(0, 7), 16));
    return this.#pages.get(OLD_LAYOUTS[kind].ids, bucketOf(hash, idBuckets)).find(externalId, hash);
  }

  get #upgrade(): Upgrade {
    return this.#pages.catalog.totals.upgrade as Upgrade;
  }

  #end(edge: number, column: number): number {
    const { sources, targets } = this.#pages.get(OLD_EDGES, edge >> OLD_EDGE_SHIFT);
    return (column === SOURCE_COLUMN ? sources : targets)[edge % (1 << OLD_EDGE_SHIFT)] ?? 0;
  }

  #inline(kind: ElementKind, id: number, column: number): Value {
    const { properties, shift } = OLD_LAYOUTS[kind];
    return this.#pages.get(properties, id >> shift).get(column)?.[id % (1 << shift)] ?? null;
  }

  #largeValues(kind: ElementKind, id: number): ReadonlyMap<number, Value> {
    const page = this.#inline(kind, id, OVERFLOW_COLUMN);
    if (typeof page !== "number") return NO_VALUES;
    const values = this.#pages.get(OLD_OVERFLOW, page).get(2 * id + Number(kind === "edge"));
    if (values !== undefined) return values;
    throw new DamageError(this.#pages.catalog.totals.name, `The large values of ${kind} ${id} are missing`);
  }
}

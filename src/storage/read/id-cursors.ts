import type { IdBatch } from "../../values/number-batch.ts";
import type { ElementKind } from "../../values/value.ts";
import { ABSENT, type IdCursor, type LabelSetFilter, type ScanCursor } from "../graph.ts";
import type { GroupPage } from "../pages/group-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { groupsOf } from "../pages/spaces.ts";
import type { Pages } from "./pages.ts";

export class ElementScan implements ScanCursor {
  readonly #pages: Pages;
  readonly #groups: Space<GroupPage>;
  readonly #filter: LabelSetFilter | null;
  readonly #limit: number;
  #id = 0;
  /** Those of the group being read, and the view's `edits` when they were fetched. */
  #labelSets: Int16Array | null = null;
  #edits = 0;

  constructor(pages: Pages, kind: ElementKind, filter: LabelSetFilter | null) {
    this.#pages = pages;
    this.#groups = groupsOf(kind);
    this.#filter = filter;
    this.#limit = filter === null || filter.includes(1) ? pages.catalog.totals[kind].idLimit : 0;
  }

  next(): number {
    const filter = this.#filter;
    while (this.#id < this.#limit) {
      const first = this.#id & ~SLOT_MASK;
      if (this.#id === first || this.#edits !== this.#pages.edits) {
        this.#labelSets = this.#pages.get(this.#groups, first >> GROUP_SHIFT).labelSets;
        this.#edits = this.#pages.edits;
      }
      const labelSets = this.#labelSets as Int16Array;
      const end = Math.min(labelSets.length, this.#limit - first);
      let slot = this.#id - first;
      while (slot < end && (labelSets[slot] < 0 || (filter !== null && filter[labelSets[slot]] !== 1))) slot++;
      this.#pages.budget.step((first + slot - this.#id) >> 5);
      this.#id = first + Math.min(slot + 1, end);
      if (slot < end) return first + slot;
    }
    return ABSENT;
  }

  nextBatch(batch: IdBatch): boolean {
    const filter = this.#filter;
    const { ids } = batch;
    let size = 0;
    while (size === 0 && this.#id < this.#limit) {
      const first = this.#id;
      const { labelSets } = this.#pages.get(this.#groups, first >> GROUP_SHIFT);
      const end = Math.min(labelSets.length, this.#limit - first);
      for (let slot = 0; slot < end; slot++) {
        const labelSet = labelSets[slot];
        if (labelSet >= 0 && (filter === null || filter[labelSet] === 1)) ids[size++] = first + slot;
      }
      this.#pages.budget.step(1 + (end >> 5));
      this.#id = first + end;
    }
    batch.size = size;
    return size > 0;
  }
}

export class IteratorCursor implements IdCursor {
  readonly #ids: Iterator<number, unknown>;

  constructor(ids: Iterator<number, unknown>) {
    this.#ids = ids;
  }

  next(): number {
    const step = this.#ids.next();
    return step.done ? ABSENT : step.value;
  }
}

export function* idsOf(cursor: IdCursor): Generator<number> {
  for (let id = cursor.next(); id !== ABSENT; id = cursor.next()) yield id;
}

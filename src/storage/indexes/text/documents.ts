import { GROUP_SHIFT, SLOT_MASK } from "../../pages/page.ts";
import type { Pages } from "../../read/pages.ts";
import { type DocumentsPage, NO_DOCUMENTS, NO_TEXT, NOT_INDEXED } from "./documents-page.ts";
import type { FileCursor } from "./file-cursor.ts";
import type { TextRoot } from "./root-page.ts";
import { DOCUMENTS } from "./spaces.ts";

/** Looks elements up in one state of an index. It is quickest in order of id. */
export class Documents {
  readonly #pages: Pages;
  readonly #groups: TextRoot["groups"];
  #group = -1;
  #page: DocumentsPage = NO_DOCUMENTS;

  constructor(pages: Pages, { groups }: Pick<TextRoot, "groups">) {
    this.#pages = pages;
    this.#groups = groups;
  }

  stampOf(id: number): number {
    const { stamps } = this.#pageOf(id);
    return (id & SLOT_MASK) < stamps.length ? stamps[id & SLOT_MASK] : NOT_INDEXED;
  }

  /** In words, or NO_TEXT. */
  lengthOf(id: number, property: number): number {
    const { stamps, lengths, propertyCount } = this.#pageOf(id);
    return (id & SLOT_MASK) < stamps.length ? lengths[(id & SLOT_MASK) * propertyCount + property] : NO_TEXT;
  }

  /** Whether the cursor's posting is of the element as it is now. */
  isCurrent({ id, source }: FileCursor): boolean {
    return this.stampOf(id) <= source.lastStamp;
  }

  /** The elements that are in the index, in order. */
  *ids(): Generator<number> {
    for (const group of [...this.#groups.keys()].sort((a, b) => a - b)) {
      const { stamps } = this.#pageOf(group << GROUP_SHIFT);
      this.#pages.budget.step(stamps.length >> 2);
      for (let slot = 0; slot < stamps.length; slot++) {
        if (stamps[slot] !== NOT_INDEXED) yield (group << GROUP_SHIFT) | slot;
      }
    }
  }

  #pageOf(id: number): DocumentsPage {
    if (id >> GROUP_SHIFT !== this.#group) {
      const number = this.#groups.get(id >> GROUP_SHIFT);
      this.#page = number === undefined ? NO_DOCUMENTS : this.#pages.get(DOCUMENTS, number);
      this.#group = id >> GROUP_SHIFT;
    }
    return this.#page;
  }
}

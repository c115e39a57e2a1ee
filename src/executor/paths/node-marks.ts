import { ledger } from "../../common/ledger.ts";

const PAGE_BITS = 12;
const PAGE_MASK = (1 << PAGE_BITS) - 1;
/** 4 MB: enough for a search over a million nodes. */
const MOST_POOLED = 256;

/**
 * Zeroed pages, shared by the isolate: allocating typed arrays would cost more than most searches. A page
 * is out of the pool while in use, so a search that is stopped midway loses its pages, and leaves none dirty.
 */
const pool: Int32Array[] = [];

ledger.track({
  get bytes(): number {
    return pool.length * (Int32Array.BYTES_PER_ELEMENT << PAGE_BITS);
  },
  shrinkTo: () => pool.splice(0),
});

export const UNMARKED = 0;

/** A number for each node that a search has met. Borrowed for one synchronous search, and handed back clean. */
export class NodeMarks {
  readonly #pages: (Int32Array | undefined)[] = [];

  get(node: number): number {
    const index = node >> PAGE_BITS;
    const page = index < this.#pages.length ? this.#pages[index] : undefined;
    return page === undefined ? UNMARKED : page[node & PAGE_MASK];
  }

  set(node: number, mark: number): void {
    const index = node >> PAGE_BITS;
    const page = (index < this.#pages.length ? this.#pages[index] : undefined) ?? this.#borrow(index);
    page[node & PAGE_MASK] = mark;
  }

  /** `marked` must include every node that was marked. */
  release(marked: readonly number[]): void {
    const dense = marked.length > this.#pages.length * 64;
    if (!dense) for (const node of marked) if (this.get(node) !== UNMARKED) this.set(node, UNMARKED);
    while (this.#pages.length > 0) {
      const page = this.#pages.pop();
      if (page !== undefined && pool.length < MOST_POOLED) pool.push(dense ? page.fill(UNMARKED) : page);
    }
  }

  #borrow(index: number): Int32Array {
    const page = pool.pop() ?? new Int32Array(PAGE_MASK + 1);
    while (this.#pages.length < index) this.#pages.push(undefined);
    this.#pages[index] = page;
    return page;
  }
}

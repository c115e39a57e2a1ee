/*
 * Sorts many rows with few comparisons. The rows are spread over buckets by their first key, and a radix sort orders the
 * buckets. Each bucket is then sorted in the same way: on a finer scale, by the next few characters, or by the next key
 * once all of it ties. If a bucket were two letters:
 *
 *   anna, bert, annette, bo     →     [anna, annette], [bert], [bo]     →     [anna], [annette], [bert], [bo]
 *
 * A few rows, or rows whose values have no buckets, are sorted by comparison. Ties keep their order.
 */

import type { Budget } from "../../common/budget.ts";
import { sortedPositions } from "../../storage/radix-sort.ts";
import type { ValueColumn } from "../row-buffer.ts";
import type { KeyOrder } from "../sort-order.ts";
import { bucketsOf } from "./buckets.ts";

/** What sorting takes for each row, beside the rows: its position, and three more words while it is being spread. */
export const SORTING_BYTES = 16;

/** A radix sort of no more than this would spend its time on its counts. */
const FEW_ROWS = 96;

/** Rows that tie on the keys before `key`. */
interface Range {
  readonly rows: Int32Array;
  readonly key: number;
}

/** The positions of the rows, in order. The first columns are the keys. */
export function sortRows(
  columns: readonly ValueColumn[],
  count: number,
  keys: readonly KeyOrder[],
  budget: Budget,
): ArrayLike<number> {
  const sort = new RowSort(columns, keys, budget);
  if (count > FEW_ROWS) return sort.byBuckets(count);
  // A typed array is slow to make, and most sorts are small.
  const rows: number[] = [];
  while (rows.length < count) rows.push(rows.length);
  sort.byInsertion(rows, 0, count, 0);
  return rows;
}

class RowSort {
  readonly #columns: readonly ValueColumn[];
  readonly #keys: readonly KeyOrder[];
  readonly #budget: Budget;
  readonly #waiting: Range[] = [];

  constructor(columns: readonly ValueColumn[], keys: readonly KeyOrder[], budget: Budget) {
    this.#columns = columns;
    this.#keys = keys;
    this.#budget = budget;
  }

  byBuckets(count: number): Int32Array {
    const all = new Int32Array(count);
    for (let row = 0; row < count; row++) all[row] = row;
    this.#waiting.push({ rows: all, key: 0 });
    for (let range = this.#waiting.pop(); range !== undefined; range = this.#waiting.pop()) {
      const { rows, key } = range;
      if (key === this.#keys.length) continue;
      const buckets = bucketsOf({ column: this.#columns[key], rows, order: this.#keys[key] }, this.#budget);
      if (buckets === "equal") this.#waiting.push({ rows, key: key + 1 });
      else if (buckets === "incomparable") rows.set([...rows].sort((left, right) => this.#compare(left, right, key)));
      else this.#spread(range, buckets);
    }
    return all;
  }

  /** With a binary search, after a look at the row before. */
  byInsertion(rows: number[] | Int32Array, start: number, end: number, key: number): void {
    for (let at = start + 1; at < end; at++) {
      const row = rows[at];
      if (this.#compare(rows[at - 1], row, key) <= 0) continue;
      let low = start;
      for (let high = at - 1; low < high; ) {
        const middle = (low + high) >> 1;
        if (this.#compare(rows[middle], row, key) <= 0) low = middle + 1;
        else high = middle;
      }
      for (let to = at; to > low; to--) rows[to] = rows[to - 1];
      rows[low] = row;
    }
  }

  #spread({ rows, key }: Range, buckets: Int32Array): void {
    this.#budget.step(rows.length);
    const sorted = sortedPositions(rows.length, [buckets]);
    for (let at = 0, first = 0, bucket = buckets[sorted[0]]; at < sorted.length; at++) {
      const next = at + 1 < sorted.length ? buckets[sorted[at + 1]] : -1;
      // Each position gives way to its row once its bucket has been read.
      sorted[at] = rows[sorted[at]];
      if (next === bucket) continue;
      if (at - first < FEW_ROWS) this.byInsertion(sorted, first, at + 1, key);
      else this.#waiting.push({ rows: rows.subarray(first, at + 1), key });
      first = at + 1;
      bucket = next;
    }
    rows.set(sorted);
  }

  #compare(left: number, right: number, firstKey: number): number {
    this.#budget.step();
    for (let key = firstKey; key < this.#keys.length; key++) {
      const column = this.#columns[key];
      const order = this.#keys[key].compare(column.at(left), column.at(right));
      if (order !== 0) return order;
    }
    return 0;
  }
}

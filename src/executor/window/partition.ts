import type { Budget } from "../../common/budget.ts";
import type { Value } from "../../values/value.ts";
import type { KeyOrder } from "../sort-order.ts";

export type RowRange = readonly [start: number, end: number];

/** One partition's rows in the window's order. The first columns are its sort keys. */
export class Partition {
  readonly size: number;
  readonly keys: readonly KeyOrder[];
  readonly at: (row: number, column: number) => Value;
  readonly #budget: Budget;
  #lastPeers: RowRange = [0, 0];

  constructor(size: number, at: Partition["at"], keys: readonly KeyOrder[], budget: Budget) {
    this.size = size;
    this.at = at;
    this.keys = keys;
    this.#budget = budget;
  }

  /** The rows that tie with this one. Rows are asked about in order, so each set of peers is searched for once. */
  peers(row: number): RowRange {
    if (row >= this.#lastPeers[0] && row < this.#lastPeers[1]) return this.#lastPeers;
    let [start, end] = [row, row + 1];
    while (start > 0 && this.#tie(start - 1, row)) start--;
    while (end < this.size && this.#tie(end, row)) end++;
    this.#lastPeers = [start, end];
    return this.#lastPeers;
  }

  #tie(row: number, other: number): boolean {
    this.#budget.step();
    return this.keys.every(({ compare }, key) => compare(this.at(row, key), this.at(other, key)) === 0);
  }
}

import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { Reservation, rowBytes } from "../reservation.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import { compileRowCount } from "./limit.ts";

/** Under a limit, rows pile up to twice the number wanted, are cut back, and later ones must beat the last kept. */
export class SortCursor implements Cursor {
  readonly #input: Cursor;
  readonly #frame: Value[];
  readonly #order: SortOrder;
  readonly #keyCount: number;
  readonly #carry: readonly Slot[];
  readonly #top: readonly (() => number)[] | undefined;
  readonly #presorted: boolean;
  readonly #reservation: Reservation;
  /** Each is its keys, then its carried slots. */
  #rows: Value[][] | null = null;
  #position = 0;

  constructor(plan: Physical<"sort">, run: Run) {
    this.#input = run.cursor(plan.input);
    this.#frame = run.frame;
    this.#order = sortOrder(plan.keys, run);
    this.#keyCount = plan.keys.length;
    this.#carry = plan.carry;
    this.#top = plan.top?.map((count) => compileRowCount(count, run));
    this.#presorted = plan.presorted;
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.#reservation.clear();
    this.#rows = null;
    this.#position = 0;
  }

  next(): boolean {
    this.#rows ??= this.#sortInput();
    if (this.#position === this.#rows.length) {
      this.#rows = null;
      this.#reservation.clear();
      return false;
    }
    const row = this.#rows[this.#position++];
    const carry = this.#carry;
    for (let index = 0; index < carry.length; index++) this.#frame[carry[index]] = row[this.#keyCount + index];
    return true;
  }

  #sortInput(): Value[][] {
    const wanted = this.#top?.reduce((sum, count) => sum + count(), 0) ?? Number.POSITIVE_INFINITY;
    const rows: Value[][] = [];
    let lastKept: Value[] | undefined;
    while (wanted > 0 && this.#input.next()) {
      if (lastKept !== undefined) {
        const order = this.#order.compareCurrent(0, lastKept);
        if (order > 0 || (order === 0 && this.#keyCount === 1)) {
          if (this.#presorted) break;
          continue;
        }
      }
      const row = this.#order.evaluate();
      for (const slot of this.#carry) row.push(this.#frame[slot]);
      this.#reservation.addRow(row);
      rows.push(row);
      if (rows.length >= (lastKept === undefined ? wanted : 2 * wanted)) lastKept = this.#cut(rows, wanted);
    }
    this.#cut(rows, wanted);
    return rows;
  }

  /** Sorts, drops all but the first rows, and gives the last of those. */
  #cut(rows: Value[][], wanted: number): Value[] | undefined {
    rows.sort(this.#order.compare);
    if (rows.length > wanted) {
      for (const dropped of rows.splice(wanted)) this.#reservation.remove(rowBytes(dropped));
    }
    return rows.at(-1);
  }
}

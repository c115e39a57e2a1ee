import { INT64 } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { sortOrder } from "../sort-order.ts";
import type { RowSource } from "../sorting/merge.ts";
import { Sorter } from "../sorting/sorter.ts";
import { standIn } from "../spill/overflow.ts";

/**
 * The values that calls such as COLLECT had no room for. They are sorted by their call's turn to give its result, so
 * that only one group's are in memory at a time.
 */
export class LateValues {
  readonly #run: Run;
  #sorter: Sorter | null = null;
  #turns = 0;
  #sorted: RowSource | null = null;
  #next: Value[] | null = null;

  constructor(run: Run) {
    this.#run = run;
  }

  /** Calls must ask for their values in the order in which they took turns. */
  newTurn(): number {
    return this.#turns++;
  }

  add(turn: number, first: Value, rest: readonly Value[]): void {
    if (this.#sorter === null) {
      const key = { value: standIn(INT64, this.#run), descending: false, nullsFirst: true, collation: null };
      this.#sorter = new Sorter(sortOrder([key], this.#run), 3, this.#run);
      this.#sorter.start(Number.POSITIVE_INFINITY);
    }
    this.#sorter.add([turn, first, rest.length > 0 ? [...rest] : null]);
  }

  /** In the order in which they were added. */
  give(turn: number, take: (first: Value, rest: readonly Value[]) => void): void {
    if (this.#sorter === null) return;
    if (this.#sorted === null) {
      this.#sorted = this.#sorter.sorted();
      this.#next = this.#sorted();
    }
    // A call that has failed does not ask for its own.
    for (; this.#next !== null && (this.#next[0] as number) <= turn; this.#next = this.#sorted()) {
      if (this.#next[0] === turn) take(this.#next[1], (this.#next[2] ?? []) as Value[]);
    }
  }

  clear(): void {
    this.#sorter?.clear();
    this.#sorter = this.#sorted = this.#next = null;
    this.#turns = 0;
  }
}

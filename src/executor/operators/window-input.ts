import type { Evaluator } from "../../functions/callable.ts";
import type { Physical } from "../../plan/plan.ts";
import { ANY } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes } from "../key-set.ts";
import { KeyTable, NO_KEY } from "../key-table.ts";
import { Reservation } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import type { RowSource } from "../sorting/merge.ts";
import { Sorter } from "../sorting/sorter.ts";
import { type StandIn, standIn } from "../spill/overflow.ts";

/** Of `queryMemoryBytes`. Partitions that come after these are ordered by their keys. */
const SHARE_FOR_NUMBERING = 1 / 8;

/**
 * A window's input, sorted by partition and then by its order. Partitions come in the order in which they first
 * appeared. A row is what names its partition, its sort keys, every call's arguments, and its carried slots.
 */
export class WindowInput {
  /** How many values name a row's partition: its number, and its key if it was too late for one. */
  readonly partitionWidth: number;
  readonly #input: Cursor;
  readonly #run: Run;
  readonly #partitionKeys: RowKeys;
  readonly #partition: readonly StandIn[];
  readonly #order: SortOrder;
  readonly #others: readonly Evaluator[];
  readonly #sorter: Sorter;
  readonly #numbering: Reservation;

  constructor({ input, partitionBy, orderBy, calls, carry }: Physical<"window">, run: Run) {
    this.#input = run.cursor(input);
    this.#run = run;
    this.#partitionKeys = new RowKeys(partitionBy, run);
    this.#partition = partitionBy.length === 0 ? [] : [standIn(ANY, run), standIn(ANY, run)];
    this.partitionWidth = this.#partition.length;
    const leading = this.#partition.map((value) => ({ value, descending: false, nullsFirst: false, collation: null }));
    this.#order = sortOrder([...leading, ...orderBy], run);
    this.#others = [
      ...calls.flatMap((call) => call.args.map((value) => run.evaluator(value))),
      ...carry.map((slot) => () => run.frame[slot]),
    ];
    this.#sorter = new Sorter(this.#order, this.#order.keys.length + this.#others.length, run);
    this.#numbering = new Reservation(run.budget);
  }

  /** Whether the rows that it gives are no longer counted as its own. */
  get hasSpilled(): boolean {
    return this.#sorter.hasSpilled;
  }

  open(): void {
    this.#input.open();
    this.clear();
  }

  clear(): void {
    this.#sorter.clear();
  }

  sorted(): RowSource {
    const keyCount = this.#order.keys.length;
    const numbers = new KeyTable(this.#run.budget);
    const row: Value[] = [];
    this.#sorter.start(Number.POSITIVE_INFINITY);
    while (this.#input.next()) {
      if (this.partitionWidth > 0) this.#namePartition(numbers);
      this.#order.evaluate(row);
      for (let at = 0; at < this.#others.length; at++) row[keyCount + at] = this.#others[at]();
      this.#sorter.add(row);
    }
    this.#numbering.clear();
    return this.#sorter.sorted();
  }

  isSamePartition(row: readonly Value[], other: readonly Value[]): boolean {
    return this.partitionWidth === 0 || (row[0] === other[0] && Object.is(row[1], other[1]));
  }

  /** Within a partition. */
  arePeers(row: readonly Value[], other: readonly Value[]): boolean {
    return this.#order.compare(row, other) === 0;
  }

  #namePartition(numbers: KeyTable): void {
    const { frame, budget } = this.#run;
    this.#partitionKeys.read();
    const key = this.#partitionKeys.hash();
    let number = numbers.find(key);
    if (number === NO_KEY && this.#numbering.bytes < budget.limits.queryMemoryBytes * SHARE_FOR_NUMBERING) {
      number = numbers.add(key);
      this.#numbering.add(keyBytes(key));
    }
    frame[this.#partition[0].slot] = number === NO_KEY ? numbers.size : number;
    frame[this.#partition[1].slot] = number === NO_KEY ? key : 0;
  }
}

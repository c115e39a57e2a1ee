import type { Evaluator } from "../../functions/callable.ts";
import type { Physical } from "../../plan/plan.ts";
import { ANY } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes } from "../key-set.ts";
import { KeyTable, NO_KEY } from "../key-table.ts";
import { Reservation } from "../reservation.ts";
import type { ValueColumn } from "../row-buffer.ts";
import { RowKeys } from "../row-keys.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import type { RowSource } from "../sorting/merge.ts";
import { Sorter } from "../sorting/sorter.ts";
import { type StandIn, standIn } from "../spill/overflow.ts";
import { RowTable } from "../spill/row-table.ts";
import { Partition } from "./partition.ts";

/** Of `queryMemoryBytes`. Partitions that come after these are ordered by their keys. */
const SHARE_FOR_NUMBERING = 1 / 8;

/**
 * A window's input, sorted by partition and then by its order. Partitions come in the order in which they first
 * appeared. A row is what names its partition, its sort keys, every call's arguments, and its carried slots.
 */
export class WindowInput {
  /** How many values name a row's partition: its number, and its key if it was too late for one. */
  readonly #partitionWidth: number;
  readonly #input: Cursor;
  readonly #run: Run;
  readonly #partitionKeys: RowKeys;
  readonly #partition: readonly StandIn[];
  readonly #order: SortOrder;
  readonly #others: readonly Evaluator[];
  readonly #sorter: Sorter;
  readonly #numbering: Reservation;
  /** One partition of rows that were spilled. */
  readonly #readBack: RowTable;

  constructor({ input, partitionBy, orderBy, calls, carry }: Physical<"window">, run: Run) {
    this.#input = run.cursor(input);
    this.#run = run;
    this.#partitionKeys = new RowKeys(partitionBy, run);
    this.#partition = partitionBy.length === 0 ? [] : [standIn(ANY, run), standIn(ANY, run)];
    this.#partitionWidth = this.#partition.length;
    const leading = this.#partition.map((value) => ({ value, descending: false, nullsFirst: false, collation: null }));
    this.#order = sortOrder([...leading, ...orderBy], run);
    this.#others = [
      ...calls.flatMap((call) => call.args.map((value) => run.evaluator(value))),
      ...carry.map((slot) => () => run.frame[slot]),
    ];
    const width = this.#order.keys.length + this.#others.length;
    this.#sorter = new Sorter(this.#order, width, run);
    this.#readBack = new RowTable(width - this.#partitionWidth, run);
    this.#numbering = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.clear();
  }

  clear(): void {
    this.#sorter.clear();
    this.#readBack.clear();
  }

  sorted(): RowSource {
    this.#fill();
    return this.#sorter.sorted();
  }

  /** Each is valid until the next is asked for. Its columns leave out what names the partition. */
  partitions(): Iterable<Partition> {
    this.#fill();
    return this.#sorter.hasSpilled ? this.#spilledPartitions() : this.#heldPartitions();
  }

  isSamePartition(row: readonly Value[], other: readonly Value[]): boolean {
    return this.#partitionWidth === 0 || (row[0] === other[0] && Object.is(row[1], other[1]));
  }

  /** Within a partition. */
  arePeers(row: readonly Value[], other: readonly Value[]): boolean {
    return this.#order.compare(row, other) === 0;
  }

  *#heldPartitions(): Generator<Partition> {
    const { columns, positions } = this.#sorter.sortInPlace();
    const [names, others] = [columns.slice(0, this.#partitionWidth), columns.slice(this.#partitionWidth)];
    for (let start = 0, end = 0; start < positions.length; start = end) {
      const first = start;
      const isAlike = (name: ValueColumn): boolean => Object.is(name.at(positions[first]), name.at(positions[end]));
      while (end < positions.length && names.every(isAlike)) end++;
      yield this.#partitionOf(end - first, (row, column) => others[column].at(positions[first + row]));
    }
  }

  *#spilledPartitions(): Generator<Partition> {
    const source = this.#sorter.sorted();
    const rows = this.#readBack;
    for (let row = source(); row !== null; rows.clear()) {
      const first = [...row];
      for (; row !== null && this.isSamePartition(first, row); row = source())
        rows.add(row.slice(this.#partitionWidth));
      yield this.#partitionOf(rows.size, (position, column) => rows.at(position, column));
    }
  }

  #partitionOf(size: number, at: Partition["at"]): Partition {
    return new Partition(size, at, this.#order.keys.slice(this.#partitionWidth), this.#run.budget);
  }

  #fill(): void {
    const keyCount = this.#order.keys.length;
    const numbers = new KeyTable(this.#run.budget);
    const row: Value[] = [];
    this.#sorter.start(Number.POSITIVE_INFINITY);
    while (this.#input.next()) {
      if (this.#partitionWidth > 0) this.#namePartition(numbers);
      this.#order.evaluate(row);
      for (let at = 0; at < this.#others.length; at++) row[keyCount + at] = this.#others[at]();
      this.#sorter.add(row);
    }
    this.#numbering.clear();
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

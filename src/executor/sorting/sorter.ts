import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { RowBuffer, readRow, type ValueColumn } from "../row-buffer.ts";
import type { SortOrder } from "../sort-order.ts";
import { Room } from "../spill/room.ts";
import { Spill, type SpillFile } from "../spill/spill-file.ts";
import { mergeRuns, type RowSource } from "./merge.ts";
import { SORTING_BYTES, sortRows } from "./sort-rows.ts";

const MOST_RUNS_MERGED = 16;
/** So that a block of each run that is being merged takes half of the room that the sort had. */
const BLOCKS_IN_ROOM = 2 * MOST_RUNS_MERGED;

/** Rows are fetched from memory this many at a time, in a sort that has more than a processor's cache holds. */
const FETCHED_ROWS = 64;
const MOST_CACHED_ROWS = 8192;

interface SortedColumns {
  readonly columns: readonly ValueColumn[];
  /** Of the rows in the columns, in order. */
  readonly positions: ArrayLike<number>;
}

/**
 * A stable external merge sort of rows that start with their keys. When it runs out of room it writes what it holds as
 * a sorted run. If only the first rows are wanted, they pile up to twice that number and are cut back.
 */
export class Sorter {
  /** A row that does not come before this one is not wanted. */
  lastWanted: Value[] | null = null;
  readonly #run: Run;
  readonly #order: SortOrder;
  readonly #width: number;
  readonly #buffer: RowBuffer;
  readonly #workspace: Reservation;
  readonly #room: Room;
  #wanted = 0;
  #spill: Spill | null = null;
  #runs: SpillFile[] = [];

  constructor(order: SortOrder, width: number, run: Run) {
    this.#run = run;
    this.#order = order;
    this.#width = width;
    this.#buffer = new RowBuffer(width, run.budget);
    this.#workspace = new Reservation(run.budget);
    this.#room = new Room(run);
  }

  get hasSpilled(): boolean {
    return this.#spill !== null;
  }

  start(wanted: number): void {
    this.#wanted = wanted;
  }

  add(row: readonly Value[]): void {
    this.#run.budget.step(1 + (this.#width >> 1));
    const size = this.#buffer.add(row) + 1;
    if (size >= (this.lastWanted === null ? this.#wanted : 2 * this.#wanted)) this.#cut();
    else if (this.#room.isFull(this.#buffer.bytes, size * SORTING_BYTES)) this.#writeRun();
  }

  /** Call once all rows have been added. */
  sorted(): RowSource {
    if (this.#spill === null) return this.#sortBuffer();
    this.#writeRun();
    const { compare } = this.#order;
    while (this.#runs.length > MOST_RUNS_MERGED) {
      const longer: SpillFile[] = [];
      while (this.#runs.length > 0)
        longer.push(this.#fileOf(mergeRuns(this.#runs.splice(0, MOST_RUNS_MERGED), compare)));
      this.#runs = longer;
    }
    return mergeRuns(this.#runs, compare);
  }

  /** Instead of `sorted`, if nothing has spilled. */
  sortInPlace(): SortedColumns {
    const { size, columns } = this.#buffer;
    this.#workspace.add(size * SORTING_BYTES);
    const positions = sortRows(columns, size, this.#order.keys, this.#run.budget);
    this.#workspace.remove(size * (SORTING_BYTES - Int32Array.BYTES_PER_ELEMENT));
    return { columns, positions };
  }

  clear(): void {
    this.#clearBuffer();
    this.lastWanted = null;
    if (this.#spill === null) return;
    this.#spill.discard();
    this.#spill = null;
    this.#runs = [];
  }

  /** The wanted rows. Until the last has been read, they outlive the clearing of the buffer. */
  #sortBuffer(): RowSource {
    let { columns, positions } = this.sortInPlace();
    const end = Math.min(positions.length, this.#wanted);
    const fetchesAhead = positions.length > MOST_CACHED_ROWS;
    const row: Value[] = [];
    let next = 0;
    return () => {
      if (next >= end) {
        columns = [];
        return null;
      }
      if (fetchesAhead && next % FETCHED_ROWS === 0) {
        const textLength = fetchRows(columns, positions, next, Math.min(next + FETCHED_ROWS, end));
        this.#run.budget.step(textLength >> 10);
      }
      return readRow(columns, positions[next++], row);
    };
  }

  #cut(): void {
    const rows = this.#sortBuffer();
    this.#clearBuffer();
    for (let row = rows(); row !== null; row = rows()) {
      this.#buffer.add(row);
      this.lastWanted = row;
    }
  }

  #writeRun(): void {
    const { bytes, size } = this.#buffer;
    this.#spill ??= new Spill(this.#run, (bytes + size * SORTING_BYTES) / BLOCKS_IN_ROOM);
    this.#runs.push(this.#fileOf(this.#sortBuffer()));
    this.#clearBuffer();
  }

  #fileOf(rows: RowSource): SpillFile {
    const file = (this.#spill as Spill).newFile(this.#width);
    for (let row = rows(); row !== null; row = rows()) file.write(row);
    file.finish();
    return file;
  }

  #clearBuffer(): void {
    this.#buffer.clear();
    this.#workspace.clear();
    this.#room.reset();
  }
}

/**
 * Sorted rows lie all over memory. A short loop over several lets the processor wait for them all at once, rather than
 * for each in turn as it is used. It gives the length of their text, since a loop with no result would be compiled away.
 */
function fetchRows(columns: readonly ValueColumn[], positions: ArrayLike<number>, start: number, end: number): number {
  let textLength = 0;
  for (const column of columns) {
    for (let at = start; at < end; at++) {
      const value = column.at(positions[at]);
      if (typeof value === "string") textLength += value.length;
    }
  }
  return textLength;
}

import type { Budget } from "../common/budget.ts";
import type { Value } from "../values/value.ts";
import { CELL_BYTES, Reservation } from "./reservation.ts";

const CHUNK_SHIFT = 11;
const CHUNK_ROWS = 1 << CHUNK_SHIFT;
/** What an array of other values needs for a number that is not a small integer. */
const BOX_BYTES = 16;

/** A column grows a chunk at a time. A full chunk of numbers moves to a typed array, at 4 or 8 bytes for each. */
export class ValueColumn {
  #last: Value[] = [];
  readonly #chunks: ArrayLike<Value>[] = [this.#last];

  at(row: number): Value {
    return this.#chunks[row >> CHUNK_SHIFT][row & (CHUNK_ROWS - 1)];
  }

  /** Gives the bytes by which the column has grown, which may be negative. */
  push(value: Value, reservation: Reservation): number {
    const last = this.#last;
    // Rows that come from one node often repeat a text of its own.
    const isRepeat = typeof value === "string" && last.length > 0 && value === last[last.length - 1];
    last.push(isRepeat ? last[last.length - 1] : value);
    const bytes = isRepeat ? CELL_BYTES : reservation.bytesToKeep(value);
    return last.length < CHUNK_ROWS ? bytes : bytes + this.#seal();
  }

  #seal(): number {
    const full = this.#last;
    let numbers = 0;
    let small = 0;
    for (const value of full) {
      if (typeof value !== "number") continue;
      numbers++;
      if ((value << 1) >> 1 === value) small++;
    }
    this.#last = [];
    this.#chunks.push(this.#last);
    if (numbers < CHUNK_ROWS) return (numbers - small) * BOX_BYTES;
    const typed = small === CHUNK_ROWS ? new Int32Array(full as number[]) : new Float64Array(full as number[]);
    this.#chunks[this.#chunks.length - 2] = typed;
    return typed.byteLength - CHUNK_ROWS * CELL_BYTES;
  }
}

/** Rows of one width, held by column and counted against the query's memory. */
export class RowBuffer {
  readonly #width: number;
  readonly #reservation: Reservation;
  #columns: ValueColumn[] = [];
  #size = 0;

  constructor(width: number, budget: Budget) {
    this.#width = width;
    this.#reservation = new Reservation(budget);
  }

  get size(): number {
    return this.#size;
  }

  get bytes(): number {
    return this.#reservation.bytes;
  }

  /** They stay as they are after `clear`, for whoever still has them. */
  get columns(): readonly ValueColumn[] {
    return this.#columns;
  }

  /** Keeps a copy of the row, and gives its position. */
  add(row: readonly Value[]): number {
    const columns = this.#columns;
    while (columns.length < this.#width) columns.push(new ValueColumn());
    let bytes = 0;
    for (let index = 0; index < columns.length; index++) bytes += columns[index].push(row[index], this.#reservation);
    if (bytes < 0) this.#reservation.remove(-bytes);
    else this.#reservation.add(bytes);
    return this.#size++;
  }

  clear(): void {
    if (this.#size > 0) this.#columns = [];
    this.#size = 0;
    this.#reservation.clear();
  }
}

export function readRow(columns: readonly ValueColumn[], row: number, into: Value[]): Value[] {
  for (let index = 0; index < columns.length; index++) into[index] = columns[index].at(row);
  return into;
}

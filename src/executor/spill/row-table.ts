import { Lru } from "../../common/lru.ts";
import { firstReached } from "../../storage/search.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { RowBuffer, readRow } from "../row-buffer.ts";
import { BlockEncoder, decodeBlock } from "./block-codec.ts";
import { Room } from "./room.ts";
import { Spill } from "./spill-file.ts";

/** Of `queryMemoryBytes`, for the blocks that have been read back. */
const CACHE_SHARE = 1 / 8;
/** Enough for both ends of several frames, and for the blocks that a binary search meets on its way to them. */
const CACHED_BLOCKS = 32;

/** Rows that are all added first, and then read in any order and any number of times. It spills if it must. */
export class RowTable {
  size = 0;
  readonly #width: number;
  readonly #run: Run;
  readonly #held: RowBuffer;
  readonly #room: Room;
  #stored: StoredRows | null = null;

  constructor(width: number, run: Run) {
    this.#width = width;
    this.#run = run;
    this.#held = new RowBuffer(width, run.budget);
    this.#room = new Room(run);
  }

  add(row: readonly Value[]): void {
    this.size++;
    if (this.#stored !== null) {
      this.#stored.add(row);
      return;
    }
    this.#held.add(row);
    if (this.#room.isFull(this.#held.bytes)) this.#moveToStorage();
  }

  at(row: number, column: number): Value {
    return this.#stored === null ? this.#held.columns[column].at(row) : this.#stored.at(row, column);
  }

  clear(): void {
    this.size = 0;
    this.#held.clear();
    this.#room.reset();
    this.#stored?.discard();
    this.#stored = null;
  }

  #moveToStorage(): void {
    this.#stored = new StoredRows(this.#width, this.#run);
    const row: Value[] = [];
    for (let at = 0; at < this.size; at++) this.#stored.add(readRow(this.#held.columns, at, row));
    this.#held.clear();
  }
}

interface Block {
  readonly key: number;
  /** The position of the row after its last. */
  readonly end: number;
  readonly bytes: number;
}

interface LoadedBlock {
  readonly start: number;
  readonly end: number;
  readonly cells: readonly Value[];
}

class StoredRows {
  readonly #width: number;
  readonly #spill: Spill;
  readonly #cacheBytes: number;
  readonly #reservation: Reservation;
  readonly #blocks: Block[] = [];
  readonly #cache: Lru<number, LoadedBlock>;
  #current: LoadedBlock = { start: 0, end: 0, cells: [] };
  #encoder: BlockEncoder | null = null;
  #size = 0;

  constructor(width: number, run: Run) {
    this.#width = width;
    this.#cacheBytes = run.budget.limits.queryMemoryBytes * CACHE_SHARE;
    this.#spill = new Spill(run, this.#cacheBytes / CACHED_BLOCKS);
    this.#reservation = new Reservation(run.budget);
    this.#cache = new Lru(this.#cacheBytes);
  }

  add(row: readonly Value[]): void {
    this.#encoder ??= new BlockEncoder(this.#spill.shared);
    for (let column = 0; column < this.#width; column++) this.#encoder.add(row[column]);
    this.#size++;
    this.#spill.budget.step(1 + this.#width);
    this.#hold(this.#encoder.bytes);
    if (this.#encoder.bytes >= this.#spill.blockBytes) this.#writeBlock();
  }

  at(row: number, column: number): Value {
    if (row < this.#current.start || row >= this.#current.end) this.#current = this.#blockOf(row);
    return this.#current.cells[(row - this.#current.start) * this.#width + column];
  }

  discard(): void {
    for (const { key } of this.#blocks) this.#spill.scratch.discard(key);
    this.#spill.discard();
    this.#reservation.clear();
  }

  #writeBlock(): void {
    if (this.#encoder === null) return;
    const key = this.#spill.scratch.write(this.#encoder.encode());
    this.#blocks.push({ key, end: this.#size, bytes: this.#encoder.bytes });
    this.#encoder = null;
  }

  #blockOf(row: number): LoadedBlock {
    const { scratch, shared, budget } = this.#spill;
    const blocks = this.#blocks;
    this.#writeBlock();
    budget.step();
    const index = firstReached(0, blocks.length, (at) => blocks[at].end > row);
    let block = this.#cache.get(index);
    if (block === undefined) {
      const { key, end, bytes } = blocks[index];
      budget.step(bytes >> 4);
      this.#hold(this.#cache.weight + bytes);
      block = { start: blocks[index - 1]?.end ?? 0, end, cells: decodeBlock(scratch.read(key), shared) };
      this.#cache.set(index, block, bytes);
    }
    return block;
  }

  /** It keeps the most that it has needed. */
  #hold(bytes: number): void {
    if (bytes > this.#reservation.bytes) this.#reservation.add(bytes - this.#reservation.bytes);
  }
}

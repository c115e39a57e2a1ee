import type { Budget } from "../../common/budget.ts";
import type { Scratch } from "../../storage/graph.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { BlockEncoder, decodeBlock, SharedLists } from "./block-codec.ts";

/** Packing a row and unpacking it again, before its values. */
const ROW_STEPS = 2;

/** The files that one operator has spilled, which go together when it ends or starts over. */
export class Spill {
  readonly scratch: Scratch;
  readonly budget: Budget;
  readonly blockBytes: number;
  readonly shared: SharedLists;
  readonly #reservation: Reservation;
  readonly #files: SpillFile[] = [];

  constructor(run: Run, blockBytes: number) {
    this.scratch = run.scratch as Scratch;
    this.budget = run.budget;
    this.blockBytes = blockBytes;
    this.#reservation = new Reservation(run.budget);
    this.shared = new SharedLists(this.#reservation);
  }

  newFile(width: number): SpillFile {
    const file = new SpillFile(this, width);
    this.#files.push(file);
    return file;
  }

  discard(): void {
    for (const file of this.#files) file.discard();
    this.#reservation.clear();
  }
}

interface StoredBlock {
  readonly key: number;
  readonly rows: number;
  readonly memoryBytes: number;
}

/** Rows in storage: written in order, then finished, then read once. It holds one block in memory at most. */
export class SpillFile {
  readonly #spill: Spill;
  readonly #width: number;
  readonly #reservation: Reservation;
  readonly #blocks: StoredBlock[] = [];
  #encoder: BlockEncoder | null = null;
  #cells: Value[] = [];
  /** Of the block in memory: how many have been written, or are still to be read. */
  #rows = 0;
  #position = 0;

  constructor(spill: Spill, width: number) {
    this.#spill = spill;
    this.#width = width;
    this.#reservation = new Reservation(spill.budget);
  }

  write(row: readonly Value[]): void {
    this.#encoder ??= new BlockEncoder(this.#spill.shared);
    const encoder = this.#encoder;
    for (let index = 0; index < this.#width; index++) encoder.add(row[index]);
    this.#rows++;
    this.#spill.budget.step(ROW_STEPS + this.#width);
    this.#reservation.add(encoder.bytes - this.#reservation.bytes);
    if (encoder.bytes >= this.#spill.blockBytes) this.finish();
  }

  finish(): void {
    if (this.#encoder === null) return;
    const key = this.#spill.scratch.write(this.#encoder.encode());
    this.#blocks.push({ key, rows: this.#rows, memoryBytes: this.#encoder.bytes });
    this.#encoder = null;
    this.#rows = 0;
    this.#reservation.clear();
  }

  /** False after the last row. */
  read(into: Value[]): boolean {
    if (this.#rows === 0 && !this.#loadBlock()) return false;
    for (let index = 0; index < this.#width; index++) into[index] = this.#cells[this.#position++];
    this.#rows--;
    return true;
  }

  discard(): void {
    for (const { key } of this.#blocks.splice(0)) this.#spill.scratch.discard(key);
    this.#encoder = null;
    this.#rows = 0;
    this.#dropBlock();
  }

  #loadBlock(): boolean {
    this.#dropBlock();
    const block = this.#blocks.shift();
    if (block === undefined) return false;
    this.#reservation.add(block.memoryBytes);
    this.#cells = decodeBlock(this.#spill.scratch.read(block.key), this.#spill.shared);
    this.#spill.scratch.discard(block.key);
    this.#rows = block.rows;
    return true;
  }

  #dropBlock(): void {
    this.#cells = [];
    this.#position = 0;
    this.#reservation.clear();
  }
}

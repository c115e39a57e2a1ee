import type { Slot } from "../../plan/expression.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { loadRow, saveRow } from "../relation-reader.ts";
import { RowStore } from "../row-store.ts";
import { Room } from "./room.ts";
import { Spill, type SpillFile } from "./spill-file.ts";

const BLOCKS_IN_ROOM = 16;

/** Copies of some of the frame's slots, all saved first and then put back once, in order. It spills if it must. */
export class RowQueue {
  readonly #run: Run;
  readonly #slots: readonly Slot[];
  readonly #held: RowStore;
  readonly #room: Room;
  readonly #row: Value[] = [];
  #restored = 0;
  #spill: Spill | null = null;
  #file: SpillFile | null = null;

  constructor(run: Run, slots: readonly Slot[]) {
    this.#run = run;
    this.#slots = slots;
    this.#held = new RowStore(run, slots);
    this.#room = new Room(run);
  }

  save(): void {
    const { frame } = this.#run;
    if (this.#file !== null) {
      this.#file.write(saveRow(frame, this.#slots, this.#row));
      return;
    }
    this.#held.save();
    if (this.#room.isFull(this.#held.bytes)) this.#moveToStorage();
  }

  /** False after the last row, when the queue is empty again. */
  restoreNext(): boolean {
    if (this.#restored < this.#held.size) {
      this.#held.restore(this.#restored++);
      return true;
    }
    this.#file?.finish();
    if (this.#file?.read(this.#row)) {
      loadRow(this.#row, this.#slots, this.#run.frame);
      return true;
    }
    this.clear();
    return false;
  }

  clear(): void {
    this.#held.clear();
    this.#room.reset();
    this.#restored = 0;
    this.#spill?.discard();
    this.#spill = this.#file = null;
  }

  /** The last row to be restored is the current one, so the frame ends as it was. */
  #moveToStorage(): void {
    this.#spill = new Spill(this.#run, this.#held.bytes / BLOCKS_IN_ROOM);
    this.#file = this.#spill.newFile(this.#slots.length);
    for (let row = 0; row < this.#held.size; row++) {
      this.#held.restore(row);
      this.save();
    }
    this.#held.clear();
  }
}

import type { Physical } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet, keyOfRow } from "../key-set.ts";
import { loadRow, RelationReader } from "../relation-reader.ts";
import { Reservation } from "../reservation.ts";
import { RowTable } from "../spill/row-table.ts";
import { compileRowCount } from "./limit.ts";

export function recursiveCursor(plan: Physical<"recursive">, run: Run): Cursor {
  return new RecursiveCursor(plan, run);
}

/** Gives each row as it is found, so that a LIMIT can end a recursion that would not end itself. */
class RecursiveCursor implements Cursor {
  readonly #plan: Physical<"recursive">;
  readonly #run: Run;
  readonly #seed: RelationReader;
  readonly #step: RelationReader;
  readonly #minDepth: () => number;
  readonly #maxDepth: () => number;
  readonly #seenReservation: Reservation;
  #seen: KeySet | null = null;
  #previous: RowTable;
  #current: RowTable;
  #depth = 0;

  constructor(plan: Physical<"recursive">, run: Run) {
    const { min, max } = plan.depth ?? {};
    this.#plan = plan;
    this.#run = run;
    this.#seed = new RelationReader(plan.seed, run);
    this.#step = new RelationReader(plan.step, run);
    this.#minDepth = min ? compileRowCount(min, run) : () => 0;
    this.#maxDepth = max ? compileRowCount(max, run) : () => Number.POSITIVE_INFINITY;
    this.#seenReservation = new Reservation(run.budget);
    this.#previous = new RowTable(plan.seed.columns.length, run);
    this.#current = new RowTable(plan.seed.columns.length, run);
    run.tables.set(plan.table, () => this.#previous);
  }

  open(): void {
    this.#previous.clear();
    this.#current.clear();
    this.#seenReservation.clear();
    this.#seen = this.#plan.distinct ? new KeySet(this.#seenReservation) : null;
    this.#depth = 0;
    this.#seed.open();
  }

  next(): boolean {
    const { frame, dialect } = this.#run;
    const { slots, depth } = this.#plan;
    for (;;) {
      const row = (this.#depth === 0 ? this.#seed : this.#step).next();
      if (row === null) {
        if (!this.#startRound()) return false;
        continue;
      }
      if (this.#seen?.add(keyOfRow(row, dialect)) === false) continue;
      this.#current.add(row);
      if (this.#depth < this.#minDepth()) continue;
      loadRow(row, slots, frame);
      if (depth !== undefined) frame[depth.slot] = this.#depth;
      return true;
    }
  }

  #startRound(): boolean {
    // The step runs once even after an empty seed, since a union inside it may give rows of its own.
    const isExhausted = this.#depth > 0 && this.#current.size === 0;
    if (isExhausted || this.#depth >= this.#maxDepth()) return false;
    [this.#previous, this.#current] = [this.#current, this.#previous];
    this.#current.clear();
    this.#depth++;
    this.#step.open();
    return true;
  }
}

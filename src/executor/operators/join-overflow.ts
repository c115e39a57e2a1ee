import { limitExceeded } from "../../common/limits.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Cursor, Run } from "../cursor.ts";
import { saveRow } from "../relation-reader.ts";
import { inTurn, type Level, Overflow } from "../spill/overflow.ts";

/** What a join reads, and where it stands among those that share its work. */
export interface JoinInputs {
  readonly left: Cursor;
  readonly right: Cursor;
  readonly level: Level;
  /** Says whether a left row has found a partner at an earlier level. */
  readonly matched: Slot | null;
}

/**
 * The right rows that a join had no room for, and every left row, since any may have partners among them. Both are
 * partitioned by their keys, and each pair of partitions is then a join of its own.
 */
export class JoinOverflow {
  readonly #run: Run;
  readonly #matched: Slot;
  readonly #leftSlots: readonly Slot[];
  readonly #rightSlots: readonly Slot[];
  readonly #left: Overflow;
  readonly #right: Overflow;

  constructor(plan: Physical<"join">, { level, matched }: JoinInputs, tableBytes: number, run: Run) {
    this.#run = run;
    this.#matched = matched ?? run.newSlot();
    this.#leftSlots = [...definedSlots(plan.input), this.#matched];
    this.#rightSlots = plan.carry;
    this.#left = new Overflow(run, this.#leftSlots, level, tableBytes);
    this.#right = new Overflow(run, this.#rightSlots, level, tableBytes);
  }

  saveRight(key: GroupKey): void {
    this.#right.save(key, saveRow(this.#run.frame, this.#rightSlots, []));
  }

  /** The key is undefined if working it out failed. Such a row belongs to no partition, nor one with an error waiting. */
  saveLeft(key: GroupKey | undefined, isMatched: boolean): void {
    const { frame, deferredErrors, budget } = this.#run;
    if (key === undefined || deferredErrors.some((error) => error))
      throw limitExceeded("queryMemoryBytes", budget.limits);
    frame[this.#matched] = isMatched;
    this.#left.save(key, saveRow(frame, this.#leftSlots, []));
  }

  replay(join: (inputs: JoinInputs) => Cursor): Cursor {
    // Whatever is there now is of a row that was dropped.
    this.#run.deferredErrors.fill(null);
    const rights = this.#right.partitions();
    const level = this.#left.nextLevel;
    return inTurn(
      this.#left.partitions().map((left, at) => join({ left, right: rights[at], level, matched: this.#matched })),
    );
  }

  discard(): void {
    this.#left.discard();
    this.#right.discard();
  }
}

import type { Physical } from "../../plan/plan.ts";
import { Groups, SPILLED } from "../aggregates/groups.ts";
import { compileBatchReader } from "../aggregates/read-batches.ts";
import { BatchScanCursor } from "../batch/batch-scan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyOfRow } from "../key-set.ts";
import { rowBytes } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { firstLevel, type Level } from "../spill/overflow.ts";

export function aggregateCursor(plan: Physical<"aggregate">, run: Run): Cursor {
  return new AggregateCursor(plan, run.cursor(plan.input), firstLevel(plan.input), run);
}

/** Hash aggregation. Groups come out in the order in which they first appeared, unless unsorted input has spilled. */
class AggregateCursor implements Cursor {
  readonly #plan: Physical<"aggregate">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #keys: RowKeys;
  readonly #groups: Groups;
  readonly #readBatches: (() => void) | null;
  /** The next group to give, or null before the input has been read. */
  #position: number | null = null;
  #rest: Cursor | null = null;

  constructor(plan: Physical<"aggregate">, input: Cursor, level: Level, run: Run) {
    const keyExprs = plan.keys.map((key) => key.value);
    const scan = input instanceof BatchScanCursor && plan.groupingSets === undefined ? input : null;
    this.#plan = plan;
    this.#run = run;
    this.#input = input;
    this.#keys = new RowKeys(keyExprs, run);
    this.#groups = new Groups(plan, scan?.kernels ?? null, level, run);
    this.#readBatches = scan && compileBatchReader(scan, keyExprs, this.#keys, this.#groups, run);
  }

  open(): void {
    this.#input.open();
    this.#keys.reset();
    this.#forget();
  }

  next(): boolean {
    const groups = this.#groups;
    if (this.#position === null) {
      this.#readInput();
      groups.endInput();
      this.#position = 0;
    }
    if (this.#position < groups.size) {
      groups.load(this.#position++);
      return true;
    }
    this.#rest ??= groups.rest((plan, input, level) => new AggregateCursor(plan, input, level, this.#run));
    if (this.#rest?.next()) return true;
    this.#forget();
    return false;
  }

  #forget(): void {
    this.#rest?.open();
    this.#rest = this.#position = null;
    this.#groups.clear();
  }

  #readInput(): void {
    const { groupingSets, keys } = this.#plan;
    const groups = this.#groups;
    if (groupingSets === undefined && keys.length === 0) groups.add([]);
    if (groupingSets !== undefined) this.#readGroupingSets(groupingSets.sets);
    else if (this.#readBatches !== null) this.#readBatches();
    else if (keys.length > 0) this.#readGroups();
    else while (this.#input.next()) groups.addRow(0);
  }

  #readGroups(): void {
    const keys = this.#keys;
    let group = SPILLED;
    while (this.#input.next()) {
      if (keys.read() || group === SPILLED) group = this.#groups.groupOf(keys.hash(), keys.values);
      if (group !== SPILLED) this.#groups.addRow(group);
    }
  }

  #readGroupingSets(sets: readonly (readonly number[])[]): void {
    const { dialect, budget } = this.#run;
    const groupIn = (set: number): number => {
      const values = [...this.#keys.values.map((value, key) => (sets[set].includes(key) ? value : null)), set];
      budget.step(1 + (rowBytes(values) >> 4));
      return this.#groups.groupOf(keyOfRow(values, dialect), values);
    };
    // A set with no keys gives a row even for no input.
    for (let set = 0; set < sets.length; set++) if (sets[set].length === 0) groupIn(set);
    while (this.#input.next()) {
      this.#keys.read();
      for (let set = 0; set < sets.length; set++) {
        const group = groupIn(set);
        if (group !== SPILLED) this.#groups.addRow(group);
      }
    }
  }
}

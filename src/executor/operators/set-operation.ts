import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet, keyBytes, keyOfRow } from "../key-set.ts";
import { loadRow, RelationReader } from "../relation-reader.ts";
import { Reservation } from "../reservation.ts";

type Tally = Map<GroupKey, number>;

/** UNION and OTHERWISE stream their inputs in turn. INTERSECT and EXCEPT count the others, then stream the first. */
export class SetOperationCursor implements Cursor {
  readonly #plan: Physical<"setOperation">;
  readonly #run: Run;
  readonly #inputs: readonly RelationReader[];
  readonly #reservation: Reservation;
  #current = 0;
  #gaveRow = false;
  #seen: KeySet | null = null;
  #others: Tally[] | null = null;

  constructor(plan: Physical<"setOperation">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#inputs = plan.inputs.map((input) => new RelationReader(input, run));
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#reservation.clear();
    this.#current = 0;
    this.#gaveRow = false;
    this.#seen = this.#plan.distinct && this.#plan.operator !== "otherwise" ? new KeySet(this.#reservation) : null;
    this.#others = null;
    this.#inputs[0].open();
  }

  next(): boolean {
    for (let row = this.#nextCandidate(); row !== null; row = this.#nextCandidate()) {
      if (!this.#keeps(row)) continue;
      loadRow(row, this.#plan.slots, this.#run.frame);
      this.#gaveRow = true;
      return true;
    }
    return false;
  }

  #nextCandidate(): Value[] | null {
    const { operator } = this.#plan;
    for (;;) {
      const row = this.#inputs[this.#current].next();
      if (row !== null) return row;
      const goesOn = operator === "union" || (operator === "otherwise" && !this.#gaveRow);
      if (!goesOn || ++this.#current === this.#inputs.length) return null;
      this.#inputs[this.#current].open();
    }
  }

  #keeps(row: readonly Value[]): boolean {
    const { operator } = this.#plan;
    if (operator === "union" || operator === "otherwise") return this.#seen?.add(this.#keyOf(row)) ?? true;
    const key = this.#keyOf(row);
    if (this.#seen?.add(key) === false) return false;
    this.#others ??= this.#inputs.slice(1).map((input) => this.#tally(input));
    this.#run.budget.step(this.#others.length);
    const takeOne = (tally: Tally): boolean => {
      const count = tally.get(key) ?? 0;
      if (count > 0) tally.set(key, count - 1);
      return count > 0;
    };
    return operator === "intersect" ? this.#others.every(takeOne) : !this.#others.some(takeOne);
  }

  #tally(input: RelationReader): Tally {
    const tally: Tally = new Map();
    input.open();
    for (let row = input.next(); row !== null; row = input.next()) {
      const key = this.#keyOf(row);
      const count = tally.get(key) ?? 0;
      if (count === 0) this.#reservation.add(keyBytes(key));
      tally.set(key, count + 1);
    }
    return tally;
  }

  #keyOf(row: readonly Value[]): GroupKey {
    const key = keyOfRow(row, this.#run.dialect);
    this.#run.budget.step(typeof key === "string" ? row.length + (key.length >> 5) : 1);
    return key;
  }
}

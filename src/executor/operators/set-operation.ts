import { column } from "../../plan/build.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import { ANY } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes, keyOfRow } from "../key-set.ts";
import { loadRow, RelationReader, saveRow } from "../relation-reader.ts";
import { CELL_BYTES, Reservation } from "../reservation.ts";
import { firstLevel, type Level, Overflow } from "../spill/overflow.ts";
import { Room } from "../spill/room.ts";
import { DistinctCursor } from "./distinct.ts";

type SetOperation = Physical<"setOperation">;

export function setOperationCursor(plan: SetOperation, run: Run): Cursor {
  const inputs = plan.inputs.map((input) => new RelationReader(input, run));
  const { operator, slots } = plan;
  if (operator === "intersect" || operator === "except") {
    const source = run.newSlot();
    return new MatchingCursor(plan, othersThenFirst(inputs, slots, source, run), source, firstLevel(plan), run);
  }
  const rows = concatenated(inputs, slots, operator === "otherwise", run);
  if (!plan.distinct || operator === "otherwise") return rows;
  const keys = slots.map((slot) => column(slot, ANY));
  return new DistinctCursor(rows, keys, () => slots, firstLevel(plan), run);
}

/** The rows of every input, or with `untilOneHasRows` of the first that has any. */
function concatenated(
  inputs: readonly RelationReader[],
  slots: readonly Slot[],
  untilOneHasRows: boolean,
  run: Run,
): Cursor {
  let current = 0;
  let gaveRow = false;
  return {
    open(): void {
      current = 0;
      gaveRow = false;
      inputs[0].open();
    },
    next(): boolean {
      let row = inputs[current].next();
      for (; row === null; row = inputs[current].next()) {
        if ((untilOneHasRows && gaveRow) || ++current === inputs.length) return false;
        inputs[current].open();
      }
      loadRow(row, slots, run.frame);
      gaveRow = true;
      return true;
    },
  };
}

/** Sets `source` to each row's input. If the first input has no rows, the others are not run. */
function othersThenFirst(inputs: readonly RelationReader[], slots: readonly Slot[], source: Slot, run: Run): Cursor {
  function* rows(): Generator<Value[]> {
    const leading = inputs[0].next();
    if (leading === null) return;
    for (let input = 1; input < inputs.length; input++) {
      inputs[input].open();
      run.frame[source] = input;
      for (let row = inputs[input].next(); row !== null; row = inputs[input].next()) yield row;
    }
    run.frame[source] = 0;
    for (let row: Value[] | null = leading; row !== null; row = inputs[0].next()) yield row;
  }
  let remaining = rows();
  return {
    open(): void {
      inputs[0].open();
      remaining = rows();
    },
    next(): boolean {
      const { done, value } = remaining.next();
      if (!done) loadRow(value, slots, run.frame);
      return !done;
    },
  };
}

/** INTERSECT and EXCEPT. It counts each row in the other inputs, and then streams the first. */
class MatchingCursor implements Cursor {
  readonly #plan: SetOperation;
  readonly #input: Cursor;
  readonly #source: Slot;
  readonly #level: Level;
  readonly #run: Run;
  readonly #reservation: Reservation;
  readonly #room: Room;
  /** Where each row's counts start: one for each input. */
  readonly #starts = new Map<GroupKey, number>();
  #counts: number[] = [];
  #overflow: Overflow | null = null;
  #overflowRows: Cursor | null = null;

  constructor(plan: SetOperation, input: Cursor, source: Slot, level: Level, run: Run) {
    this.#plan = plan;
    this.#input = input;
    this.#source = source;
    this.#level = level;
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
    this.#room = new Room(run);
  }

  open(): void {
    this.#input.open();
    this.#forgetCounts();
    this.#overflowRows?.open();
    this.#overflow?.discard();
    this.#overflow = this.#overflowRows = null;
  }

  next(): boolean {
    if (this.#overflowRows === null) {
      while (this.#input.next()) if (this.#keepsRow()) return true;
      this.#forgetCounts();
      if (this.#overflow === null) return false;
      this.#overflowRows = this.#overflow.replay(
        (partition, level) => new MatchingCursor(this.#plan, partition, this.#source, level, this.#run),
      );
    }
    return this.#overflowRows.next();
  }

  #keepsRow(): boolean {
    const { frame, dialect, budget } = this.#run;
    const { slots, inputs, operator, distinct } = this.#plan;
    const source = frame[this.#source] as number;
    const row = saveRow(frame, slots, []);
    const key = keyOfRow(row, dialect);
    budget.step(inputs.length + (typeof key === "string" ? row.length + (key.length >> 5) : 1));
    let start = this.#starts.get(key);
    if (start === undefined) {
      if (this.#overflow !== null) {
        this.#overflow.save(key, [...row, source]);
        return false;
      }
      if (source === 0 && (operator === "intersect" || !distinct)) return operator === "except";
      start = this.#addCounts(key);
    }
    const counts = this.#counts;
    const earlier = counts[start + source]++;
    if (source > 0 || (distinct && earlier > 0)) return false;
    const others = counts.slice(start + 1, start + inputs.length);
    return operator === "intersect" ? earlier < Math.min(...others) : earlier >= others.reduce((a, b) => a + b);
  }

  #addCounts(key: GroupKey): number {
    const start = this.#counts.length;
    for (const _ of this.#plan.inputs) this.#counts.push(0);
    this.#starts.set(key, start);
    this.#reservation.add(keyBytes(key) + this.#plan.inputs.length * CELL_BYTES);
    const { bytes } = this.#reservation;
    if (this.#room.isFull(bytes))
      this.#overflow = new Overflow(this.#run, [...this.#plan.slots, this.#source], this.#level, bytes);
    return start;
  }

  #forgetCounts(): void {
    this.#starts.clear();
    this.#counts = [];
    this.#reservation.clear();
    this.#room.reset();
  }
}

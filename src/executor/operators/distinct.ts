import type { Expr, Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { Cursor, Run } from "../cursor.ts";
import { KeySet } from "../key-set.ts";
import { Reservation } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { firstLevel, type Level, Overflow, type StandIn, standIn } from "../spill/overflow.ts";
import { Room } from "../spill/room.ts";

export function distinctCursor(plan: Physical<"distinct">, run: Run): Cursor {
  return new DistinctCursor(
    run.cursor(plan.input),
    plan.keys,
    () => definedSlots(plan.input),
    firstLevel(plan.input),
    run,
  );
}

/** Passes on each new row at once, until its set of keys is full. Later new rows wait for the end of the input. */
export class DistinctCursor implements Cursor {
  readonly #input: Cursor;
  readonly #keyExprs: readonly Expr[];
  readonly #keys: RowKeys;
  /** The slots of a row, which matter only once rows are spilled. */
  readonly #rowSlots: () => readonly Slot[];
  readonly #level: Level;
  readonly #run: Run;
  readonly #reservation: Reservation;
  readonly #room: Room;
  #seen: KeySet | null = null;
  #spilledKeys: StandIn[] | undefined;
  #carry: readonly Slot[] = [];
  #overflow: Overflow | null = null;
  #overflowRows: Cursor | null = null;

  constructor(input: Cursor, keys: readonly Expr[], rowSlots: () => readonly Slot[], level: Level, run: Run) {
    this.#input = input;
    this.#keyExprs = keys;
    this.#keys = new RowKeys(keys, run);
    this.#rowSlots = rowSlots;
    this.#level = level;
    this.#run = run;
    this.#reservation = new Reservation(run.budget);
    this.#room = new Room(run);
  }

  open(): void {
    this.#input.open();
    this.#keys.reset();
    this.#forgetKeys();
    this.#forgetOverflow();
  }

  next(): boolean {
    if (this.#overflowRows === null) {
      if (this.#nextOfInput()) return true;
      this.#forgetKeys();
      if (this.#overflow === null) return false;
      const keys = this.#spilledKeys ?? [];
      this.#overflowRows = this.#overflow.replay(
        (partition, level) => new DistinctCursor(partition, keys, this.#rowSlots, level, this.#run),
      );
    }
    if (this.#overflowRows.next()) return true;
    this.#forgetOverflow();
    return false;
  }

  #nextOfInput(): boolean {
    this.#seen ??= new KeySet(this.#reservation);
    const { frame } = this.#run;
    while (this.#input.next()) {
      if (!this.#keys.read()) continue;
      const key = this.#keys.hash();
      if (this.#overflow !== null) {
        if (!this.#seen.has(key))
          this.#overflow.save(key, this.#keys.values.concat(this.#carry.map((at) => frame[at])));
      } else if (this.#seen.add(key)) {
        if (this.#room.isFull(this.#reservation.bytes)) this.#startOverflow();
        return true;
      }
    }
    return false;
  }

  #startOverflow(): void {
    this.#spilledKeys ??= this.#keyExprs.map(({ type }) => standIn(type, this.#run));
    this.#carry = this.#rowSlots();
    const slots = [...this.#spilledKeys.map(({ slot }) => slot), ...this.#carry];
    this.#overflow = new Overflow(this.#run, slots, this.#level, this.#reservation.bytes);
  }

  #forgetKeys(): void {
    this.#seen = null;
    this.#reservation.clear();
    this.#room.reset();
  }

  #forgetOverflow(): void {
    this.#overflowRows?.open();
    this.#overflow?.discard();
    this.#overflow = this.#overflowRows = null;
  }
}

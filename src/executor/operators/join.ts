import { absorbError } from "../../common/budget.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileFilter } from "../expressions/logic.ts";
import { CELL_BYTES, Reservation } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { RowStore } from "../row-store.ts";
import { firstLevel } from "../spill/overflow.ts";
import { Room } from "../spill/room.ts";
import { type JoinInputs, JoinOverflow } from "./join-overflow.ts";
import { JoinTable, NO_ROW } from "./join-table.ts";

const NO_ROWS: readonly number[] = [];

/**
 * A hash join: stores the right side, hashed on the equalities if there are any, and streams the left past it. A row
 * whose key fails is tried with every row of the other side, so that the condition alone decides whether that is an
 * error, as it would in a nested loop.
 */
export class JoinCursor implements Cursor {
  readonly #plan: Physical<"join">;
  readonly #inputs: JoinInputs;
  readonly #run: Run;
  readonly #left: Cursor;
  readonly #right: Cursor;
  readonly #leftKeys: RowKeys;
  readonly #rightKeys: RowKeys;
  readonly #condition: (() => boolean) | null;
  /** The slots to set to NULL beside a row of the other side that has no partner; null if it is dropped. */
  readonly #leftPadding: readonly Slot[] | null;
  readonly #rightPadding: readonly Slot[] | null;
  readonly #keepsRight: boolean;
  readonly #store: RowStore;
  readonly #reservation: Reservation;
  #table: JoinTable | null = null;
  #rightMatched: boolean[] = [];
  /** The next right row with the left row's hash, and the others to try after those. */
  #hashed = NO_ROW;
  #candidates = NO_ROWS;
  #position = 0;
  #leftEnded = false;
  readonly #room: Room;
  #overflow: JoinOverflow | null = null;
  #overflowRows: Cursor | null = null;
  /** Of the current left row. The key is undefined if it failed. */
  #leftKey: GroupKey | undefined;
  #leftIsPending = false;
  #leftIsMatched = false;

  constructor(plan: Physical<"join">, run: Run, inputs = inputsOf(plan, run)) {
    const { keys } = plan;
    this.#plan = plan;
    this.#inputs = inputs;
    this.#room = new Room(run);
    this.#run = run;
    this.#left = inputs.left;
    this.#right = inputs.right;
    this.#leftKeys = new RowKeys(
      keys.map((key) => key.left),
      run,
    );
    this.#rightKeys = new RowKeys(
      keys.map((key) => key.right),
      run,
    );
    this.#condition = plan.condition && compileFilter(plan.condition, run);
    this.#leftPadding = plan.type === "right" || plan.type === "full" ? definedSlots(plan.input) : null;
    this.#rightPadding = plan.type === "left" || plan.type === "full" ? definedSlots(plan.right) : null;
    this.#keepsRight = plan.keepsRight;
    this.#store = new RowStore(run, plan.carry);
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#left.open();
    if (!this.#keepsRight || this.#overflow !== null || this.#inputs.level.depth > 0) this.#forgetRight();
    this.#overflowRows?.open();
    this.#overflow?.discard();
    this.#overflow = this.#overflowRows = null;
    if (this.#leftPadding !== null) this.#rightMatched.fill(false);
    this.#hashed = NO_ROW;
    this.#candidates = NO_ROWS;
    this.#leftIsPending = false;
    this.#leftEnded = false;
  }

  next(): boolean {
    while (!this.#leftEnded) {
      if (this.#nextPartner()) return true;
      if (this.#leftIsPending && this.#finishLeft()) return true;
      this.#nextLeft();
    }
    if (this.#leftPadding !== null && this.#nextLoneRight(this.#leftPadding)) return true;
    if (this.#overflow === null) return false;
    if (this.#overflowRows === null) this.#forgetRight();
    this.#overflowRows ??= this.#overflow.replay((inputs) => new JoinCursor(this.#plan, this.#run, inputs));
    return this.#overflowRows.next();
  }

  /** True if the row is to be given with no partner. */
  #finishLeft(): boolean {
    this.#leftIsPending = false;
    this.#overflow?.saveLeft(this.#leftKey, this.#leftIsMatched);
    if (this.#overflow !== null || this.#leftIsMatched || this.#rightPadding === null) return false;
    this.#pad(this.#rightPadding);
    return true;
  }

  #forgetRight(): void {
    if (this.#store.size === 0 && this.#table === null) return;
    this.#table = null;
    this.#store.clear();
    this.#reservation.clear();
    this.#room.reset();
    this.#rightMatched = [];
  }

  #readRight(): JoinTable {
    const table = new JoinTable(this.#reservation);
    this.#forgetRight();
    this.#right.open();
    while (this.#right.next()) {
      const key = this.#tryRead(this.#rightKeys) ? this.#rightKeys.hash() : undefined;
      if (this.#overflow !== null && key !== undefined) {
        this.#overflow.saveRight(key);
        continue;
      }
      this.#store.save();
      table.add(key);
      if (this.#leftPadding !== null) {
        this.#rightMatched.push(false);
        this.#reservation.add(CELL_BYTES);
      }
      const bytes = this.#store.bytes + this.#reservation.bytes;
      // Rows that are joined later would be out of their order.
      if (this.#overflow === null && key !== undefined && this.#room.isFull(bytes) && !this.#inputs.level.keepsOrder())
        this.#overflow = new JoinOverflow(this.#plan, this.#inputs, bytes, this.#run);
    }
    table.finish();
    return table;
  }

  #nextLeft(): void {
    this.#position = 0;
    this.#leftEnded = !this.#left.next();
    // With no row on the left, only a right or a full join needs the right side.
    if (this.#leftEnded && this.#leftPadding === null) return;
    this.#table ??= this.#readRight();
    if (this.#leftEnded) return;
    this.#findCandidates(this.#table);
    const { matched } = this.#inputs;
    this.#leftIsPending = true;
    this.#leftIsMatched = matched !== null && this.#run.frame[matched] === true;
  }

  #findCandidates(table: JoinTable): void {
    this.#leftKey = this.#tryRead(this.#leftKeys) ? this.#leftKeys.hash() : undefined;
    if (this.#leftKey === undefined) {
      this.#candidates = Array.from({ length: this.#store.size }, (_, row) => row);
    } else if (this.#leftKeys.values.includes(null)) {
      this.#candidates = NO_ROWS;
    } else {
      this.#hashed = table.first(this.#leftKey);
      this.#candidates = table.unhashed;
    }
  }

  #nextCandidate(): number {
    const row = this.#hashed;
    if (row === NO_ROW) return this.#position < this.#candidates.length ? this.#candidates[this.#position++] : NO_ROW;
    this.#hashed = (this.#table as JoinTable).after(row);
    return row;
  }

  #tryRead(keys: RowKeys): boolean {
    try {
      keys.read();
      return true;
    } catch (error) {
      absorbError(error, this.#run.budget);
      return false;
    }
  }

  #nextPartner(): boolean {
    for (let row = this.#nextCandidate(); row !== NO_ROW; row = this.#nextCandidate()) {
      this.#run.budget.step();
      this.#store.restore(row);
      if (this.#condition === null || this.#condition()) {
        if (this.#leftPadding !== null) this.#rightMatched[row] = true;
        this.#leftIsMatched = true;
        return true;
      }
    }
    return false;
  }

  #nextLoneRight(padding: readonly Slot[]): boolean {
    const row = this.#rightMatched.indexOf(false, this.#position);
    if (row < 0) return false;
    this.#position = row + 1;
    this.#store.restore(row);
    this.#pad(padding);
    return true;
  }

  #pad(slots: readonly Slot[]): void {
    for (const slot of slots) this.#run.frame[slot] = null;
  }
}

function inputsOf({ input, right }: Physical<"join">, run: Run): JoinInputs {
  return { left: run.cursor(input), right: run.cursor(right), level: firstLevel(input), matched: null };
}

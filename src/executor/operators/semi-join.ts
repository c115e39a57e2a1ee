/*
 * `x [NOT] IN (subquery)` as a hybrid hash join. The members are hashed until memory is full, and the rest go to
 * partitions. A row that those in memory cannot settle goes to the partition of its value, and each pair of partitions
 * is then a semi-join of its own.
 */

import { located } from "../../common/errors.ts";
import { limitExceeded } from "../../common/limits.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { groupKey } from "../../values/hash.ts";
import { isList, StructValue, type Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { type Form, formOf, MemberSet } from "../expressions/member-set.ts";
import { saveRow } from "../relation-reader.ts";
import { firstLevel, inTurn, type Level, Overflow } from "../spill/overflow.ts";
import { Room } from "../spill/room.ts";

/** Rows, and the value that each has for the comparison. */
interface Side {
  readonly rows: Cursor;
  readonly value: Evaluator;
}

/** Only members of one form are spilled, since a value of any other would have to be compared with them all. */
interface Spilled {
  readonly form: Form;
  /** Where a partition puts the value of either side. */
  readonly valueSlot: Slot;
  readonly rowSlots: readonly Slot[];
  readonly members: Overflow;
  readonly rows: Overflow;
}

export function semiJoinCursor(plan: Physical<"semiJoin">, run: Run): Cursor {
  const input = { rows: run.cursor(plan.input), value: run.evaluator(plan.operand) };
  const source = { rows: run.cursor(plan.members.plan), value: run.evaluator(plan.members.columns[0]) };
  return new SemiJoinCursor(plan, input, source, firstLevel(plan.input), run);
}

class SemiJoinCursor implements Cursor {
  readonly #plan: Physical<"semiJoin">;
  readonly #input: Side;
  readonly #source: Side;
  readonly #level: Level;
  readonly #run: Run;
  readonly #members: MemberSet;
  #hasMembers = false;
  #spilled: Spilled | null = null;
  #spilledRows: Cursor | null = null;

  constructor(plan: Physical<"semiJoin">, input: Side, source: Side, level: Level, run: Run) {
    this.#plan = plan;
    this.#input = input;
    this.#source = source;
    this.#level = level;
    this.#run = run;
    this.#members = new MemberSet(run);
  }

  open(): void {
    this.#input.rows.open();
    if (this.#spilled !== null || this.#level.depth > 0) this.#forgetMembers();
  }

  next(): boolean {
    if (this.#spilledRows === null) {
      while (this.#input.rows.next()) if (this.#passes(this.#input.value())) return true;
      if (this.#spilled === null) return false;
      this.#members.clear();
      this.#spilledRows = this.#replay(this.#spilled);
    }
    return this.#spilledRows.next();
  }

  #passes(value: Value): boolean {
    const { negated } = this.#plan;
    if (!this.#hasMembers) this.#readMembers();
    this.#run.budget.step();
    if (!negated && holdsNull(value)) return false;
    const found = this.#test(value);
    const isSettled = this.#spilled === null || value === null || found === true || (negated && found === null);
    if (isSettled) return found === !negated;
    this.#saveRow(value, this.#spilled as Spilled);
    return false;
  }

  #test(value: Value): boolean | null {
    try {
      return this.#members.test(value);
    } catch (error) {
      throw located(error, this.#plan.place);
    }
  }

  #readMembers(): void {
    const { dialect } = this.#run;
    const { rows, value } = this.#source;
    const room = new Room(this.#run);
    this.#forgetMembers();
    for (rows.open(); rows.next(); ) {
      const member = value();
      if (!this.#plan.negated && holdsNull(member)) continue;
      if (this.#spilled !== null && formOf(member, dialect) === this.#spilled.form) {
        this.#spilled.members.save(groupKey(member, dialect), [member]);
        continue;
      }
      this.#members.add(member);
      // Rows that are settled later would be out of their order.
      if (this.#spilled === null && room.isFull(this.#members.bytes) && !this.#level.keepsOrder())
        this.#startSpilling(formOf(member, dialect));
    }
    this.#spilled?.members.finish();
    this.#hasMembers = true;
  }

  #startSpilling(form: Form): void {
    if (form === null) return;
    const run = this.#run;
    const valueSlot = run.newSlot();
    const rowSlots = [valueSlot, ...definedSlots(this.#plan.input)];
    const [members, rows] = [[valueSlot], rowSlots].map(
      (slots) => new Overflow(run, slots, this.#level, this.#members.bytes),
    );
    this.#spilled = { form, valueSlot, rowSlots, members, rows };
  }

  /** An error that waits for the row cannot be saved with it. */
  #saveRow(value: Value, { form, valueSlot, rowSlots, rows }: Spilled): void {
    const { frame, dialect, deferredErrors, budget } = this.#run;
    if (formOf(value, dialect) !== form || deferredErrors.some((error) => error))
      throw limitExceeded("queryMemoryBytes", budget.limits);
    frame[valueSlot] = value;
    rows.save(groupKey(value, dialect), saveRow(frame, rowSlots, []));
  }

  #replay({ valueSlot, members, rows }: Spilled): Cursor {
    const run = this.#run;
    // Whatever is there now is of a row that was dropped.
    run.deferredErrors.fill(null);
    const side = (partition: Cursor): Side => ({ rows: partition, value: () => run.frame[valueSlot] });
    const sources = members.partitions().map(side);
    return inTurn(
      rows
        .partitions()
        .map((input, at) => new SemiJoinCursor(this.#plan, side(input), sources[at], rows.nextLevel, run)),
    );
  }

  #forgetMembers(): void {
    this.#spilledRows?.open();
    this.#spilled?.members.discard();
    this.#spilled?.rows.discard();
    this.#spilled = this.#spilledRows = null;
    this.#members.clear();
    this.#hasMembers = false;
  }
}

/** Such a value is never equal to another, though it may not be unequal either. */
function holdsNull(value: Value): boolean {
  if (value instanceof StructValue) return value.values.some(holdsNull);
  return isList(value) ? value.some(holdsNull) : value === null;
}

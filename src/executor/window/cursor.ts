import type { Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import { type CallValues, compileWindowCall } from "./call.ts";
import { WindowInput } from "./input.ts";
import type { Partition } from "./partition.ts";

/** A row's place in its partition: how many rows, rows before its peers, and sets of peers there are up to it. */
type Numbering = Record<"ROW_NUMBER" | "RANK" | "DENSE_RANK", number>;

const BEFORE_FIRST_ROW: Readonly<Numbering> = { ROW_NUMBER: 0, RANK: 0, DENSE_RANK: 0 };

export function windowCursor(plan: Physical<"window">, run: Run): Cursor {
  const input = new WindowInput(plan, run);
  const onlyNumbers = plan.calls.every(({ callee }) => Object.hasOwn(BEFORE_FIRST_ROW, callee.name));
  const partitions = onlyNumbers ? null : new Partitions(plan, input, run);
  let rows: Generator<void> | null = null;
  return {
    open(): void {
      input.open();
      partitions?.clear();
      rows = null;
    },
    next(): boolean {
      rows ??= partitions?.loadRows() ?? loadNumberedRows(plan, input, run);
      if (!rows.next().done) return true;
      input.clear();
      return false;
    },
  };
}

/** These functions look only at the row before, so a partition need not fit in memory. */
function* loadNumberedRows({ calls, carry }: Physical<"window">, input: WindowInput, { frame }: Run): Generator<void> {
  const rows = input.sorted();
  let numbering = { ...BEFORE_FIRST_ROW };
  let previous: Value[] | null = null;
  for (let row = rows(); row !== null; row = rows()) {
    if (previous !== null && !input.isSamePartition(previous, row)) numbering = { ...BEFORE_FIRST_ROW };
    if (numbering.ROW_NUMBER++ === 0 || !input.arePeers(previous ?? row, row)) {
      numbering.RANK = numbering.ROW_NUMBER;
      numbering.DENSE_RANK++;
      previous = [...row];
    }
    loadCarried(row, carry, frame);
    for (const { slot, callee } of calls) frame[slot] = numbering[callee.name as keyof Numbering];
    yield;
  }
}

function loadCarried(row: readonly Value[], carry: readonly Slot[], frame: Value[]): void {
  for (let at = 0; at < carry.length; at++) frame[carry[at]] = row[row.length - carry.length + at];
}

/** Evaluates the calls over one partition at a time. */
class Partitions {
  readonly #plan: Physical<"window">;
  readonly #input: WindowInput;
  readonly #frame: Value[];
  readonly #calls: readonly ((partition: Partition) => CallValues)[];
  readonly #firstCarried: number;
  readonly #reservation: Reservation;
  #values: CallValues[] = [];

  constructor(plan: Physical<"window">, input: WindowInput, run: Run) {
    this.#plan = plan;
    this.#input = input;
    this.#frame = run.frame;
    this.#reservation = new Reservation(run.budget);
    let column = plan.orderBy.length;
    this.#calls = plan.calls.map((call) => {
      column += call.args.length;
      return compileWindowCall(call, column - call.args.length, this.#reservation, run);
    });
    this.#firstCarried = column;
  }

  clear(): void {
    for (const values of this.#values) values.discard?.();
    this.#values = [];
    this.#reservation.clear();
  }

  *loadRows(): Generator<void> {
    const { calls, carry } = this.#plan;
    const frame = this.#frame;
    for (const partition of this.#input.partitions()) {
      this.#values = this.#calls.map((start) => start(partition));
      for (let row = 0; row < partition.size; row++) {
        for (let at = 0; at < carry.length; at++) frame[carry[at]] = partition.at(row, this.#firstCarried + at);
        for (let at = 0; at < calls.length; at++) frame[calls[at].slot] = this.#values[at].at(row);
        yield;
      }
      this.clear();
    }
  }
}

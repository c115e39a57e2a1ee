import { isRuntimeError, located } from "../../common/errors.ts";
import type { WindowPartition } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import type { WindowCall } from "../../plan/operators/window.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { CELL_BYTES, cellBytes, Reservation, rowBytes } from "../reservation.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import { aggregateFrames } from "./window-aggregate.ts";
import { compileFrame, type SortedRows } from "./window-frame.ts";
import { WindowInput } from "./window-input.ts";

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

/** Holds and evaluates one partition at a time. */
class Partitions {
  readonly #plan: Physical<"window">;
  readonly #input: WindowInput;
  readonly #run: Run;
  readonly #order: SortOrder;
  readonly #calls: readonly ((sorted: SortedRows) => Value[])[];
  readonly #reservation: Reservation;

  constructor(plan: Physical<"window">, input: WindowInput, run: Run) {
    this.#plan = plan;
    this.#input = input;
    this.#run = run;
    this.#order = sortOrder(plan.orderBy, run);
    this.#reservation = new Reservation(run.budget);
    let firstArgument = plan.orderBy.length;
    this.#calls = plan.calls.map((call) => {
      firstArgument += call.args.length;
      return compileCall(call, firstArgument - call.args.length, this.#reservation, run);
    });
  }

  clear(): void {
    this.#reservation.clear();
  }

  *loadRows(): Generator<void> {
    const { calls, carry } = this.#plan;
    const { frame } = this.#run;
    for (const rows of this.#partitions()) {
      const sorted = this.#withPeers(rows);
      const results = this.#calls.map((evaluate) => evaluate(sorted));
      for (let row = 0; row < rows.length; row++) {
        loadCarried(rows[row], carry, frame);
        for (const [index, { slot }] of calls.entries()) frame[slot] = results[index][row];
        yield;
      }
      this.clear();
    }
  }

  /** A row is its sort keys, every call's arguments, and its carried slots. */
  *#partitions(): Generator<Value[][]> {
    const input = this.#input;
    const source = input.sorted();
    for (let row = source(); row !== null; ) {
      const first = [...row];
      const rows: Value[][] = [];
      for (; row !== null && input.isSamePartition(first, row); row = source()) {
        const kept = row.slice(input.partitionWidth);
        this.#reservation.add(input.hasSpilled ? rowBytes(kept) : rowBytes([]) + kept.length * CELL_BYTES);
        rows.push(kept);
      }
      // With no other partition to come, the rows here are all that is needed.
      if (row === null) this.#takeOver(rows);
      yield rows;
    }
  }

  #takeOver(rows: readonly Value[][]): void {
    this.#input.clear();
    this.#reservation.clear();
    for (const row of rows) this.#reservation.addRow(row);
  }

  #withPeers(rows: Value[][]): SortedRows {
    const order = this.#order;
    const peers: [number, number][] = [];
    for (const [position, row] of rows.entries()) {
      const ties = position > 0 && order.compare(rows[position - 1], row) === 0;
      peers.push(ties ? peers[position - 1] : [position, position]);
      peers[position][1]++;
    }
    return { rows, order, descending: this.#plan.orderBy[0]?.descending ?? false, peers: (row) => peers[row] };
  }
}

function compileCall(
  call: WindowCall,
  firstArgument: number,
  reservation: Reservation,
  run: Run,
): (sorted: SortedRows) => Value[] {
  const frame = compileFrame(call, run);
  const { callee } = call;
  return (sorted) => {
    const partition: WindowPartition = {
      size: sorted.rows.length,
      ignoreNulls: call.ignoreNulls,
      argument: (row, index) => sorted.rows[row][firstArgument + index],
      peers: sorted.peers,
      frame: (row) => frame(sorted, row),
    };
    run.budget.step(partition.size);
    reservation.add(partition.size * cellBytes(null));
    if ("accumulator" in callee) return aggregateFrames(call, callee, partition, reservation, run);
    return absorbing(call, () => callee.evaluate(partition, run)) ?? sorted.rows.map(() => null);
  };
}

/** Null where SAFE. takes the error. */
function absorbing<Result>({ safe, place }: WindowCall, evaluate: () => Result): Result | null {
  try {
    return evaluate();
  } catch (error) {
    if (safe && isRuntimeError(error)) return null;
    throw located(error, place);
  }
}

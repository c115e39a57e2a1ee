import { isRuntimeError, located } from "../../common/errors.ts";
import type { Evaluator, WindowPartition } from "../../functions/callable.ts";
import type { WindowCall } from "../../plan/operators/window.ts";
import type { Physical } from "../../plan/plan.ts";
import type { GroupKey } from "../../values/hash.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { keyBytes } from "../key-set.ts";
import { cellBytes, Reservation } from "../reservation.ts";
import { RowKeys } from "../row-keys.ts";
import { RowStore } from "../row-store.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import { aggregateFrames } from "./window-aggregate.ts";
import { compileFrame, type SortedRows } from "./window-frame.ts";

export function windowCursor(plan: Physical<"window">, run: Run): Cursor {
  return new WindowCursor(plan, run);
}

/** Keeps all of its input, then sorts and evaluates one partition at a time. */
class WindowCursor implements Cursor {
  readonly #plan: Physical<"window">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #partitionKeys: RowKeys;
  readonly #order: SortOrder;
  readonly #arguments: readonly Evaluator[];
  readonly #calls: readonly ((sorted: SortedRows) => Value[])[];
  readonly #carried: RowStore;
  readonly #reservation: Reservation;
  readonly #resultReservation: Reservation;
  #loading: Generator<void> | null = null;

  constructor(plan: Physical<"window">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#partitionKeys = new RowKeys(plan.partitionBy, run);
    this.#order = sortOrder(plan.orderBy, run);
    this.#arguments = plan.calls.flatMap((call) => call.args.map((value) => run.evaluator(value)));
    this.#resultReservation = new Reservation(run.budget);
    let firstArgument = plan.orderBy.length;
    this.#calls = plan.calls.map((call) => {
      firstArgument += call.args.length;
      return compileCall(call, firstArgument - call.args.length, this.#resultReservation, run);
    });
    this.#carried = new RowStore(run, plan.carry);
    this.#reservation = new Reservation(run.budget);
  }

  open(): void {
    this.#carried.clear();
    this.#reservation.clear();
    this.#input.open();
    this.#loading = null;
  }

  next(): boolean {
    this.#loading ??= this.#loadRows();
    return !this.#loading.next().done;
  }

  *#loadRows(): Generator<void> {
    const { calls } = this.#plan;
    for (const rows of this.#readPartitions()) {
      const sorted = this.#sort(rows);
      this.#resultReservation.clear();
      const results = this.#calls.map((evaluate) => evaluate(sorted));
      for (const [position, row] of rows.entries()) {
        this.#carried.restore(row.at(-1) as number);
        for (const [index, { slot }] of calls.entries()) this.#run.frame[slot] = results[index][position];
        yield;
      }
    }
  }

  /** A row is its sort keys, then every call's arguments, then its position among the carried rows. */
  #readPartitions(): Iterable<Value[][]> {
    const partitions = new Map<GroupKey, Value[][]>();
    while (this.#input.next()) {
      this.#partitionKeys.read();
      const key = this.#partitionKeys.hash();
      const rows = partitions.get(key) ?? [];
      if (rows.length === 0) {
        partitions.set(key, rows);
        this.#reservation.add(2 * keyBytes(key));
      }
      const row = [...this.#order.evaluate(), ...this.#arguments.map((evaluate) => evaluate()), this.#carried.save()];
      this.#reservation.addRow(row);
      rows.push(row);
    }
    return partitions.values();
  }

  #sort(rows: Value[][]): SortedRows {
    const order = this.#order;
    rows.sort(order.compare);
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

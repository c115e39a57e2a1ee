import { isRuntimeError, located } from "../../common/errors.ts";
import type { WindowPartition } from "../../functions/callable.ts";
import type { WindowCall } from "../../plan/operators/window.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import type { Reservation } from "../reservation.ts";
import { MovingAggregate } from "./aggregate.ts";
import { compileFrame } from "./frame.ts";
import type { Partition, RowRange } from "./partition.ts";

/** One call's values over one partition. They are asked for in order. */
export interface CallValues {
  at(row: number): Value;
  /** Gives back the memory that is not on the partition's reservation. */
  discard?(): void;
}

/** The call's arguments are the columns from `firstArgument` on. */
export function compileWindowCall(
  call: WindowCall,
  firstArgument: number,
  reservation: Reservation,
  run: Run,
): (partition: Partition) => CallValues {
  const frameOf = compileFrame(call, run);
  const { callee } = call;
  const skipsNulls = call.ignoreNulls && call.args.length > 0 && ("accumulator" in callee || callee.allowsFrame);
  return (partition) => {
    const argument = (row: number, index: number): Value => partition.at(row, firstArgument + index);
    const counted = skipsNulls ? rowsWithValues(partition, firstArgument, reservation) : EVERY_ROW;
    const view: WindowPartition = {
      size: partition.size,
      argument,
      peers: (row) => partition.peers(row),
      frame: (row) => counted.within(frameOf(partition, row)),
      framedArgument: (position, index) => argument(counted.rowAt(position), index),
    };
    run.budget.step(partition.size);
    if ("accumulator" in callee) return new MovingAggregate(call, callee, view, run);
    try {
      return { at: callee.start(view) };
    } catch (error) {
      if (call.safe && isRuntimeError(error)) return { at: () => null };
      throw located(error, call.place);
    }
  };
}

/** The rows that a call does not ignore, numbered anew, so that a frame costs nothing for its NULLs. */
interface CountedRows {
  within(rows: RowRange): RowRange;
  rowAt(position: number): number;
}

const EVERY_ROW: CountedRows = { within: (rows) => rows, rowAt: (position) => position };

function rowsWithValues(partition: Partition, column: number, reservation: Reservation): CountedRows {
  const { size } = partition;
  let firstNull = 0;
  while (firstNull < size && partition.at(firstNull, column) !== null) firstNull++;
  if (firstNull === size) return EVERY_ROW;
  reservation.add(2 * size * Int32Array.BYTES_PER_ELEMENT);
  const rows = new Int32Array(size);
  const countBefore = new Int32Array(size + 1);
  for (let row = 0, count = 0; row < size; row++) {
    if (partition.at(row, column) !== null) rows[count++] = row;
    countBefore[row + 1] = count;
  }
  return { within: ([start, end]) => [countBefore[start], countBefore[end]], rowAt: (position) => rows[position] };
}

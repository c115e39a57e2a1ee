import TinyQueue from "tinyqueue";
import type { Value } from "../../values/value.ts";
import type { SpillFile } from "../spill/spill-file.ts";

/** Gives rows until it gives null. A row may be overwritten by the next. */
export type RowSource = () => Value[] | null;

interface Head {
  readonly run: number;
  readonly row: Value[];
}

/** The rows of sorted runs, in order. Of rows that tie, those of an earlier run come first. */
export function mergeRuns(runs: readonly SpillFile[], compare: (left: Value[], right: Value[]) => number): RowSource {
  const heads = runs.map((_, run): Head => ({ run, row: [] })).filter(({ run, row }) => runs[run].read(row));
  const queue = new TinyQueue(heads, (left, right) => compare(left.row, right.row) || left.run - right.run);
  let given: Head | undefined;
  return () => {
    if (given !== undefined && runs[given.run].read(given.row)) queue.push(given);
    given = queue.pop();
    return given?.row ?? null;
  };
}

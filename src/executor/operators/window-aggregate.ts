import { absorbError } from "../../common/budget.ts";
import { located } from "../../common/errors.ts";
import type { Accumulator, ResolvedAggregate, WindowPartition } from "../../functions/callable.ts";
import { type CallRows, type FrameAggregator, frameAggregator } from "../../functions/window/sliding/index.ts";
import type { WindowCall } from "../../plan/operators/window.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { cellBytes, Reservation } from "../reservation.ts";
import type { RowRange } from "./window-frame.ts";

/** For adding a row to a state, or for making one and merging it. */
const STATE_STEPS = 3;

/** An aggregate of each row's frame. `reservation` is charged for the results. */
export function aggregateFrames(
  call: WindowCall,
  callee: ResolvedAggregate,
  partition: WindowPartition,
  reservation: Reservation,
  run: Run,
): Value[] {
  const rows = new CountedRows(call, callee, partition, run);
  const aggregate = new MovingAggregate(call, callee, rows, run);
  const results: Value[] = [];
  let last: RowRange | null = null;
  for (let row = 0; row < partition.size; row++) {
    const frame = rows.within(partition.frame(row));
    const repeats = last?.[0] === frame[0] && last[1] === frame[1];
    const result = repeats ? results[row - 1] : aggregate.over(frame);
    if (!repeats) reservation.add(cellBytes(result) - cellBytes(null));
    results.push(result);
    last = frame;
  }
  aggregate.discard();
  return results;
}

/** A partition without the rows that the call ignores, so that a frame costs nothing for its NULLs. */
class CountedRows implements CallRows {
  /** The last row that an accumulator has refused. */
  lastRefused = -1;
  readonly #call: WindowCall;
  readonly #callee: ResolvedAggregate;
  readonly #partition: WindowPartition;
  readonly #run: Run;
  readonly #positions: number[] = [];
  readonly #countBefore = [0];

  constructor(call: WindowCall, callee: ResolvedAggregate, partition: WindowPartition, run: Run) {
    this.#call = call;
    this.#callee = callee;
    this.#partition = partition;
    this.#run = run;
    const skipsNulls = call.ignoreNulls && call.args.length > 0;
    for (let row = 0; row < partition.size; row++) {
      if (!skipsNulls || partition.argument(row, 0) !== null) this.#positions.push(row);
      this.#countBefore.push(this.#positions.length);
    }
  }

  within([start, end]: RowRange): RowRange {
    return [this.#countBefore[start], this.#countBefore[end]];
  }

  readonly argumentsOf = (row: number): Value[] =>
    this.#call.args.map((_, index) => this.#partition.argument(this.#positions[row], index));

  start(): Accumulator {
    this.#run.budget.step(STATE_STEPS);
    return this.#callee.accumulator(this.#run);
  }

  add(state: Accumulator, row: number): void {
    this.#run.budget.step(STATE_STEPS);
    const [first = true, ...rest] = this.argumentsOf(row);
    try {
      state.add(first, rest);
    } catch (error) {
      this.lastRefused = Math.max(this.lastRefused, row);
      throw error;
    }
  }
}

/** Keeps an aggregator going from frame to frame, and replaces it where it cannot go on. */
class MovingAggregate {
  readonly #call: WindowCall;
  readonly #callee: ResolvedAggregate;
  readonly #rows: CountedRows;
  readonly #run: Run;
  #aggregator: FrameAggregator | null = null;
  #frame: RowRange = [0, 0];
  /** What the aggregator and its accumulators have put on the budget. */
  #heldBytes = 0;

  constructor(call: WindowCall, callee: ResolvedAggregate, rows: CountedRows, run: Run) {
    this.#call = call;
    this.#callee = callee;
    this.#rows = rows;
    this.#run = run;
  }

  /** NULL where SAFE. takes an error. */
  over(frame: RowRange): Value {
    const { budget } = this.#run;
    const { lastRefused } = this.#rows;
    if (frame[0] <= lastRefused && lastRefused < frame[1]) return null;
    // Rounding can move a RANGE frame back, among keys that mix integers and floats.
    if (frame[0] < this.#frame[0] || frame[1] < this.#frame[1]) this.discard();
    this.#frame = frame;
    const before = budget.heldBytes;
    try {
      return this.#movedTo(frame).result();
    } catch (error) {
      if (!this.#call.safe) throw located(error, this.#call.place);
      absorbError(error, budget);
      return null;
    } finally {
      this.#heldBytes += budget.heldBytes - before;
      if (this.#aggregator === null) this.discard();
    }
  }

  discard(): void {
    this.#run.budget.release(this.#heldBytes);
    this.#heldBytes = 0;
    this.#aggregator = null;
  }

  /** An aggregator whose move fails is left out of `#aggregator`. */
  #movedTo([start, end]: RowRange): FrameAggregator {
    const call = { callee: this.#callee, distinct: this.#call.distinct };
    const aggregator =
      this.#aggregator ?? frameAggregator(call, this.#rows, this.#run, new Reservation(this.#run.budget));
    this.#aggregator = null;
    aggregator.moveTo(start, end);
    this.#aggregator = aggregator;
    return aggregator;
  }
}

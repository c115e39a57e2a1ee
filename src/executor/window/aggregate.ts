import { absorbError } from "../../common/budget.ts";
import { located } from "../../common/errors.ts";
import type { Accumulator, ResolvedAggregate, WindowPartition } from "../../functions/callable.ts";
import { type CallRows, type FrameAggregator, frameAggregator } from "../../functions/window/sliding/index.ts";
import type { WindowCall } from "../../plan/operators/window.ts";
import type { Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { Reservation } from "../reservation.ts";
import type { RowRange } from "./partition.ts";

/** For adding a row to a state, or for making one and merging it. */
const STATE_STEPS = 3;

/** Feeds accumulators with the rows that the call does not ignore. */
class FramedRows implements CallRows {
  /** The last row that an accumulator has refused. */
  lastRefused = -1;
  readonly #call: WindowCall;
  readonly #callee: ResolvedAggregate;
  readonly #partition: WindowPartition;
  readonly #run: Run;

  constructor(call: WindowCall, callee: ResolvedAggregate, partition: WindowPartition, run: Run) {
    this.#call = call;
    this.#callee = callee;
    this.#partition = partition;
    this.#run = run;
  }

  readonly argumentsOf = (row: number): Value[] =>
    this.#call.args.map((_, index) => this.#partition.framedArgument(row, index));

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

/** An aggregate of each row's frame. One aggregator goes from frame to frame, and is replaced where it cannot go on. */
export class MovingAggregate {
  readonly #call: WindowCall;
  readonly #callee: ResolvedAggregate;
  readonly #partition: WindowPartition;
  readonly #rows: FramedRows;
  readonly #run: Run;
  #aggregator: FrameAggregator | null = null;
  #frame: RowRange = [0, 0];
  #last: { readonly frame: RowRange; readonly result: Value } | null = null;
  /** What the aggregator and its accumulators have put on the budget. */
  #heldBytes = 0;

  constructor(call: WindowCall, callee: ResolvedAggregate, partition: WindowPartition, run: Run) {
    this.#call = call;
    this.#callee = callee;
    this.#partition = partition;
    this.#rows = new FramedRows(call, callee, partition, run);
    this.#run = run;
  }

  at(row: number): Value {
    const frame = this.#partition.frame(row);
    if (this.#last?.frame[0] !== frame[0] || this.#last.frame[1] !== frame[1]) {
      this.#last = { frame, result: this.#over(frame) };
    }
    return this.#last.result;
  }

  /** NULL where SAFE. takes an error. */
  #over(frame: RowRange): Value {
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

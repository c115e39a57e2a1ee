import { Counter } from "../../functions/aggregate/accumulators.ts";
import type { Slot } from "../../plan/expression.ts";
import { type AggregateCall, isPlainCount, isSimpleCall } from "../../plan/operators/aggregate.ts";
import type { IdBatch } from "../../values/number-batch.ts";
import type { Value } from "../../values/value.ts";
import type { Kernels } from "../batch/kernels.ts";
import type { Run } from "../cursor.ts";
import { type CallState, compileCallState } from "./call-state.ts";
import { Counts } from "./counts.ts";
import type { DistinctValues } from "./distinct-values.ts";
import { withExtremeBatches } from "./extremes.ts";
import type { LateValues } from "./late-values.ts";
import type { GroupMemory } from "./memory.ts";
import { Sums } from "./sums.ts";

/** One aggregate call's progress in every group. Groups are numbered from 0. */
export interface CallStates {
  /** What each group takes from the start. */
  readonly groupBytes: number;
  addGroup(): void;
  /** Takes in the current row. */
  addRow(group: number): void;
  /** Null if it takes its rows one at a time. */
  readonly addBatch: ((rows: GroupedBatch) => void) | null;
  /** Asked once for each group. */
  result(group: number): Value;
  clear(): void;
}

export interface GroupedBatch {
  readonly batch: IdBatch;
  /** By row. */
  readonly groups: Int32Array;
  /** Makes this row the current one. */
  select(row: number): void;
}

/** What the calls of one aggregation share. */
export interface Aggregation {
  readonly run: Run;
  readonly hasKeys: boolean;
  readonly weights: readonly Slot[];
  readonly memory: GroupMemory;
  readonly distinctValues: DistinctValues;
  /** Null if there is only one group, whose values are all needed at once. */
  readonly lateValues: LateValues | null;
  /** Null unless the input comes in batches. */
  readonly kernels: Kernels | null;
}

/** The commonest calls keep a few numbers for each group. Any other has an object for each. */
export function compileCallStates(call: AggregateCall, aggregation: Aggregation): CallStates {
  const { name } = call.callee;
  if (isPlainCount(call)) return new Counts(call, aggregation);
  if (name === "APPROX_COUNT_DISTINCT" && call.ignoreNulls) {
    // It is exact, so it is COUNT(DISTINCT …), which can spill.
    const callee = { ...call.callee, name: "COUNT", accumulator: () => new Counter(() => true) };
    return compileCallStates({ ...call, callee, distinct: true }, aggregation);
  }
  const isPlain = isSimpleCall(call) && !call.distinct && !call.safe && !call.limit && call.ignoreNulls;
  if (isPlain && (name === "SUM" || name === "AVG") && Sums.suits(call)) return new Sums(call, aggregation);
  const states = new ObjectStates(compileCallState(call, aggregation));
  return isPlain && (name === "MIN" || name === "MAX") ? withExtremeBatches(states, call, aggregation) : states;
}

class ObjectStates implements CallStates {
  readonly groupBytes = 96;
  readonly addBatch = null;
  readonly #start: () => CallState;
  #states: (CallState | null)[] = [];

  constructor(start: () => CallState) {
    this.#start = start;
  }

  addGroup(): void {
    this.#states.push(this.#start());
  }

  addRow(group: number): void {
    (this.#states[group] as CallState).addRow();
  }

  result(group: number): Value {
    const state = this.#states[group] as CallState;
    this.#states[group] = null;
    return state.result();
  }

  clear(): void {
    this.#states = [];
  }
}

import { isRuntimeError, located } from "../../common/errors.ts";
import type { Accumulator, Evaluator } from "../../functions/callable.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { orderValues } from "../../values/compare.ts";
import { StructValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { compileUnboxed } from "../expressions/element.ts";
import { compileCondition } from "../expressions/logic.ts";
import { KeySet, keyOfRow } from "../key-set.ts";
import { compileRowCount } from "../operators/limit.ts";
import { Reservation, rowBytes } from "../reservation.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import type { Aggregation } from "./call-states.ts";
import type { DistinctValues, Taker } from "./distinct-values.ts";
import type { LateValues } from "./late-values.ts";
import type { GroupMemory } from "./memory.ts";

/** One aggregate call's progress in one group. */
export interface CallState {
  /** Takes in the current row. */
  addRow(): void;
  result(): Value;
}

/** What all groups of one call share. */
interface CompiledCall {
  readonly plan: AggregateCall;
  readonly run: Run;
  readonly memory: GroupMemory;
  readonly distinctValues: DistinctValues;
  readonly lateValues: LateValues | null;
  /** Whether its accumulators have been seen to keep values. */
  collects: boolean;
  readonly first: Evaluator;
  readonly rest: readonly Evaluator[];
  readonly restValues: Value[];
  readonly where: Evaluator | undefined;
  readonly having: Evaluator | undefined;
  readonly order: SortOrder | undefined;
  readonly limit: (() => number) | undefined;
}

const OUTCOME_FIELDS = ["result", "error"];

/** Gives a function that starts a group. */
export function compileCallState(plan: AggregateCall, aggregation: Aggregation): () => CallState {
  const { run, memory, distinctValues, lateValues } = aggregation;
  // COUNT never looks inside a value, so elements need no box.
  const counts = plan.callee.name === "COUNT";
  const [first, ...rest] = plan.args.map((value) => (counts ? compileUnboxed(value, run) : run.evaluator(value)));
  const call: CompiledCall = {
    plan,
    run,
    memory,
    distinctValues,
    lateValues,
    collects: false,
    first: first ?? ((): Value => true),
    rest,
    restValues: rest.map(() => null),
    where: plan.where && compileCondition(plan.where, run),
    having: plan.having && run.evaluator(plan.having.value),
    order: plan.orderBy?.length ? sortOrder(plan.orderBy, run) : undefined,
    limit: plan.limit && compileRowCount(plan.limit, run),
  };
  const start = (): CallState =>
    call.having || call.order ? new DeferredCall(call) : new StreamingCall(call, plan.distinct);
  return plan.defersErrors ? () => deferringErrors(start()) : start;
}

/** For a call in a branch of IF, CASE or IFERROR, whose failure counts only if its group takes that branch. */
function deferringErrors(state: CallState): CallState {
  let message: string | null = null;
  const attempt = <Result>(step: () => Result): Result | null => {
    try {
      return message === null ? step() : null;
    } catch (error) {
      if (!isRuntimeError(error)) throw error;
      message = error.message;
      return null;
    }
  };
  return {
    addRow: () => attempt(() => state.addRow()),
    result: () => new StructValue(OUTCOME_FIELDS, [attempt(() => state.result()), message]),
  };
}

/** Applies WHERE, IGNORE NULLS, DISTINCT and LIMIT as the rows come. */
class StreamingCall implements CallState, Taker {
  readonly #call: CompiledCall;
  readonly #accumulator: Accumulator;
  /** Under DISTINCT, its number among the `distinctValues`. */
  readonly #taker: number | null;
  readonly #turn: number;
  #remaining: number;
  #failed = false;

  constructor(call: CompiledCall, distinct: boolean) {
    this.#call = call;
    this.#accumulator = call.plan.callee.accumulator(call.run);
    this.#taker = distinct ? call.distinctValues.register(this) : null;
    this.#turn = call.lateValues?.newTurn() ?? 0;
    this.#remaining = call.limit?.() ?? Number.POSITIVE_INFINITY;
  }

  addRow(): void {
    const { where, first, rest, restValues } = this.#call;
    if (where !== undefined && where() !== true) return;
    for (let index = 0; index < rest.length; index++) restValues[index] = rest[index]();
    this.add(first(), restValues);
  }

  add(first: Value, rest: readonly Value[]): void {
    const { plan, distinctValues } = this.#call;
    if ((first === null && plan.ignoreNulls) || this.#remaining === 0) return;
    // An error is deferred only if it is raised while its row is being added.
    if (this.#taker === null) this.take(first, rest);
    else distinctValues.offer(this.#taker, first, rest, !plan.defersErrors);
  }

  take(first: Value, rest: readonly Value[]): void {
    const { collects, lateValues, memory } = this.#call;
    if (this.#remaining === 0) return;
    this.#remaining--;
    if (collects && lateValues !== null && memory.isFull) lateValues.add(this.#turn, first, rest);
    else this.#accumulate(first, rest);
  }

  result(): Value {
    const { run, memory, lateValues } = this.#call;
    lateValues?.give(this.#turn, (first, rest) => this.#accumulate(first, rest));
    const held = run.budget.heldBytes;
    try {
      const result = this.#failed ? null : this.#accumulator.result();
      memory.collected.adopt(run.budget.heldBytes - held);
      return result;
    } catch (error) {
      this.#fail(error);
      return null;
    }
  }

  #accumulate(first: Value, rest: readonly Value[]): void {
    const call = this.#call;
    const { budget } = call.run;
    const held = budget.heldBytes;
    try {
      if (!this.#failed) this.#accumulator.add(first, rest);
    } catch (error) {
      this.#fail(error);
    }
    if (budget.heldBytes === held) return;
    call.memory.collected.adopt(budget.heldBytes - held);
    call.collects = true;
  }

  #fail(error: unknown): void {
    const { safe, place } = this.#call.plan;
    if (!safe || !isRuntimeError(error)) throw located(error, place);
    this.#failed = true;
    this.#remaining = 0;
  }
}

/** Keeps the rows, since HAVING MAX and ORDER BY need to see them all first. */
class DeferredCall implements CallState {
  readonly #call: CompiledCall;
  /** Each is its sort keys, then its arguments. */
  #rows: Value[][] = [];
  #bytes = 0;
  #extreme: Value = null;
  readonly #turn: number;
  /** How many times a new extreme has replaced the rows. A late row carries the number that it came under. */
  #round = 0;

  constructor(call: CompiledCall) {
    this.#call = call;
    this.#turn = call.lateValues?.newTurn() ?? 0;
  }

  addRow(): void {
    const { where, having, order, first, rest, memory, lateValues } = this.#call;
    if (where !== undefined && where() !== true) return;
    if (having !== undefined && !this.#isExtreme(having())) return;
    const row = [...(order?.evaluate() ?? []), first(), ...rest.map((argument) => argument())];
    if (lateValues !== null && memory.isFull) lateValues.add(this.#turn, this.#round, row);
    else this.#keep(row);
  }

  result(): Value {
    const { order, plan, run, lateValues } = this.#call;
    lateValues?.give(this.#turn, (round, row) => round === this.#round && this.#keep([...row]));
    const keyCount = plan.orderBy?.length ?? 0;
    if (order !== undefined) this.#rows.sort(order.compare);
    const state = new StreamingCall({ ...this.#call, lateValues: null }, false);
    const reservation = new Reservation(run.budget);
    const seen = plan.distinct ? new KeySet(reservation) : null;
    for (const row of this.#rows) {
      const isNew = seen?.add(keyOfRow(row.slice(keyCount), run.dialect)) ?? true;
      if (isNew) state.add(row[keyCount], row.slice(keyCount + 1));
    }
    reservation.clear();
    this.#dropRows();
    return state.result();
  }

  #keep(row: Value[]): void {
    const bytes = rowBytes(row);
    this.#call.memory.collected.add(bytes);
    this.#bytes += bytes;
    this.#rows.push(row);
  }

  #dropRows(): void {
    this.#call.memory.collected.remove(this.#bytes);
    this.#bytes = 0;
    this.#rows = [];
  }

  /** As for MIN and MAX, NULL is ignored and NaN wins. No row equals NaN, so it leaves none. */
  #isExtreme(value: Value): boolean {
    if (value === null || Number.isNaN(this.#extreme)) return false;
    const sign = this.#call.plan.having?.keep === "max" ? 1 : -1;
    const lead = this.#extreme === null || Number.isNaN(value) ? 1 : sign * orderValues(value, this.#extreme);
    if (lead > 0) {
      this.#extreme = value;
      this.#round++;
      this.#dropRows();
    }
    return lead >= 0 && !Number.isNaN(value);
  }
}

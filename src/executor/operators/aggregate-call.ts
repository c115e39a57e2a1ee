import { isRuntimeError, located, runtimeError } from "../../common/errors.ts";
import type { Accumulator, Evaluator } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import { type AggregateCall, isPlainCount } from "../../plan/operators/aggregate.ts";
import { orderValues } from "../../values/compare.ts";
import { groupKey, rowKey } from "../../values/hash.ts";
import { StructValue, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import { compileUnboxed } from "../expressions/element.ts";
import { compileCondition } from "../expressions/logic.ts";
import { KeySet } from "../key-set.ts";
import type { Reservation } from "../reservation.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import { compileRowCount } from "./limit.ts";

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
  readonly reservation: Reservation;
  readonly first: Evaluator;
  readonly rest: readonly Evaluator[];
  readonly restValues: Value[];
  readonly where: Evaluator | undefined;
  readonly having: Evaluator | undefined;
  readonly order: SortOrder | undefined;
  readonly limit: (() => number) | undefined;
}

const EMPTY_SET_BYTES = 240;
const OUTCOME_FIELDS = ["result", "error"];

/** Gives a function that starts a group. */
export function compileAggregateCall(
  plan: AggregateCall,
  weights: readonly Slot[],
  reservation: Reservation,
  run: Run,
): () => CallState {
  // COUNT never looks inside a value, so elements need no box.
  const counts = plan.callee.name === "COUNT";
  const [first, ...rest] = plan.args.map((value) => (counts ? compileUnboxed(value, run) : run.evaluator(value)));
  if (isPlainCount(plan)) return () => new Count(first, weights, run.frame);
  const call: CompiledCall = {
    plan,
    run,
    reservation,
    first: first ?? ((): Value => true),
    rest,
    restValues: rest.map(() => null),
    where: plan.where && compileCondition(plan.where, run),
    having: plan.having && run.evaluator(plan.having.value),
    order: plan.orderBy?.length ? sortOrder(plan.orderBy, run) : undefined,
    limit: plan.limit && compileRowCount(plan.limit, run),
  };
  const start = (): CallState => (call.having || call.order ? new DeferredCall(call) : new StreamingCall(call));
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

/** How many rows the current row stands for. */
export function weightOf(weights: readonly Slot[], frame: readonly Value[]): number {
  let weight = 1;
  for (let index = 0; index < weights.length; index++) weight *= frame[weights[index]] as number;
  return weight;
}

class Count implements CallState {
  readonly #argument: Evaluator | undefined;
  readonly #weights: readonly Slot[];
  readonly #frame: readonly Value[];
  #count = 0;

  constructor(argument: Evaluator | undefined, weights: readonly Slot[], frame: readonly Value[]) {
    this.#argument = argument;
    this.#weights = weights;
    this.#frame = frame;
  }

  addRow(): void {
    if (this.#argument === undefined || this.#argument() !== null) this.#count += weightOf(this.#weights, this.#frame);
  }

  result(): Value {
    if (this.#count > Number.MAX_SAFE_INTEGER) throw runtimeError("COUNT is exact only up to 2^53, and has passed it");
    return this.#count;
  }
}

/** Applies WHERE, IGNORE NULLS, DISTINCT and LIMIT as the rows come. */
class StreamingCall implements CallState {
  readonly #call: CompiledCall;
  readonly #accumulator: Accumulator;
  readonly #seen: KeySet | null;
  #remaining: number;
  #failed = false;

  constructor(call: CompiledCall) {
    this.#call = call;
    this.#accumulator = call.plan.callee.accumulator(call.run);
    this.#seen = call.plan.distinct ? new KeySet(call.reservation) : null;
    this.#remaining = call.limit?.() ?? Number.POSITIVE_INFINITY;
    if (call.plan.distinct) call.reservation.add(EMPTY_SET_BYTES);
  }

  addRow(): void {
    const { where, first, rest, restValues } = this.#call;
    if (where !== undefined && where() !== true) return;
    for (let index = 0; index < rest.length; index++) restValues[index] = rest[index]();
    this.add(first(), restValues);
  }

  add(first: Value, rest: readonly Value[]): void {
    const { plan, run } = this.#call;
    if ((first === null && plan.ignoreNulls) || this.#remaining === 0) return;
    if (this.#seen !== null) {
      const key = rest.length === 0 ? groupKey(first, run.dialect) : rowKey([first, ...rest], run.dialect);
      if (typeof key === "string") run.budget.step(1 + (key.length >> 5));
      if (!this.#seen.add(key)) return;
    }
    this.#remaining--;
    const held = run.budget.heldBytes;
    try {
      this.#accumulator.add(first, rest);
      this.#call.reservation.adopt(run.budget.heldBytes - held);
    } catch (error) {
      this.#fail(error);
    }
  }

  result(): Value {
    try {
      return this.#failed ? null : this.#accumulator.result();
    } catch (error) {
      this.#fail(error);
      return null;
    }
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
  #extreme: Value = null;

  constructor(call: CompiledCall) {
    this.#call = call;
  }

  addRow(): void {
    const { where, having, order, first, rest, reservation } = this.#call;
    if (where !== undefined && where() !== true) return;
    if (having !== undefined && !this.#isExtreme(having())) return;
    const row = [...(order?.evaluate() ?? []), first(), ...rest.map((argument) => argument())];
    reservation.addRow(row);
    this.#rows.push(row);
  }

  result(): Value {
    const { order, plan } = this.#call;
    const keyCount = plan.orderBy?.length ?? 0;
    if (order !== undefined) this.#rows.sort(order.compare);
    const state = new StreamingCall(this.#call);
    for (const row of this.#rows) state.add(row[keyCount], row.slice(keyCount + 1));
    return state.result();
  }

  /** As for MIN and MAX, NULL is ignored and NaN wins. No row equals NaN, so it leaves none. */
  #isExtreme(value: Value): boolean {
    if (value === null || Number.isNaN(this.#extreme)) return false;
    const sign = this.#call.plan.having?.keep === "max" ? 1 : -1;
    const lead = this.#extreme === null || Number.isNaN(value) ? 1 : sign * orderValues(value, this.#extreme);
    if (lead > 0) {
      this.#extreme = value;
      this.#rows = [];
    }
    return lead >= 0 && !Number.isNaN(value);
  }
}

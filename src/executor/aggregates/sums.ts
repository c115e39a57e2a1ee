import { located } from "../../common/errors.ts";
import { HUGE, Sum } from "../../functions/aggregate/sum.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { isNumber, NULL, NUMBER, type NumberBatch } from "../../values/number-batch.ts";
import { type Value, WholeFloat } from "../../values/value.ts";
import type { Kernel } from "../batch/kernels.ts";
import { CELL_BYTES, type Reservation } from "../reservation.ts";
import type { Aggregation, CallStates, GroupedBatch } from "./call-states.ts";

/** A group's totals, in order. The last two are Neumaier's sum of its floats, which is NaN until there is one. */
const COUNT = 0;
const INTEGERS = 1;
const FLOATS = 2;
const DROPPED = 3;

const WIDE_SUM_BYTES = 280;

/** SUM and AVG. What does not fit a double, such as a NUMERIC or a very large total, goes to a `Sum` for its group. */
export class Sums implements CallStates {
  readonly groupBytes: number;
  readonly addBatch: CallStates["addBatch"] = null;
  readonly #call: AggregateCall;
  readonly #argument: Evaluator;
  readonly #reservation: Reservation;
  readonly #width: number;
  readonly #hasOneGroup: boolean;
  #totals: number[] = [];
  #wide: Map<number, Sum> | null = null;

  constructor(call: AggregateCall, { run, memory, kernels, hasKeys }: Aggregation) {
    const [argument] = call.args;
    this.#call = call;
    this.#hasOneGroup = !hasKeys;
    this.#argument = run.evaluator(argument);
    this.#reservation = memory.states;
    this.#width = argument.type.kind === "INT64" ? INTEGERS + 1 : DROPPED + 1;
    this.groupBytes = this.#width * CELL_BYTES;
    const kernel = kernels?.compile(argument);
    if (kernel) this.addBatch = (rows) => this.#addBatch(rows, kernel);
  }

  static suits({ args }: AggregateCall): boolean {
    return ["INT64", "FLOAT64", "ANY"].includes(args[0].type.kind);
  }

  addGroup(): void {
    this.#totals.push(0, 0);
    if (this.#width > FLOATS) this.#totals.push(Number.NaN, 0);
  }

  addRow(group: number): void {
    const value = this.#argument();
    if (value === null) return;
    if (typeof value === "number" && this.#addNumber(group, value, Number.isInteger(value))) return;
    if (value instanceof WholeFloat && this.#addNumber(group, value.float, false)) return;
    try {
      this.#wideSumOf(group).add(value);
    } catch (error) {
      throw located(error, this.#call.place);
    }
  }

  result(group: number): Value {
    const totals = this.#totals;
    const at = group * this.#width;
    const hasFloats = this.#width > FLOATS && !Number.isNaN(totals[at + FLOATS]);
    const sum = this.#wide?.get(group) ?? new Sum(this.#call.callee.name === "AVG");
    sum.addTotals(
      totals[at + COUNT],
      totals[at + INTEGERS],
      hasFloats ? totals[at + FLOATS] + totals[at + DROPPED] : null,
    );
    try {
      return sum.result();
    } catch (error) {
      throw located(error, this.#call.place);
    }
  }

  clear(): void {
    this.#totals = [];
    this.#wide = null;
  }

  #addBatch({ batch, groups, select }: GroupedBatch, kernel: Kernel): void {
    const values = kernel(batch);
    const { tags, numbers } = values;
    for (let row = this.#hasOneGroup ? this.#addLeading(values, batch.size) : 0; row < batch.size; row++) {
      const tag = tags[row];
      const number = numbers[row];
      if (
        isNumber(tag) ? this.#addNumber(groups[row], number, tag === NUMBER && Number.isInteger(number)) : tag === NULL
      )
        continue;
      select(row);
      this.addRow(groups[row]);
    }
  }

  /** Adds to the only group for as long as the totals can stay in registers. Gives the row at which it stopped. */
  #addLeading({ tags, numbers }: NumberBatch, size: number): number {
    const totals = this.#totals;
    const areFloats = this.#call.args[0].type.kind === "FLOAT64";
    const most = areFloats ? HUGE : Number.MAX_SAFE_INTEGER;
    const at = areFloats ? FLOATS : INTEGERS;
    let sum = totals[at] || 0;
    let dropped = 0;
    let count = 0;
    let row = 0;
    for (; row < size; row++) {
      if (tags[row] === NULL) continue;
      const term = numbers[row];
      const next = sum + term;
      const fits = areFloats ? isNumber(tags[row]) : tags[row] === NUMBER && Number.isInteger(term);
      if (!fits || !(Math.abs(next) < most)) break;
      if (areFloats) dropped += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
      sum = next;
      count++;
    }
    if (count > 0) totals[at] = sum;
    if (areFloats) totals[DROPPED] += dropped;
    totals[COUNT] += count;
    return row;
  }

  /** False if the number does not fit. */
  #addNumber(group: number, term: number, isInteger: boolean): boolean {
    const totals = this.#totals;
    const at = group * this.#width;
    if (isInteger) {
      const sum = totals[at + INTEGERS] + term;
      if (Math.abs(sum) > Number.MAX_SAFE_INTEGER) return false;
      totals[at + INTEGERS] = sum;
    } else {
      if (this.#width <= FLOATS || !(Math.abs(term) < HUGE)) return false;
      const before = Number.isNaN(totals[at + FLOATS]) ? 0 : totals[at + FLOATS];
      const sum = before + term;
      totals[at + DROPPED] += Math.abs(before) >= Math.abs(term) ? before - sum + term : term - sum + before;
      totals[at + FLOATS] = sum;
    }
    totals[at + COUNT]++;
    return true;
  }

  #wideSumOf(group: number): Sum {
    this.#wide ??= new Map();
    let sum = this.#wide.get(group);
    if (sum === undefined) {
      this.#reservation.add(WIDE_SUM_BYTES);
      sum = new Sum(this.#call.callee.name === "AVG");
      this.#wide.set(group, sum);
    }
    return sum;
  }
}

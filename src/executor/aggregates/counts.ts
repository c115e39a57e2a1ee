import { runtimeError } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Slot } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { NULL, UNKNOWN } from "../../values/number-batch.ts";
import type { Value } from "../../values/value.ts";
import type { Kernel } from "../batch/kernels.ts";
import { compileUnboxed } from "../expressions/element.ts";
import { CELL_BYTES } from "../reservation.ts";
import type { Aggregation, CallStates, GroupedBatch } from "./call-states.ts";

/** How many rows the current row stands for. */
export function weightOf(weights: readonly Slot[], frame: readonly Value[]): number {
  let weight = 1;
  for (let index = 0; index < weights.length; index++) weight *= frame[weights[index]] as number;
  return weight;
}

/** `COUNT(*)` and `COUNT(x)`. */
export class Counts implements CallStates {
  readonly groupBytes = CELL_BYTES;
  readonly addBatch: CallStates["addBatch"] = null;
  readonly #argument: Evaluator | undefined;
  readonly #weights: readonly Slot[];
  readonly #frame: readonly Value[];
  #counts: number[] = [];

  constructor({ args: [argument] }: AggregateCall, { run, hasKeys, weights, kernels }: Aggregation) {
    // COUNT never looks inside a value, so elements need no box.
    this.#argument = argument && compileUnboxed(argument, run);
    this.#weights = weights;
    this.#frame = run.frame;
    if (kernels === null || weights.length > 0) return;
    const kernel = argument && kernels.compile(argument);
    if (kernel === undefined && !hasKeys) this.addBatch = ({ batch }) => this.#addRows(batch.size);
    else if (kernel !== null) this.addBatch = (rows) => this.#addBatch(rows, kernel);
  }

  addGroup(): void {
    this.#counts.push(0);
  }

  addRow(group: number): void {
    if (this.#argument === undefined || this.#argument() !== null)
      this.#counts[group] += weightOf(this.#weights, this.#frame);
  }

  result(group: number): Value {
    const count = this.#counts[group];
    if (count > Number.MAX_SAFE_INTEGER) throw runtimeError("COUNT is exact only up to 2^53, and has passed it");
    return count;
  }

  clear(): void {
    this.#counts = [];
  }

  #addRows(count: number): void {
    this.#counts[0] += count;
  }

  #addBatch({ batch, groups, select }: GroupedBatch, kernel: Kernel | undefined): void {
    const counts = this.#counts;
    const tags = kernel?.(batch).tags;
    for (let row = 0; row < batch.size; row++) {
      if (tags?.[row] === UNKNOWN) {
        select(row);
        this.addRow(groups[row]);
      } else if (tags?.[row] !== NULL) {
        counts[groups[row]]++;
      }
    }
  }
}

import type { Budget } from "../../../common/budget.ts";
import { orderValues } from "../../../values/compare.ts";
import { sizeOf } from "../../../values/size.ts";
import { StructValue, type Value } from "../../../values/value.ts";
import type { Mergeable } from "../../aggregate/accumulators.ts";
import { Sum } from "../../aggregate/sum.ts";
import { aggregateOf, type CallRows, type Feed, type Memory, RowQueue, rowsBetween } from "./frame-aggregator.ts";
import { SortedList } from "./sorted-list.ts";
import { TwoStacks } from "./two-stacks.ts";
import { sizeOfGroup, type ValueGroup, type ValueGroups } from "./value-groups.ts";

/** APPROX_QUANTILES, with the frame's rows kept in order of value. */
export class SlidingQuantiles extends RowQueue {
  readonly #rows: CallRows;
  readonly #sorted: SortedList<number>;

  constructor(rows: CallRows, budget: Budget) {
    super();
    this.#rows = rows;
    this.#sorted = new SortedList((left, right) => {
      const [value] = rows.argumentsOf(left);
      if (typeof value !== "number") budget.step(sizeOf(value) >> 6);
      return orderValues(value, rows.argumentsOf(right)[0]) || left - right;
    }, budget);
  }

  /** The n + 1 boundaries of n parts are their own quantiles, so the ordinary aggregate is given only those rows. */
  result(): Value {
    const size = this.end - this.start;
    const parts = size === 0 ? 0 : Number(this.#rows.argumentsOf(this.start)[1]);
    if (parts >= size) return aggregateOf(this.#rows, rowsBetween(this.start, this.end));
    if (parts < 1) return aggregateOf(this.#rows, [this.start]);
    const boundary = (part: number): number =>
      this.#sorted.at(Math.max(0, Math.ceil((part * size) / parts) - 1)) as number;
    return aggregateOf(this.#rows, rowsBetween(0, parts + 1).map(boundary));
  }

  protected enter(row: number): void {
    this.#sorted.add(row);
  }

  protected leave(row: number): void {
    this.#sorted.delete(row);
  }
}

interface Ranked {
  readonly total: Value;
  readonly firstRow: number;
  readonly weights: TwoStacks | null;
}

const RANKED_BYTES = 400;
/** For the states that a value's `TwoStacks` keeps. */
const WEIGHT_BYTES = 100;

/** APPROX_TOP_COUNT and APPROX_TOP_SUM, with the frame's values kept in order of total, and then of first row. */
export class SlidingTop extends RowQueue {
  readonly #rows: CallRows;
  readonly #groups: ValueGroups;
  readonly #memory: Memory;
  readonly #names: readonly ["value", "count" | "sum"];
  readonly #ranked = new Map<ValueGroup, Ranked>();
  readonly #sorted: SortedList<Ranked>;

  constructor(total: "count" | "sum", rows: CallRows, groups: ValueGroups, memory: Memory, budget: Budget) {
    super();
    this.#rows = rows;
    this.#groups = groups;
    this.#memory = memory;
    this.#names = ["value", total];
    this.#sorted = new SortedList((a, b) => orderValues(b.total, a.total) || a.firstRow - b.firstRow, budget);
  }

  result(): Value {
    if (this.start === this.end) return null;
    const count = Math.min(Number(this.#rows.argumentsOf(this.start).at(-1)), this.#groups.size);
    return Array.from({ length: count }, (_, position) => {
      const { firstRow, total } = this.#sorted.at(position) as Ranked;
      return new StructValue(this.#names, [this.#rows.argumentsOf(firstRow)[0], total]);
    });
  }

  protected enter(row: number): void {
    // The ordinary aggregate refuses a bad weight or count.
    aggregateOf(this.#rows, [row]);
    this.#memory.add(WEIGHT_BYTES);
    this.#rank(this.#groups.enter(row));
  }

  protected leave(row: number): void {
    this.#memory.remove(WEIGHT_BYTES);
    this.#rank(this.#groups.leave(row));
  }

  #rank(group: ValueGroup): void {
    const old = this.#ranked.get(group);
    if (old === undefined) this.#memory.add(RANKED_BYTES);
    else this.#sorted.delete(old);
    if (sizeOfGroup(group) === 0) {
      this.#ranked.delete(group);
      this.#memory.remove(RANKED_BYTES);
      return;
    }
    const weights = this.#names[1] === "sum" ? (old?.weights ?? new TwoStacks(this.#weightsOf(group))) : null;
    weights?.moveTo(group.head, group.rows.length);
    const total = weights === null ? sizeOfGroup(group) : weights.result();
    const ranked = { total, firstRow: group.rows[group.head], weights };
    this.#ranked.set(group, ranked);
    this.#sorted.add(ranked);
  }

  #weightsOf({ rows }: ValueGroup): Feed<Mergeable> {
    return {
      start: () => new Sum(false),
      add: (sum, position) => {
        const [, weight] = this.#rows.argumentsOf(rows[position]);
        if (weight !== null) sum.add(weight, []);
      },
    };
  }
}

import { runtimeError } from "../common/errors.ts";
import type { SortKey } from "../plan/operators/sort.ts";
import { collator } from "../values/collation.ts";
import { orderValues } from "../values/compare.ts";
import { sortingOrder } from "../values/order.ts";
import type { Value } from "../values/value.ts";
import type { Run } from "./cursor.ts";

type Comparator = (left: Value, right: Value) => number;

/** How one key orders rows. */
export interface KeyOrder {
  readonly compare: Comparator;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  readonly isCollated: boolean;
  /** Whether NaN is less than every other number. */
  readonly nanFirst: boolean;
}

/** An ORDER BY, ready to run. */
export interface SortOrder {
  readonly keys: readonly KeyOrder[];
  /** The current row's keys, at the start of this array or of a new one. */
  evaluate(into?: Value[]): Value[];
  /** Compares arrays that start with keys. Each call draws on the budget. */
  compare(left: readonly Value[], right: readonly Value[]): number;
  /** Compares one key of the current row with that key of a kept row. */
  compareCurrent(key: number, kept: readonly Value[]): number;
}

export function sortOrder(keys: readonly SortKey[], run: Run): SortOrder {
  const { budget } = run;
  const evaluators = keys.map((key) => run.evaluator(key.value));
  const comparators = keys.map((key) => keyComparator(key, run));
  const nanFirst = sortingOrder(run.dialect)(Number.NaN, 0) < 0;
  return {
    keys: keys.map(({ descending, nullsFirst, collation }, key) => ({
      compare: comparators[key],
      descending,
      nullsFirst,
      isCollated: collation !== null,
      nanFirst,
    })),
    evaluate(into: Value[] = []): Value[] {
      for (let key = 0; key < evaluators.length; key++) into[key] = evaluators[key]();
      return into;
    },
    compare(left: readonly Value[], right: readonly Value[]): number {
      budget.step();
      for (let key = 0; key < comparators.length; key++) {
        const order = comparators[key](left[key], right[key]);
        if (order !== 0) return order;
      }
      return 0;
    },
    compareCurrent: (key, kept) => comparators[key](evaluators[key](), kept[key]),
  };
}

function keyComparator(key: SortKey, run: Run): Comparator {
  const sign = key.descending ? -1 : 1;
  const nullOrder = key.nullsFirst ? -1 : 1;
  const order = key.collation === null ? sortingOrder(run.dialect) : collatedOrder(run.evaluator(key.collation)());
  return (left, right) => {
    if (left === null) return right === null ? 0 : nullOrder;
    if (right === null) return -nullOrder;
    return sign * order(left, right);
  };
}

function collatedOrder(collation: Value): Comparator {
  if (typeof collation !== "string") throw runtimeError("COLLATE needs the name of a collation, such as 'und:ci'");
  const compareText = collator(collation);
  return (left, right) =>
    typeof left === "string" && typeof right === "string" ? compareText(left, right) : orderValues(left, right);
}

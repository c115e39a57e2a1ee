import { runtimeError } from "../../common/errors.ts";
import type { FrameBound, WindowCall } from "../../plan/operators/window.ts";
import { type AnyNumber, isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import { numericFromInt64 } from "../../values/numeric.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Numeric, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import type { SortOrder } from "../sort-order.ts";

export type RowRange = readonly [start: number, end: number];

/** One partition's rows in order. Each starts with its sort keys. */
export interface SortedRows {
  readonly rows: readonly (readonly Value[])[];
  readonly order: SortOrder;
  /** Of the first key, which is the only one where a RANGE has an offset. */
  readonly descending: boolean;
  peers(row: number): RowRange;
}

/** The position of a frame's start, or of the row after its end. */
type Edge = (sorted: SortedRows, row: number) => number;

export function compileFrame({ frame }: WindowCall, run: Run): (sorted: SortedRows, row: number) => RowRange {
  const start = compileEdge(frame.unit, frame.start, 0, run);
  const end = compileEdge(frame.unit, frame.end, 1, run);
  return (sorted, row) => {
    const first = Math.min(Math.max(start(sorted, row), 0), sorted.rows.length);
    return [first, Math.min(Math.max(end(sorted, row), first), sorted.rows.length)];
  };
}

/** `side` is 0 for the start and 1 for the end. */
function compileEdge(unit: "rows" | "range", bound: FrameBound, side: 0 | 1, run: Run): Edge {
  if (!("offset" in bound)) {
    if (bound.kind === "unboundedPreceding") return () => 0;
    if (bound.kind === "unboundedFollowing") return ({ rows }) => rows.length;
    return unit === "rows" ? (_, row) => row + side : (sorted, row) => sorted.peers(row)[side];
  }
  const offset = run.evaluator(bound.offset)();
  if (!isNumber(offset) || !(toNumber(offset) >= 0)) throw runtimeError("The offset of a frame must be 0 or more");
  const direction = bound.kind === "preceding" ? -1 : 1;
  if (unit === "rows") return (_, row) => row + direction * toNumber(offset) + side;
  return (sorted, row) => {
    const { rows, order, descending } = sorted;
    const [key] = rows[row];
    if (key === null || Number.isNaN(key)) return sorted.peers(row)[side];
    if (!isNumber(key)) throw runtimeError(`A RANGE frame with an offset needs numbers, not ${kindOf(key)}`);
    const target = [shifted(key, offset, descending ? -direction : direction)];
    let [low, high] = [0, rows.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const relation = order.compare(rows[middle], target);
      if (relation < 0 || (relation === 0 && side === 1)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

/** The result is only compared, so it may lie beyond its type's range. */
function shifted(key: AnyNumber, offset: AnyNumber, sign: number): Value {
  if (isInt64(key) && isInt64(offset)) {
    const sum = BigInt(key) + BigInt(sign) * BigInt(offset);
    return Number.isSafeInteger(Number(sum)) ? Number(sum) : sum;
  }
  const [exactKey, exactOffset] = [key, offset].map((value) => (isInt64(value) ? numericFromInt64(value) : value));
  if (exactKey instanceof Numeric && exactOffset instanceof Numeric) {
    return new Numeric(exactKey.billionths + BigInt(sign) * exactOffset.billionths);
  }
  const [start, distance] = [toNumber(key), toNumber(offset)];
  const sum = start + sign * distance;
  if (Number.isNaN(sum)) throw runtimeError("A RANGE frame cannot move an infinite key by an infinite offset");
  const overflows = !Number.isFinite(sum) && Number.isFinite(start) && Number.isFinite(distance);
  return float64(overflows ? sign * Number.MAX_VALUE : sum);
}

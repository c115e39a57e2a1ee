import { runtimeError } from "../../common/errors.ts";
import type { FrameBound, WindowCall } from "../../plan/operators/window.ts";
import { type AnyNumber, isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import { numericFromInt64 } from "../../values/numeric.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Numeric, type Value } from "../../values/value.ts";
import type { Run } from "../cursor.ts";
import type { Partition, RowRange } from "./partition.ts";

/** The position of a frame's start, or of the row after its end. */
type Edge = (partition: Partition, row: number) => number;

export function compileFrame({ frame }: WindowCall, run: Run): (partition: Partition, row: number) => RowRange {
  const start = compileEdge(frame.unit, frame.start, 0, run);
  const end = compileEdge(frame.unit, frame.end, 1, run);
  return (partition, row) => {
    const first = Math.min(Math.max(start(partition, row), 0), partition.size);
    return [first, Math.min(Math.max(end(partition, row), first), partition.size)];
  };
}

/** `side` is 0 for the start and 1 for the end. */
function compileEdge(unit: "rows" | "range", bound: FrameBound, side: 0 | 1, run: Run): Edge {
  if (!("offset" in bound)) {
    if (bound.kind === "unboundedPreceding") return () => 0;
    if (bound.kind === "unboundedFollowing") return ({ size }) => size;
    return unit === "rows" ? (_, row) => row + side : (partition, row) => partition.peers(row)[side];
  }
  const offset = run.evaluator(bound.offset)();
  if (!isNumber(offset) || !(toNumber(offset) >= 0)) throw runtimeError("The offset of a frame must be 0 or more");
  const direction = bound.kind === "preceding" ? -1 : 1;
  if (unit === "rows") return (_, row) => row + direction * toNumber(offset) + side;
  return (partition, row) => {
    // A RANGE with an offset has only one key.
    const [{ compare, descending }] = partition.keys;
    const key = partition.at(row, 0);
    if (key === null || Number.isNaN(key)) return partition.peers(row)[side];
    if (!isNumber(key)) throw runtimeError(`A RANGE frame with an offset needs numbers, not ${kindOf(key)}`);
    const target = shifted(key, offset, descending ? -direction : direction);
    let [low, high] = [0, partition.size];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const relation = compare(partition.at(middle, 0), target);
      run.budget.step();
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

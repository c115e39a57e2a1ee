import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { int64, toNumber } from "../../values/numbers.ts";
import { NUMERIC_SCALE } from "../../values/numeric.ts";
import { sizeOf } from "../../values/size.ts";
import { arrayOf, FLOAT64, INT64, NUMERIC } from "../../values/type.ts";
import { type Float64, float64, type Int64, Numeric, type Value } from "../../values/value.ts";
import { type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";

function zeroStep(): Error {
  return runtimeError("The step of a sequence cannot be 0");
}

function lengthOf(first: bigint, last: bigint, step: bigint): number {
  if (step === 0n) throw zeroStep();
  return (last - first) * step < 0n ? 0 : Number((last - first) / step) + 1;
}

function sequence(length: number, itemAt: (index: number) => Value, budget: Budget): Value[] {
  budget.allowValue(length === 0 ? 0 : length * sizeOf(itemAt(0)));
  const items = new Array<Value>(length);
  for (let i = 0; i < length; i++) items[i] = itemAt(i);
  return items;
}

function integers(first: Int64, last: Int64, step: Int64, budget: Budget): Value[] {
  const length = lengthOf(BigInt(first), BigInt(last), BigInt(step));
  const isSmall =
    typeof first === "number" &&
    typeof last === "number" &&
    typeof step === "number" &&
    Number.isSafeInteger(last - first);
  return sequence(
    length,
    isSmall ? (i) => first + i * step : (i) => int64(BigInt(first) + BigInt(i) * BigInt(step)),
    budget,
  );
}

/** Each value is the last plus the step, with the rounding that brings. */
function floats(first: number, last: number, step: number, budget: Budget): Value[] {
  if (step === 0) throw zeroStep();
  if ([first, last].some(Number.isNaN) || !Number.isFinite(step))
    throw runtimeError("GENERATE_ARRAY cannot take NaN or an infinite step");
  budget.allowValue(Math.max(0, (last - first) / step || 0) * sizeOf(float64(0)));
  const items: Value[] = [];
  for (let value = first; step > 0 ? value <= last : value >= last; value += step) {
    items.push(float64(value));
    if (value === last) break;
    if (value + step === value) throw runtimeError("The step of GENERATE_ARRAY is too small to change its values");
  }
  return items;
}

const INTEGERS = overload(
  [INT64, INT64, optional(INT64, 1)],
  arrayOf(INT64),
  ({ budget }, first: Int64, last: Int64, step: Int64) => integers(first, last, step, budget),
);

export const GENERATORS: readonly FunctionDeclaration[] = [
  scalar("GENERATE_ARRAY", "The numbers from the first to the last, 1 or a step apart.", [
    INTEGERS,
    overload(
      [NUMERIC, NUMERIC, optional(NUMERIC, new Numeric(NUMERIC_SCALE))],
      arrayOf(NUMERIC),
      ({ budget }, first: Numeric, last: Numeric, step: Numeric) =>
        sequence(
          lengthOf(first.billionths, last.billionths, step.billionths),
          (i) => new Numeric(first.billionths + BigInt(i) * step.billionths),
          budget,
        ),
    ),
    overload(
      [FLOAT64, FLOAT64, optional(FLOAT64, float64(1))],
      arrayOf(FLOAT64),
      ({ budget }, first: Float64, last: Float64, step: Float64) =>
        floats(toNumber(first), toNumber(last), toNumber(step), budget),
    ),
  ]),
  scalar("RANGE", "GENERATE_ARRAY of integers.", [{ ...INTEGERS, when: (rules) => rules.rangeIsList }]),
];

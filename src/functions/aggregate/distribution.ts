import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { orderValues } from "../../values/compare.ts";
import { divideRounded, NUMERIC_SCALE, numericFromFloat } from "../../values/numeric.ts";
import { sizeOf } from "../../values/size.ts";
import { arrayOf, FLOAT64, INT64, NUMERIC, structOf, type Type } from "../../values/type.ts";
import { float64, Numeric, StructValue, type Value } from "../../values/value.ts";
import type { Accumulator, CallContext } from "../callable.ts";
import { ARRAY_OF_T, accumulating, aggregate, constant, type FunctionDeclaration, T } from "../declare.ts";
import { BufferingAccumulator } from "./accumulators.ts";
import { NUMBER, numberOf } from "./statistics.ts";
import { Tallies } from "./tallies.ts";

/** An aggregate of the sorted values and of one constant argument. NULL if there are no values. */
function ofSorted(
  finish: (sorted: Value[], setting: Value, budget: Budget) => Value,
): (context: CallContext) => Accumulator {
  return ({ budget }) =>
    new BufferingAccumulator(budget, (values, setting, bytes) => {
      budget.step((bytes >> 4) * Math.ceil(Math.log2(values.length + 1)));
      return values.length === 0 ? null : finish(values.toSorted(orderValues), setting as Value, budget);
    });
}

function fractionOf(percentile: Value): number {
  const fraction = percentile === null ? Number.NaN : numberOf(percentile);
  if (!(fraction >= 0 && fraction <= 1)) throw runtimeError("A percentile must be from 0 to 1");
  return fraction;
}

function positiveCount(count: Value, subject: string): number {
  if (count === null || numberOf(count) < 1) throw runtimeError(`${subject} must be 1 or more`);
  return numberOf(count);
}

/** The values on either side of a position. Beside a value, a NULL counts as that value. */
function neighbours(sorted: Value[], index: number, isBetween: boolean): [Value, Value] {
  const high = sorted[isBetween ? index + 1 : index];
  return [sorted[index] ?? high, high];
}

function interpolatedFloat(sorted: Value[], percentile: Value): Value {
  const position = fractionOf(percentile) * (sorted.length - 1);
  const weight = position % 1;
  const [low, high] = neighbours(sorted, Math.floor(position), weight > 0);
  if (high === null) return null;
  const [from, to] = [numberOf(low), numberOf(high)];
  return float64(from === to ? from : from * (1 - weight) + to * weight);
}

function interpolatedNumeric(sorted: Value[], percentile: Value): Value {
  const position = numericFromFloat(fractionOf(percentile)).billionths * BigInt(sorted.length - 1);
  const weight = position % NUMERIC_SCALE;
  const [low, high] = neighbours(sorted, Number(position / NUMERIC_SCALE), weight > 0n);
  if (!(low instanceof Numeric && high instanceof Numeric)) return null;
  return new Numeric(
    divideRounded(low.billionths * (NUMERIC_SCALE - weight) + high.billionths * weight, NUMERIC_SCALE),
  );
}

/** The product can round to just above a whole number, as 0.07 × 100 does, so the rank before it is tried too. */
function atPercentile(sorted: Value[], percentile: Value): Value {
  const fraction = fractionOf(percentile);
  const before = Math.ceil(fraction * sorted.length) - 1;
  const rank = before / sorted.length >= fraction ? before : before + 1;
  return sorted[Math.max(0, rank - 1)];
}

function quantiles(sorted: Value[], count: Value, budget: Budget): Value {
  const parts = positiveCount(count, "The number of quantiles");
  budget.allowValue(parts * sizeOf(sorted[0]));
  return Array.from({ length: parts + 1 }, (_, i) => sorted[Math.max(0, Math.ceil((i * sorted.length) / parts) - 1)]);
}

function top(totalName: string): (context: CallContext) => Accumulator {
  const names = ["value", totalName];
  return (context) =>
    new Tallies(context, (tallies, count) => {
      if (tallies.length === 0) return null;
      const rows = tallies.map(({ value, total }) => new StructValue(names, [value, total.result()]));
      return rows
        .sort((a, b) => orderValues(b.values[1], a.values[1]))
        .slice(0, positiveCount(count, "The number of values"));
    });
}

function topType(value: Type, totalName: string, total: Type): Type {
  return arrayOf(
    structOf([
      { name: "value", type: value },
      { name: totalName, type: total },
    ]),
  );
}

export const DISTRIBUTIONS: readonly FunctionDeclaration[] = [
  aggregate(
    ["PERCENTILE_CONT", "PERCENTILECONT"],
    "The value at a fraction of the way through the sorted values, interpolated.",
    [
      accumulating([FLOAT64, constant(FLOAT64)], FLOAT64, ofSorted(interpolatedFloat)),
      accumulating([NUMERIC, constant(NUMERIC)], NUMERIC, ofSorted(interpolatedNumeric)),
    ],
  ),
  aggregate(
    ["PERCENTILE_DISC", "PERCENTILEDISC"],
    "The first sorted value with at least that fraction of the values at or before it.",
    [accumulating([T, constant(NUMBER)], T, ofSorted(atPercentile), { needs: "order" })],
  ),
  aggregate("APPROX_QUANTILES", "The least value, the boundaries of so many equal parts, and the greatest. Exact.", [
    accumulating([T, constant(INT64)], ARRAY_OF_T, ofSorted(quantiles), { needs: "order" }),
  ]),
  aggregate("APPROX_COUNT_DISTINCT", "The number of distinct values. Exact.", [
    accumulating([T], INT64, (context) => new Tallies(context, (tallies) => tallies.length), {
      needs: "equality",
      ignoresDuplicates: true,
    }),
  ]),
  aggregate("APPROX_TOP_COUNT", "The most frequent values, with their counts. Exact.", [
    accumulating([T, constant(INT64)], ([type]) => topType(type, "count", INT64), top("count"), {
      needs: "equality",
      respectsNulls: true,
    }),
  ]),
  aggregate("APPROX_TOP_SUM", "The values with the greatest total weights, with those totals. Exact.", [
    accumulating([T, NUMBER, constant(INT64)], ([type, weight]) => topType(type, "sum", weight), top("sum"), {
      needs: "equality",
      respectsNulls: true,
    }),
  ]),
];

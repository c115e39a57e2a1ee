import { int64, MAX_INT64, MIN_INT64 } from "../../values/numbers.ts";
import type { Int64 } from "../../values/value.ts";
import { type Bounds, clamped } from "./bounds.ts";
import type { Mechanism } from "./noise.ts";

type Values = readonly (number | bigint)[];

const MANTISSA_BITS = 52;
const LEAST_EXPONENT = -1074;

/**
 * Clamped values as whole multiples of a power of two. Sums of them are exact, so neither rounding nor the order of the
 * rows can make one unit's effect larger than its bounds.
 */
class Grid {
  readonly unit: number;
  readonly lower: bigint;
  readonly upper: bigint;
  readonly points: bigint[];

  constructor(values: Values, bounds: Bounds) {
    const [lower, upper] = [Number(bounds.lower), Number(bounds.upper)];
    const exponent = Math.ceil(Math.log2(Math.max(-lower, upper))) - MANTISSA_BITS;
    this.unit = 2 ** Math.max(exponent, LEAST_EXPONENT);
    const pointOf = (value: number | bigint): bigint =>
      BigInt(Math.round(clamped(Number(value), lower, upper) / this.unit));
    this.lower = pointOf(lower);
    this.upper = pointOf(upper);
    this.points = values.map(pointOf);
  }
}

function noisySum(points: readonly bigint[], lower: bigint, upper: bigint, mechanism: Mechanism): bigint {
  const total = points.reduce((sum, point) => sum + point, 0n);
  return mechanism.noisy(total, lower + upper < 0n ? -lower : upper);
}

/** The sum of `count` points. Measuring them from the middle of their range halves the noise, or better. */
function noisyCentredSum(
  points: readonly bigint[],
  lower: bigint,
  upper: bigint,
  count: bigint,
  mechanism: Mechanism,
): bigint {
  const middle = (lower + upper) / 2n;
  const centred = points.map((point) => point - middle);
  const sum = noisySum(centred, lower - middle, upper - middle, mechanism) + middle * count;
  return clamped(sum, lower * count, upper * count);
}

function noisyDivisor(values: Values, mechanism: Mechanism): bigint {
  const count = mechanism.noisy(BigInt(values.length), 1n);
  return count > 1n ? count : 1n;
}

/** It saturates, since an overflow error would say something of the rows. */
export function integerSum(values: Values, bounds: Bounds, mechanism: Mechanism, least = MIN_INT64): Int64 {
  const [lower, upper] = [BigInt(bounds.lower), BigInt(bounds.upper)];
  const points = values.map((value) => clamped(BigInt(value), lower, upper));
  return int64(clamped(noisySum(points, lower, upper, mechanism), least, MAX_INT64));
}

export function floatSum(values: Values, bounds: Bounds, mechanism: Mechanism): number {
  const { points, lower, upper, unit } = new Grid(values, bounds);
  return Number(noisySum(points, lower, upper, mechanism)) * unit;
}

export function mean(values: Values, bounds: Bounds, mechanism: Mechanism): number {
  const { points, lower, upper, unit } = new Grid(values, bounds);
  const half = mechanism.part(2);
  const count = noisyDivisor(values, half);
  return quotient(noisyCentredSum(points, lower, upper, count, half), count) * unit;
}

export function variance(values: Values, bounds: Bounds, mechanism: Mechanism): number {
  const { points, lower, upper, unit } = new Grid(values, bounds);
  const third = mechanism.part(3);
  const middle = (lower + upper) / 2n;
  const radius = (upper - lower) / 2n + 1n;
  const offsets = points.map((point) => point - middle);
  const squares = offsets.map((offset) => offset * offset);
  const count = noisyDivisor(values, third);
  const sum = noisyCentredSum(offsets, -radius, radius, count, third);
  const sumOfSquares = noisyCentredSum(squares, 0n, radius * radius, count, third);
  return Math.max(0, quotient(count * sumOfSquares - sum * sum, count * count)) * unit * unit;
}

/** The integers may be too large for a double, as under a tiny epsilon, though their quotient is not. */
function quotient(dividend: bigint, divisor: bigint): number {
  return Number((dividend << 64n) / divisor) / 2 ** 64;
}

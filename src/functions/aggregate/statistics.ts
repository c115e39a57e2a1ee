import { runtimeError } from "../../common/errors.ts";
import { isNumber, toNumber } from "../../values/numbers.ts";
import { FLOAT64 } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Numeric, type Value } from "../../values/value.ts";
import { accumulating, aggregate, type FunctionDeclaration, oneOf } from "../declare.ts";
import type { Mergeable } from "./accumulators.ts";
import { FloatSum } from "./sum.ts";

/** Beyond this a square could overflow, so the variable is counted in larger units from then on. */
const HUGE = 2 ** 400;
const HUGE_UNIT = 2 ** 600;

export const NUMBER = oneOf("INT64", "NUMERIC", "FLOAT64");

export function numberOf(value: Value): number {
  if (!isNumber(value)) throw runtimeError(`Expected a number but found ${kindOf(value)}`);
  return toNumber(value);
}

/**
 * One argument's sums, in units of `unit`. Values are measured from the first, which leaves little to cancel, keeps
 * digits of a NUMERIC that a double would lose, and is exact for small integers.
 */
class Variable {
  unit = 1;
  readonly sum = new FloatSum();
  readonly squares = new FloatSum();
  #origin: Value = null;

  /** Gives the value's distance from the first in this variable's units, which may have just grown. */
  add(value: Value): number {
    const x = numberOf(value);
    this.#origin ??= value;
    if (this.unit === 1 && Math.abs(x) > HUGE) this.#enlargeUnit();
    // An infinite value has no deviation.
    const distance = Number.isFinite(x) ? this.#distanceTo(value) : Number.NaN;
    this.sum.add(distance);
    this.squares.add(distance * distance);
    return distance;
  }

  /** Takes in another's `count` values. Gives what is needed to do the same for their products. */
  merge(later: Variable, count: number): Rebased {
    this.#origin ??= later.#origin;
    if (this.unit < later.unit) this.#enlargeUnit();
    const scale = later.unit / this.unit;
    const sum = later.sum.total * scale;
    const shift = this.#distanceTo(later.#origin);
    this.sum.add(sum);
    this.sum.add(count * shift);
    this.squares.add(later.squares.total * scale * scale);
    this.squares.add(shift * (2 * sum + count * shift));
    return { scale, sum, shift };
  }

  #distanceTo(value: Value): number {
    const origin = this.#origin;
    if (value instanceof Numeric && origin instanceof Numeric) {
      return toNumber(new Numeric(value.billionths - origin.billionths)) / this.unit;
    }
    return toNumber(value) / this.unit - toNumber(origin) / this.unit;
  }

  #enlargeUnit(): void {
    this.unit = HUGE_UNIT;
    this.sum.divide(HUGE_UNIT);
    // Twice, since the square of the unit is no double.
    this.squares.divide(HUGE_UNIT);
    this.squares.divide(HUGE_UNIT);
  }
}

/** A merged variable in the terms of the one that took it in. */
interface Rebased {
  /** Its unit, the sum of its distances from its own origin, and the distance of that origin. */
  readonly scale: number;
  readonly sum: number;
  readonly shift: number;
}

/** Sums of squared deviations from the mean, and of the deviations' products, each multiplied by the count. */
interface Moments {
  readonly count: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
  readonly xUnit: number;
  readonly yUnit: number;
}

class Statistic implements Mergeable {
  #count = 0;
  readonly #x = new Variable();
  readonly #y = new Variable();
  readonly #products = new FloatSum();
  readonly #fewest: number;
  readonly #finish: (moments: Moments) => number;

  constructor(fewest: number, finish: (moments: Moments) => number) {
    this.#fewest = fewest;
    this.#finish = finish;
  }

  add(first: Value, [second = 0]: readonly Value[]): void {
    if (second === null) return;
    const [xUnit, yUnit] = [this.#x.unit, this.#y.unit];
    const product = this.#x.add(first) * this.#y.add(second);
    this.#products.divide(this.#x.unit / xUnit);
    this.#products.divide(this.#y.unit / yUnit);
    this.#products.add(product);
    this.#count++;
  }

  merge(later: this): void {
    const count = later.#count;
    if (count === 0) return;
    const [xUnit, yUnit] = [this.#x.unit, this.#y.unit];
    const x = this.#x.merge(later.#x, count);
    const y = this.#y.merge(later.#y, count);
    this.#products.divide(this.#x.unit / xUnit);
    this.#products.divide(this.#y.unit / yUnit);
    this.#products.add(later.#products.total * x.scale * y.scale);
    this.#products.add(x.shift * y.sum + y.shift * (x.sum + count * x.shift));
    this.#count += count;
  }

  result(): Value {
    const [count, x, y] = [this.#count, this.#x, this.#y];
    if (count < this.#fewest) return null;
    const centred = (products: FloatSum, a: Variable, b: Variable): number =>
      count * products.total - a.sum.total * b.sum.total;
    const xx = Math.max(0, centred(x.squares, x, x));
    const yy = Math.max(0, centred(y.squares, y, y));
    const xy = centred(this.#products, x, y);
    return float64(this.#finish({ count, xx, yy, xy, xUnit: x.unit, yUnit: y.unit }));
  }
}

/** One root of the product is the more exact, where that product is in range. */
function correlation({ xx, yy, xy }: Moments): number {
  const product = xx * yy;
  const spread = product > 1 / HUGE && product < HUGE ? Math.sqrt(product) : Math.sqrt(xx) * Math.sqrt(yy);
  return Math.max(-1, Math.min(1, xy / spread));
}

function statistic(
  names: string[],
  summary: string,
  arity: 1 | 2,
  fewest: number,
  finish: (moments: Moments) => number,
): FunctionDeclaration {
  return aggregate(names, summary, [
    accumulating(new Array(arity).fill(NUMBER), FLOAT64, () => new Statistic(fewest, finish)),
  ]);
}

/** A sample loses one degree of freedom, and a population none. */
function spreads(suffix: "SAMP" | "POP", lost: number, subject: string): FunctionDeclaration[] {
  const also = (name: string): string[] => (suffix === "SAMP" ? [name] : []);
  const mean = (moment: number, count: number): number => moment / (count * (count - lost));
  return [
    statistic(
      [`VAR_${suffix}`, ...also("VARIANCE")],
      `The variance of ${subject}.`,
      1,
      lost + 1,
      ({ xx, xUnit, count }) => mean(xx, count) * xUnit * xUnit,
    ),
    statistic(
      [`STDDEV_${suffix}`, ...also("STDDEV")],
      `The standard deviation of ${subject}.`,
      1,
      lost + 1,
      ({ xx, xUnit, count }) => Math.sqrt(mean(xx, count)) * xUnit,
    ),
    statistic(
      [`COVAR_${suffix}`],
      `The covariance of ${subject} of pairs.`,
      2,
      lost + 1,
      ({ xy, xUnit, yUnit, count }) => mean(xy, count) * xUnit * yUnit,
    ),
  ];
}

export const STATISTICS: readonly FunctionDeclaration[] = [
  ...spreads("SAMP", 1, "a sample"),
  ...spreads("POP", 0, "a population"),
  statistic(["CORR"], "Pearson's correlation of pairs.", 2, 2, correlation),
];

import { runtimeError } from "../../common/errors.ts";
import { isNumber, toNumber } from "../../values/numbers.ts";
import { FLOAT64 } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Numeric, type Value } from "../../values/value.ts";
import type { Accumulator } from "../callable.ts";
import { accumulating, aggregate, type FunctionDeclaration, oneOf } from "../declare.ts";

/** Beyond this a square could overflow, so the variable is counted in larger units from then on. */
const HUGE = 2 ** 400;
const HUGE_UNIT = 2 ** 600;

export const NUMBER = oneOf("INT64", "NUMERIC", "FLOAT64");

export function numberOf(value: Value): number {
  if (!isNumber(value)) throw runtimeError(`Expected a number but found ${kindOf(value)}`);
  return toNumber(value);
}

/** Welford's running mean and sum of squared deviations, in units of `unit`. */
class Variable {
  unit = 1;
  mean = 0;
  squares = 0;
  /** Decimals are measured from the first, which keeps digits that a double would lose. */
  #origin: Value = null;

  /** The value in this variable's units, which may have just grown. */
  measure(value: Value): number {
    this.#origin ??= value;
    const origin = this.#origin;
    const distance =
      value instanceof Numeric && origin instanceof Numeric ? new Numeric(value.billionths - origin.billionths) : null;
    const x =
      distance === null ? numberOf(value) - (origin instanceof Numeric ? toNumber(origin) : 0) : toNumber(distance);
    if (this.unit === 1 && Math.abs(x) > HUGE) {
      this.unit = HUGE_UNIT;
      this.mean /= HUGE_UNIT;
      this.squares = this.squares / HUGE_UNIT / HUGE_UNIT;
    }
    // An infinite value has no deviation.
    return Number.isFinite(x) ? x / this.unit : Number.NaN;
  }

  /** Gives the deviation from the mean as it was. */
  add(x: number, count: number): number {
    const deviation = x - this.mean;
    this.mean += deviation / count;
    this.squares += deviation * (x - this.mean);
    return deviation;
  }
}

interface Moments {
  readonly count: number;
  readonly x: Variable;
  readonly y: Variable;
  /** The sum of the products of the two deviations. */
  readonly products: number;
}

class Statistic implements Accumulator, Moments {
  count = 0;
  products = 0;
  readonly x = new Variable();
  readonly y = new Variable();
  readonly #fewest: number;
  readonly #finish: (moments: Moments) => number;

  constructor(fewest: number, finish: (moments: Moments) => number) {
    this.#fewest = fewest;
    this.#finish = finish;
  }

  add(first: Value, [second = 0]: readonly Value[]): void {
    if (second === null) return;
    const [xUnit, yUnit] = [this.x.unit, this.y.unit];
    const [x, y] = [this.x.measure(first), this.y.measure(second)];
    this.products = this.products * (xUnit / this.x.unit) * (yUnit / this.y.unit);
    this.count++;
    this.y.add(y, this.count);
    this.products += this.x.add(x, this.count) * (y - this.y.mean);
  }

  result(): Value {
    return this.count < this.#fewest ? null : float64(this.#finish(this));
  }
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
  return [
    statistic(
      [`VAR_${suffix}`, ...also("VARIANCE")],
      `The variance of ${subject}.`,
      1,
      lost + 1,
      ({ x, count }) => (x.squares / (count - lost)) * x.unit * x.unit,
    ),
    statistic(
      [`STDDEV_${suffix}`, ...also("STDDEV")],
      `The standard deviation of ${subject}.`,
      1,
      lost + 1,
      ({ x, count }) => Math.sqrt(x.squares / (count - lost)) * x.unit,
    ),
    statistic(
      [`COVAR_${suffix}`],
      `The covariance of ${subject} of pairs.`,
      2,
      lost + 1,
      ({ x, y, products, count }) => (products / (count - lost)) * x.unit * y.unit,
    ),
  ];
}

export const STATISTICS: readonly FunctionDeclaration[] = [
  ...spreads("SAMP", 1, "a sample"),
  ...spreads("POP", 0, "a population"),
  statistic(["CORR"], "Pearson's correlation of pairs.", 2, 2, ({ x, y, products }) =>
    Math.max(-1, Math.min(1, products / Math.sqrt(x.squares) / Math.sqrt(y.squares))),
  ),
];

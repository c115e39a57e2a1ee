import { runtimeError } from "../../common/errors.ts";
import { divideInterval } from "../../values/interval.ts";
import { int64 } from "../../values/numbers.ts";
import { divideRounded, NUMERIC_SCALE, numeric } from "../../values/numeric.ts";
import { FLOAT64, type Type } from "../../values/type.ts";
import { kindOf } from "../../values/type-of.ts";
import { float64, Interval, Numeric, type Value, WholeFloat } from "../../values/value.ts";
import type { Mergeable } from "./accumulators.ts";

/** Doubles beyond this are summed apart and scaled down, so that only a result can overflow, not a step on the way. */
export const HUGE = 2 ** 900;
const HUGE_SCALE = 2 ** 100;

/** Neumaier's summation: what rounding drops at each step is kept apart. */
export class FloatSum {
  #sum = 0;
  #dropped = 0;

  add(term: number): void {
    const sum = this.#sum + term;
    this.#dropped += Math.abs(this.#sum) >= Math.abs(term) ? this.#sum - sum + term : term - sum + this.#sum;
    this.#sum = sum;
  }

  merge(other: FloatSum): void {
    this.add(other.#sum);
    this.#dropped += other.#dropped;
  }

  divide(powerOfTwo: number): void {
    this.#sum /= powerOfTwo;
    this.#dropped /= powerOfTwo;
  }

  get total(): number {
    return this.#sum + this.#dropped;
  }
}

/** The parts of a sum that plain integers do not need. */
class WideTotals {
  integers = 0n;
  billionths: bigint | null = null;
  floats: FloatSum | null = null;
  readonly huge = new FloatSum();
  nonFinite = 0;
  intervals = 0;
  months = 0n;
  days = 0n;
  micros = 0n;

  add(value: Value): void {
    if (typeof value === "number" || value instanceof WholeFloat) {
      this.#addFloat(typeof value === "number" ? value : value.float);
    } else if (typeof value === "bigint") {
      this.integers += value;
    } else if (value instanceof Numeric) {
      this.billionths = (this.billionths ?? 0n) + value.billionths;
    } else if (value instanceof Interval) {
      this.intervals++;
      this.months += BigInt(value.months);
      this.days += BigInt(value.days);
      this.micros += value.micros;
    } else {
      throw runtimeError(`Only numbers and intervals can be summed or averaged, not ${kindOf(value)}`);
    }
  }

  merge(other: WideTotals): void {
    this.integers += other.integers;
    if (other.billionths !== null) this.billionths = (this.billionths ?? 0n) + other.billionths;
    if (other.floats !== null) {
      this.floats ??= new FloatSum();
      this.floats.merge(other.floats);
      this.huge.merge(other.huge);
      this.nonFinite += other.nonFinite;
    }
    if (other.intervals === 0) return;
    this.intervals += other.intervals;
    this.months += other.months;
    this.days += other.days;
    this.micros += other.micros;
  }

  #addFloat(term: number): void {
    this.floats ??= new FloatSum();
    if (Math.abs(term) < HUGE) this.floats.add(term);
    else if (Number.isFinite(term)) this.huge.add(term / HUGE_SCALE);
    else this.nonFinite += term;
  }
}

/** SUM and AVG. A schemaless property may mix types, and the widest one seen is the result's. */
export class Sum implements Mergeable {
  readonly #averages: boolean;
  #count = 0;
  #small = 0;
  #wide: WideTotals | null = null;

  constructor(averages: boolean) {
    this.#averages = averages;
  }

  add(value: Value): void {
    this.#count++;
    const isInteger = typeof value === "number" && Number.isInteger(value);
    if (isInteger && Number.isSafeInteger(this.#small + value)) {
      this.#small += value;
    } else {
      this.#wide ??= new WideTotals();
      this.#wide.add(isInteger ? BigInt(value) : value);
    }
  }

  /** Takes in `count` values at once: their integers' total, which is safe, and their floats' if there were any. */
  addTotals(count: number, integers: number, floats: number | null): void {
    const before = this.#count;
    if (count > 0) this.add(integers);
    if (floats !== null) this.add(float64(floats));
    this.#count = before + count;
  }

  merge(later: this): void {
    this.addTotals(later.#count, later.#small, null);
    if (later.#wide === null) return;
    this.#wide ??= new WideTotals();
    this.#wide.merge(later.#wide);
  }

  result(): Value {
    if (this.#count === 0) return null;
    if (this.#wide !== null) return this.#wideResult(this.#wide, this.#averages ? this.#count : 1);
    return this.#averages ? float64(this.#small / this.#count) : this.#small;
  }

  #wideResult(wide: WideTotals, divisor: number): Value {
    if (wide.intervals > 0) {
      if (wide.intervals < this.#count) throw runtimeError("Intervals cannot be summed with numbers");
      return divideInterval([wide.months, wide.days, wide.micros], BigInt(divisor));
    }
    const integers = wide.integers + BigInt(this.#small);
    if (wide.floats === null && wide.billionths !== null) {
      return numeric(divideRounded(wide.billionths + integers * NUMERIC_SCALE, BigInt(divisor)));
    }
    if (wide.floats === null) return this.#averages ? float64(Number(integers) / divisor) : int64(integers);
    if (wide.nonFinite !== 0) return wide.nonFinite;
    const ordinary = wide.floats.total + Number(integers) + Number(wide.billionths ?? 0n) / 1e9;
    const result = (wide.huge.total / divisor) * HUGE_SCALE + ordinary / divisor;
    if (!Number.isFinite(result)) throw runtimeError("The sum overflows FLOAT64");
    return float64(result);
  }
}

export const SUMMABLE_KINDS = ["INT64", "NUMERIC", "FLOAT64", "INTERVAL"] as const;

export function averageType(type: Type): Type {
  return type.kind === "INT64" ? FLOAT64 : type;
}

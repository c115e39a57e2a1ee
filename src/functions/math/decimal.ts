import { runtimeError } from "../../common/errors.ts";
import { divideRounded, magnitude, NUMERIC_SCALE, numeric } from "../../values/numeric.ts";
import { Numeric } from "../../values/value.ts";

/** Work is in binary fixed point, with enough spare bits that all 38 digits of a NUMERIC come out right. */
const BITS = 320n;
const ONE = 1n << BITS;
/** The exponential of this overflows NUMERIC, and that of its negative rounds to zero. */
const GREATEST_EXPONENT = 70n * ONE;
const GREATEST_EXACT_POWER = 100n;

const fixed = ({ billionths }: Numeric): bigint => (billionths << BITS) / NUMERIC_SCALE;
const rounded = (value: bigint): Numeric => numeric(divideRounded(value * NUMERIC_SCALE, ONE));

/** The logarithm of a value from 1 to 2, by the series of artanh. */
function logNearOne(value: bigint): bigint {
  const ratio = ((value - ONE) << BITS) / (value + ONE);
  const square = (ratio * ratio) >> BITS;
  let sum = 0n;
  for (let [power, n] = [ratio, 1n]; power !== 0n; power = (power * square) >> BITS, n += 2n) sum += power / n;
  return 2n * sum;
}

function log(value: Numeric): bigint {
  if (value.billionths <= 0n) throw runtimeError("The logarithm is undefined for zero and negative values");
  const x = fixed(value);
  const doublings = BigInt(x.toString(2).length) - BITS - 1n;
  return logNearOne(x >> doublings) + doublings * logNearOne(2n * ONE);
}

function exp(exponent: bigint): bigint {
  const size = magnitude(exponent) < GREATEST_EXPONENT ? magnitude(exponent) : GREATEST_EXPONENT;
  let sum = 0n;
  for (let [term, n] = [ONE, 1n]; term !== 0n; term = ((term * size) >> BITS) / n, n++) sum += term;
  return exponent < 0n ? (ONE << BITS) / sum : sum;
}

export function numericExp(value: Numeric): Numeric {
  return rounded(exp(fixed(value)));
}

export function numericLog(value: Numeric, base?: Numeric): Numeric {
  if (base?.billionths === NUMERIC_SCALE) throw runtimeError("The logarithm is undefined for the base 1");
  return rounded(base === undefined ? log(value) : (log(value) << BITS) / log(base));
}

export function numericRoot(value: Numeric, degree: 2n | 3n): Numeric {
  if (value.billionths === 0n) return value;
  if (value.billionths < 0n && degree === 2n) throw runtimeError("SQRT is undefined for negative values");
  const root = exp(log(new Numeric(magnitude(value.billionths))) / degree);
  return rounded(value.billionths < 0n ? -root : root);
}

export function numericPower(base: Numeric, exponent: Numeric): Numeric {
  const whole = exponent.billionths % NUMERIC_SCALE === 0n ? exponent.billionths / NUMERIC_SCALE : null;
  if (base.billionths === 0n && exponent.billionths < 0n) throw runtimeError("division by zero: a negative power of 0");
  if (whole !== null && magnitude(whole) <= GREATEST_EXACT_POWER) {
    const [power, scale] = [base.billionths ** magnitude(whole), NUMERIC_SCALE ** magnitude(whole)];
    return numeric(
      whole < 0n ? divideRounded(scale * NUMERIC_SCALE, power) : divideRounded(power * NUMERIC_SCALE, scale),
    );
  }
  if (base.billionths === 0n) return base;
  if (base.billionths < 0n && whole === null) throw runtimeError("A negative NUMERIC has no fractional power");
  const size = exp((log(new Numeric(magnitude(base.billionths))) * exponent.billionths) / NUMERIC_SCALE);
  return rounded(base.billionths < 0n && (whole as bigint) % 2n !== 0n ? -size : size);
}

/** π to 50 decimals is the first over the second. */
const [PI_DIGITS, PI_SCALE] = [314159265358979323846264338327950288419716939937511n, 10n ** 50n];

export function numericDegrees({ billionths }: Numeric): Numeric {
  return numeric(divideRounded(billionths * 180n * PI_SCALE, PI_DIGITS));
}

export function numericRadians({ billionths }: Numeric): Numeric {
  return numeric(divideRounded(billionths * PI_DIGITS, 180n * PI_SCALE));
}

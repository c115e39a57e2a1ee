import { runtimeError } from "../../common/errors.ts";
import { toNumber } from "../../values/numbers.ts";
import { NUMERIC_SCALE, parseNumeric } from "../../values/numeric.ts";
import { FLOAT64, NUMERIC } from "../../values/type.ts";
import { type Float64, Numeric } from "../../values/value.ts";
import { type FunctionDeclaration, type Overload, overload, scalar } from "../declare.ts";
import { checkedFloat } from "../operators/arithmetic.ts";
import { numericDegrees, numericExp, numericLog, numericPower, numericRadians, numericRoot } from "./decimal.ts";

/** A series in 320 bits costs about as much as this many steps. */
const SERIES_STEPS = 1000;

/** The arguments at which a function is infinite, though nothing overflows. */
const POLES: ReadonlyMap<string, number> = new Map([
  ...["LN", "LOG10", "COT", "CSC", "COTH", "CSCH"].map((name) => [name, 0] as const),
  ["ATANH", 1],
]);

function onFloat(name: string, compute: (x: number) => number): Overload {
  const pole = POLES.get(name);
  return overload([FLOAT64], FLOAT64, (_, value: Float64) => {
    const x = toNumber(value);
    if (Math.abs(x) === pole) throw runtimeError(`${name} is undefined for ${x}`);
    return checkedFloat(compute(x), name, x);
  });
}

function onFloats(name: string, compute: (x: number, y: number) => number): Overload {
  return overload([FLOAT64, FLOAT64], FLOAT64, (_, x: Float64, y: Float64) =>
    checkedFloat(compute(toNumber(x), toNumber(y)), name, toNumber(x), toNumber(y)),
  );
}

function onNumerics(count: 1 | 2, compute: (x: Numeric, y: Numeric) => Numeric): Overload {
  return overload(new Array(count).fill(NUMERIC), NUMERIC, ({ budget }, x: Numeric, y: Numeric) => {
    budget.step(SERIES_STEPS);
    return compute(x, y);
  });
}

/** C's `pow`, which unlike JavaScript's gives 1 for any power of 1, and for an infinite power of -1. */
function power(base: number, exponent: number): number {
  if (base === 0 && exponent < 0 && Number.isFinite(exponent))
    throw runtimeError("division by zero: a negative power of 0");
  return base === 1 || (base === -1 && Math.abs(exponent) === Number.POSITIVE_INFINITY) ? 1 : base ** exponent;
}

function squareRoot(value: number): number {
  if (value < 0) throw runtimeError("SQRT has no real result for a negative value");
  return Math.sqrt(value);
}

function logarithm(value: number, base: number): number {
  if (Number.isNaN(value) || Number.isNaN(base)) return Number.NaN;
  if (value === Number.NEGATIVE_INFINITY || base === Number.POSITIVE_INFINITY) return Number.NaN;
  if (value <= 0 || base <= 0 || base === 1)
    throw runtimeError("LOG needs a positive value, and a positive base other than 1");
  return Math.log(value) / Math.log(base);
}

const TRIGONOMETRY: readonly (readonly [string, string, (x: number) => number])[] = [
  ["SIN", "sine", Math.sin],
  ["COS", "cosine", Math.cos],
  ["TAN", "tangent", Math.tan],
  ["COT", "cotangent", (x) => 1 / Math.tan(x)],
  ["SEC", "secant", (x) => 1 / Math.cos(x)],
  ["CSC", "cosecant", (x) => 1 / Math.sin(x)],
  ["ASIN", "inverse sine", Math.asin],
  ["ACOS", "inverse cosine", Math.acos],
  ["ATAN", "inverse tangent", Math.atan],
  ["SINH", "hyperbolic sine", Math.sinh],
  ["COSH", "hyperbolic cosine", Math.cosh],
  ["TANH", "hyperbolic tangent", Math.tanh],
  ["COTH", "hyperbolic cotangent", (x) => 1 / Math.tanh(x)],
  ["SECH", "hyperbolic secant", (x) => 1 / Math.cosh(x)],
  ["CSCH", "hyperbolic cosecant", (x) => 1 / Math.sinh(x)],
  ["ASINH", "inverse hyperbolic sine", Math.asinh],
  ["ACOSH", "inverse hyperbolic cosine", Math.acosh],
  ["ATANH", "inverse hyperbolic tangent", Math.atanh],
];

const NATURAL_LOG = [onFloat("LN", Math.log), onNumerics(1, (x) => numericLog(x))];
const POWER = [onFloats("POW", power), onNumerics(2, numericPower)];

export const ANALYSIS: readonly FunctionDeclaration[] = [
  scalar("SQRT", "The square root.", [onFloat("SQRT", squareRoot), onNumerics(1, (x) => numericRoot(x, 2n))]),
  scalar("CBRT", "The cube root.", [onFloat("CBRT", Math.cbrt), onNumerics(1, (x) => numericRoot(x, 3n))]),
  scalar(["POW", "POWER"], "The first argument to the power of the second.", POWER),
  scalar(
    "^",
    "A power, in the ISO dialect.",
    POWER.map((form) => ({ ...form, when: (rules) => rules.caret === "power" })),
  ),
  scalar("EXP", "A power of e.", [onFloat("EXP", Math.exp), onNumerics(1, numericExp)]),
  scalar("LN", "The natural logarithm.", NATURAL_LOG),
  scalar("LOG10", "The logarithm to base 10.", [
    onFloat("LOG10", Math.log10),
    onNumerics(1, (x) => numericLog(x, new Numeric(10n * NUMERIC_SCALE))),
  ]),
  scalar("LOG", "The natural logarithm, or that to a base: the second argument in GoogleSQL, the first in ISO.", [
    ...NATURAL_LOG,
    { ...onFloats("LOG", logarithm), when: (rules) => rules.logBase === "second" },
    { ...onNumerics(2, numericLog), when: (rules) => rules.logBase === "second" },
    { ...onFloats("LOG", (base, x) => logarithm(x, base)), when: (rules) => rules.logBase === "first" },
    { ...onNumerics(2, (base, x) => numericLog(x, base)), when: (rules) => rules.logBase === "first" },
  ]),
  ...TRIGONOMETRY.map(([name, described, compute]) => scalar(name, `The ${described}.`, [onFloat(name, compute)])),
  scalar("DEGREES", "The degrees in so many radians.", [
    onFloat("DEGREES", (x) => (x / Math.PI) * 180),
    onNumerics(1, numericDegrees),
  ]),
  scalar("RADIANS", "The radians in so many degrees.", [
    onFloat("RADIANS", (x) => (x / 180) * Math.PI),
    onNumerics(1, numericRadians),
  ]),
  scalar("ATAN2", "The angle of the point (second, first), in radians.", [onFloats("ATAN2", Math.atan2)]),
  scalar("E", "Euler's number.", [overload([], FLOAT64, () => Math.E)]),
  scalar("PI", "π.", [overload([], FLOAT64, () => Math.PI)]),
  scalar("PI_NUMERIC", "π to nine decimals.", [overload([], NUMERIC, () => parseNumeric(String(Math.PI)))]),
];

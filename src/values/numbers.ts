import { type GqlError, runtimeError } from "../common/errors.ts";
import { compareNumericWithFloat, NUMERIC_SCALE, numericToNumber } from "./numeric.ts";
import { excerpt } from "./strings.ts";
import { type Float64, float64, type Int64, Numeric, type Value, WholeFloat } from "./value.ts";

export type AnyNumber = number | bigint | WholeFloat | Numeric;

export const MAX_INT64 = 9223372036854775807n;
export const MIN_INT64 = -9223372036854775808n;
const MAX_SAFE = 9007199254740991n;

/** The INT64 with this value. Fails outside the type's range. */
export function int64(integer: bigint): Int64 {
  if (integer >= -MAX_SAFE && integer <= MAX_SAFE) return Number(integer);
  if (!fitsInt64(integer)) throw runtimeError(`INT64 overflow: ${excerpt(String(integer))} is out of range`);
  return integer;
}

export function fitsInt64(integer: bigint): boolean {
  return integer >= MIN_INT64 && integer <= MAX_INT64;
}

export function isInt64(value: Value): value is Int64 {
  return typeof value === "number" ? Number.isInteger(value) : typeof value === "bigint";
}

export function isFloat64(value: Value): value is Float64 {
  return typeof value === "number" ? !Number.isInteger(value) : value instanceof WholeFloat;
}

/** Whether the value is an INT64, a FLOAT64 or a NUMERIC. */
export function isNumber(value: unknown): value is AnyNumber {
  return (
    typeof value === "number" || typeof value === "bigint" || value instanceof WholeFloat || value instanceof Numeric
  );
}

/** The nearest double to a number of any type. */
export function toNumber(value: Value): number {
  if (typeof value === "number") return value;
  if (value instanceof WholeFloat) return value.float;
  if (typeof value === "bigint") return Number(value);
  if (value instanceof Numeric) return numericToNumber(value);
  throw runtimeError("Expected a number");
}

/** Negative, zero or positive, without rounding either side; NaN if either is NaN. */
export function compareNumbers(a: AnyNumber, b: AnyNumber): number {
  if (a instanceof Numeric) return compareNumeric(a, b);
  if (b instanceof Numeric) return 0 - compareNumeric(b, a);
  return comparePrimitives(a instanceof WholeFloat ? a.float : a, b instanceof WholeFloat ? b.float : b);
}

export function comparePrimitives(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a <= b ? 0 : Number.NaN;
}

function compareNumeric(a: Numeric, b: AnyNumber): number {
  if (b instanceof Numeric) return comparePrimitives(a.billionths, b.billionths);
  if (typeof b === "number" && !Number.isInteger(b)) return compareNumericWithFloat(a, b);
  return comparePrimitives(a.billionths, BigInt(b instanceof WholeFloat ? b.float : b) * NUMERIC_SCALE);
}

/** A finite double as a fraction, with no rounding. */
export function exactFraction(float: number): [numerator: bigint, denominator: bigint] {
  let [scaled, bits] = [float, 0];
  for (; !Number.isInteger(scaled); bits += 64) scaled *= 2 ** 64;
  return [BigInt(scaled), 1n << BigInt(bits)];
}

export function roundHalfAway(float: number): number {
  return float < 0 ? -Math.round(-float) : Math.round(float);
}

/** The nearest INT64, with halves rounded away from zero. */
export function floatToInt64(float: number): Int64 {
  const rounded = roundHalfAway(float);
  if (Number.isSafeInteger(rounded)) return rounded + 0;
  if (!Number.isFinite(rounded)) throw runtimeError(`Cannot convert ${formatFloat64(float)} to INT64`);
  return int64(BigInt(rounded));
}

const INTEGER_TEXT = /^([+-]?)(0[xX][\da-fA-F]+|\d+)$/;
const FLOAT_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const NON_FINITE_TEXT = /^([+-]?)(?:(nan)|inf|infinity)$/i;
/** More significant digits than any INT64 has. `BigInt` would take long to read them. */
const TOO_MANY_DIGITS = /[1-9a-f][\da-f]{19}/i;

/** Reads a decimal or hexadecimal integer. */
export function parseInt64(text: string): Int64 {
  const match = INTEGER_TEXT.exec(text.trim());
  if (match === null) throw badNumber(text, "INT64");
  if (TOO_MANY_DIGITS.test(match[2])) throw runtimeError(`INT64 overflow: ${excerpt(text)} is out of range`);
  const magnitude = BigInt(match[2]);
  return int64(match[1] === "-" ? -magnitude : magnitude);
}

export function parseFloat64(text: string): Float64 {
  const trimmed = text.trim();
  if (FLOAT_TEXT.test(trimmed)) return float64(Number(trimmed));
  const match = NON_FINITE_TEXT.exec(trimmed);
  if (match === null) throw badNumber(text, "FLOAT64");
  if (match[2] !== undefined) return Number.NaN;
  return match[1] === "-" ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
}

function badNumber(text: string, type: string): GqlError {
  return runtimeError(`Invalid ${type} value: "${excerpt(text)}"`);
}

/** GoogleSQL's text for a double: C's `%.15g`, or `%.17g` where 15 digits would not read back. */
export function formatFloat64(float: number): string {
  if (Number.isNaN(float)) return "nan";
  if (!Number.isFinite(float)) return float > 0 ? "inf" : "-inf";
  if (float === 0) return "0";
  const precision = Number(float.toPrecision(15)) === float ? 15 : 17;
  const [mantissa, exponentText] = float.toExponential(precision - 1).split("e");
  const exponent = Number(exponentText);
  if (exponent >= -4 && exponent < precision) return withoutTrailingZeros(float.toPrecision(precision));
  return `${withoutTrailingZeros(mantissa)}e${exponentText[0]}${exponentText.slice(1).padStart(2, "0")}`;
}

function withoutTrailingZeros(decimal: string): string {
  return decimal.includes(".") ? decimal.replace(/\.?0*$/, "") : decimal;
}

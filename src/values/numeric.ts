import { type GqlError, runtimeError } from "../common/errors.ts";
import { excerpt, zeroPadded } from "./strings.ts";
import { type Int64, Numeric } from "./value.ts";

export const NUMERIC_DECIMALS = 9;
export const NUMERIC_SCALE = 1_000_000_000n;
const NUMERIC_PRECISION = 38;
const BOUND = 10n ** BigInt(NUMERIC_PRECISION);

export type RoundingMode = "halfAway" | "halfEven" | "truncate" | "floor" | "ceiling";

/** The NUMERIC of so many billionths. Fails outside the type's range. */
export function numeric(billionths: bigint): Numeric {
  if (billionths >= BOUND || billionths <= -BOUND) throw overflow();
  return new Numeric(billionths);
}

function overflow(): GqlError {
  return runtimeError("NUMERIC overflow: the value has more than 29 digits before the point");
}

export function divideRounded(dividend: bigint, divisor: bigint, mode: RoundingMode = "halfAway"): bigint {
  const quotient = dividend / divisor;
  const remainder = dividend % divisor;
  if (remainder === 0n || mode === "truncate") return quotient;
  const negative = dividend < 0n !== divisor < 0n;
  const away = negative ? quotient - 1n : quotient + 1n;
  if (mode === "floor") return negative ? away : quotient;
  if (mode === "ceiling") return negative ? quotient : away;
  const pastHalf = 2n * magnitude(remainder) - magnitude(divisor);
  if (pastHalf === 0n && mode === "halfEven") return quotient % 2n === 0n ? quotient : away;
  return pastHalf < 0n ? quotient : away;
}

export function magnitude(integer: bigint): bigint {
  return integer < 0n ? -integer : integer;
}

export function addNumeric(a: Numeric, b: Numeric): Numeric {
  return numeric(a.billionths + b.billionths);
}

export function subtractNumeric(a: Numeric, b: Numeric): Numeric {
  return numeric(a.billionths - b.billionths);
}

export function multiplyNumeric(a: Numeric, b: Numeric): Numeric {
  return numeric(divideRounded(a.billionths * b.billionths, NUMERIC_SCALE));
}

export function divideNumeric(a: Numeric, b: Numeric): Numeric {
  if (b.billionths === 0n) throw runtimeError(`division by zero: ${formatNumeric(a)} / 0`);
  return numeric(divideRounded(a.billionths * NUMERIC_SCALE, b.billionths));
}

/** Keeps `decimals` digits after the point; a negative count clears digits before it. */
export function roundNumeric(value: Numeric, decimals: number, mode: RoundingMode = "halfAway"): Numeric {
  if (decimals >= NUMERIC_DECIMALS) return value;
  const unit = 10n ** BigInt(Math.min(NUMERIC_DECIMALS - decimals, NUMERIC_PRECISION + 1));
  return numeric(divideRounded(value.billionths, unit, mode) * unit);
}

export function numericFromInt64(integer: Int64): Numeric {
  return new Numeric(BigInt(integer) * NUMERIC_SCALE);
}

export function numericFromFloat(float: number): Numeric {
  if (!Number.isFinite(float)) throw runtimeError(`Cannot convert ${float} to NUMERIC`);
  if (Number.isInteger(float)) return numeric(BigInt(float) * NUMERIC_SCALE);
  // `toFixed` rounds the double's exact value, halves away from zero.
  return numeric(BigInt(float.toFixed(NUMERIC_DECIMALS).replace(".", "")));
}

export function numericToNumber(value: Numeric): number {
  const billionths = Number(value.billionths);
  return Number.isSafeInteger(billionths) ? billionths / 1e9 : Number(`${value.billionths}e-9`);
}

/**
 * Compares with a double that is not whole. The double stands for its shortest decimal, so that NUMERIC 0.1 equals
 * 0.1 while equality stays transitive.
 */
export function compareNumericWithFloat(value: Numeric, float: number): number {
  const nearest = numericToNumber(value);
  if (nearest !== float) return Math.sign(nearest - float);
  const { digits, exponent } = readDecimal(String(float)) as Decimal;
  const shift = exponent + NUMERIC_DECIMALS;
  const left = value.billionths * 10n ** BigInt(Math.max(0, -shift));
  const right = BigInt(float < 0 ? `-${digits}` : digits) * 10n ** BigInt(Math.max(0, shift));
  return Math.sign(Number(left - right));
}

/** `digits` times ten to the `exponent`. The digits have no leading zero, so zero has none. */
export interface Decimal {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

const DECIMAL_TEXT = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

export function readDecimal(text: string): Decimal | null {
  const match = DECIMAL_TEXT.exec(text);
  if (match === null) return null;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  return { negative: sign === "-", digits, exponent: Number(exponent) - fraction.length };
}

/** Reads a decimal with an optional exponent, rounding halves away from zero. */
export function parseNumeric(text: string): Numeric {
  const decimal = readDecimal(text.trim());
  if (decimal === null) throw runtimeError(`Invalid NUMERIC value: "${excerpt(text)}"`);
  const billionths = scaledInteger(decimal, NUMERIC_DECIMALS);
  if (billionths === null) throw overflow();
  return numeric(billionths);
}

/** The decimal times ten to the `shift`, with halves rounded away from zero. Null if it has over 38 digits. */
export function scaledInteger({ negative, digits, exponent }: Decimal, shift: number): bigint | null {
  const kept = digits.length + exponent + shift;
  if (digits === "" || kept < 0) return 0n;
  if (kept > NUMERIC_PRECISION) return null;
  const carry = digits.charAt(kept) >= "5" ? 1n : 0n;
  const size = BigInt(digits.slice(0, kept).padEnd(kept, "0")) + carry;
  return negative ? -size : size;
}

/** Plain decimal text with no trailing zeros. */
export function formatNumeric({ billionths }: Numeric): string {
  const digits = zeroPadded(magnitude(billionths), NUMERIC_DECIMALS + 1);
  const whole = `${billionths < 0n ? "-" : ""}${digits.slice(0, -NUMERIC_DECIMALS)}`;
  const fraction = digits.slice(-NUMERIC_DECIMALS).replace(/0+$/, "");
  return fraction === "" ? whole : `${whole}.${fraction}`;
}

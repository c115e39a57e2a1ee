import { fitsInt64 } from "../../values/numbers.ts";

export type Decimal = "point" | "comma";
export type NumberKind = "INT64" | "FLOAT64" | "NUMERIC";

/** The commonest numbers, which need no rewriting. An INT64 holds the first, and a FLOAT64 keeps the second's digits. */
export const PLAIN_INTEGER = /^(?:0|-?[1-9]\d{0,17})$/;
export const PLAIN_FRACTION = /^-?(?:0\.0{0,20}\d{1,17}|(?=.{3,18}$)[1-9]\d*\.\d+)$/;

const NUMBERS: Readonly<Record<Decimal, RegExp>> = {
  point: /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+|(?=\.))(?:\.\d+)?(?:[eE][-+]?\d{1,3})?$/,
  comma: /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[.\u00a0\u202f]\d{3})+)(?:,\d+)?(?:[eE][-+]?\d{1,3})?$/,
};
const GROUP_SEPARATORS: Readonly<Record<Decimal, RegExp>> = { point: /[,'’\u00a0\u202f]/g, comma: /[.\u00a0\u202f]/g };
const NOT_FINITE = /^(?:NaN|-?[iI]nf|-?Infinity)$/;
const FITS_NUMERIC = /^-?\d{1,29}(?:\.\d{1,9})?$/;
const MOST_EXACT_DIGITS = 17;
const LONGEST_NUMBER = 1000;
const LONGEST_INT64 = 20;

/** The number as a query would write it, or null if it is none in this notation. A leading zero makes it a code. */
export function plainNumber(text: string, decimal: Decimal): string | null {
  if (text.length > LONGEST_NUMBER) return null;
  if (NOT_FINITE.test(text)) return text;
  const signed = text.replace("−", "-");
  return NUMBERS[decimal].test(signed) ? signed.replace(GROUP_SEPARATORS[decimal], "").replace(",", ".") : null;
}

/** Whether the type holds a `plainNumber` without losing digits. */
export function holdsExactly(kind: NumberKind, number: string): boolean {
  if (kind === "NUMERIC") return FITS_NUMERIC.test(number);
  if (/^-?\d+$/.test(number)) {
    if (Number.isSafeInteger(Number(number))) return true;
    return kind === "INT64" && number.length <= LONGEST_INT64 && fitsInt64(BigInt(number));
  }
  if (kind === "INT64") return false;
  if (NOT_FINITE.test(number)) return true;
  const digits = number.replace(/e.*|\D/gi, "");
  const [first, float] = [digits.search(/[1-9]/), Number(number)];
  if (first < 0) return true;
  return Number.isFinite(float) && float !== 0 && !/[1-9]/.test(digits.slice(first + MOST_EXACT_DIGITS));
}

/** Whether the text is the one way to write its number, so that no other id could become the same value. */
export function isCanonical(text: string): boolean {
  return /^(?:0|-?[1-9]\d*)$/.test(text) || String(Number(text)) === text;
}

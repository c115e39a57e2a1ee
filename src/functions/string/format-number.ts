import { exactFraction } from "../../values/numbers.ts";
import { divideRounded, magnitude, NUMERIC_SCALE } from "../../values/numeric.ts";
import { zeroPadded } from "../../values/strings.ts";
import { Numeric } from "../../values/value.ts";

/** A number's magnitude, exactly. A double's ties go to the even digit, as in C, and a NUMERIC's go up. */
interface Fraction {
  readonly numerator: bigint;
  readonly denominator: bigint;
  readonly ties: "halfEven" | "halfAway";
}

function fractionOf(value: number | Numeric): Fraction {
  if (value instanceof Numeric)
    return { numerator: magnitude(value.billionths), denominator: NUMERIC_SCALE, ties: "halfAway" };
  const [numerator, denominator] = exactFraction(Math.abs(value));
  return { numerator, denominator, ties: "halfEven" };
}

function roundedDigits({ numerator, denominator, ties }: Fraction, decimals: number): string {
  const power = 10n ** BigInt(Math.abs(decimals));
  return String(
    decimals < 0
      ? divideRounded(numerator, denominator * power, ties)
      : divideRounded(numerator * power, denominator, ties),
  );
}

/** The power of ten of the first digit, once rounded to so many significant ones. */
function exponentOf(fraction: Fraction, significant: number): number {
  if (fraction.numerator === 0n) return 0;
  let exponent = String(fraction.numerator).length - String(fraction.denominator).length - 1;
  while (roundedDigits(fraction, significant - 1 - exponent).length > significant) exponent++;
  return exponent;
}

function withPoint(digits: string, decimals: number, keepsPoint: boolean): string {
  const padded = digits.padStart(decimals + 1, "0");
  const whole = padded.slice(0, padded.length - decimals);
  return decimals > 0 || keepsPoint ? `${whole}.${padded.slice(whole.length)}` : whole;
}

/** C's `%f`, `%e` or `%g` of a finite number, without its sign. `alternate` is the `#` flag. */
export function decimalDigits(value: number | Numeric, style: string, precision: number, alternate: boolean): string {
  const fraction = fractionOf(value);
  if (style === "f") return withPoint(roundedDigits(fraction, precision), precision, alternate);
  const significant = style === "e" ? precision + 1 : Math.max(precision, 1);
  const exponent = exponentOf(fraction, significant);
  const isPlain = style === "g" && exponent >= -4 && exponent < significant;
  const text = withPoint(
    roundedDigits(fraction, significant - 1 - exponent),
    significant - 1 - (isPlain ? exponent : 0),
    alternate,
  );
  const kept = style === "g" && !alternate && text.includes(".") ? text.replace(/\.?0*$/, "") : text;
  return isPlain ? kept : `${kept}e${exponent < 0 ? "-" : "+"}${zeroPadded(Math.abs(exponent), 2)}`;
}

export function grouped(digits: string, size: number, separator: string): string {
  const groups: string[] = [];
  for (let end = digits.length; end > 0; end -= size) groups.push(digits.slice(Math.max(0, end - size), end));
  return groups.reverse().join(separator);
}

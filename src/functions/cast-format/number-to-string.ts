import { type AnyNumber, toNumber } from "../../values/numbers.ts";
import { type Decimal, formatNumeric, readDecimal } from "../../values/numeric.ts";
import { zeroPadded } from "../../values/strings.ts";
import { Numeric, WholeFloat } from "../../values/value.ts";
import type { NumberModel } from "./number-model.ts";

const ROMAN_WIDTH = 15;
const ROMAN_DIGITS = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
const ROMAN_LETTERS = "IVXLCDM";

/** The digits of a number laid out in its model, before the sign and the currency are added. */
interface Body {
  readonly text: string;
  readonly belowOne: boolean;
}

export function printNumber(model: NumberModel, value: AnyNumber): string {
  const decimal = decimalOf(value);
  const text = model.roman === "" ? withSign(model, value, bodyOf(model, decimal)) : romanText(model, decimal);
  return model.compact ? text.trim() : text;
}

/** Null for NaN and the infinities. */
function decimalOf(value: AnyNumber): Decimal | null {
  if (value instanceof Numeric) return readDecimal(formatNumeric(value));
  return readDecimal(String(value instanceof WholeFloat ? value.float : value));
}

/** The digits of the magnitude times ten to the `shift`, rounded to a whole number. Zero has none. */
function scaledDigits({ digits, exponent }: Decimal, shift: number): string {
  const kept = digits.length + exponent + shift;
  if (digits === "" || kept < 0) return "";
  if (kept >= digits.length) return digits.padEnd(kept, "0");
  const rounded = BigInt(digits.slice(0, kept)) + (digits[kept] >= "5" ? 1n : 0n);
  return rounded === 0n ? "" : String(rounded);
}

function bodyOf(model: NumberModel, decimal: Decimal | null): Body {
  if (decimal === null) return overflowBody(model);
  if (model.exponent !== "") return scientificBody(model, decimal);
  const digits = scaledDigits(decimal, model.fraction.length).padStart(model.fraction.length, "0");
  const split = digits.length - model.fraction.length;
  const isHex = /x/i.test(model.whole);
  const whole = isHex && digits !== "" ? BigInt(digits).toString(16) : digits.slice(0, split);
  const laidOut = layOutWhole(model.whole, whole === "" && model.fraction === "" ? "0" : whole);
  if (laidOut === null) return overflowBody(model);
  return { text: laidOut + fractionText(model, digits.slice(split)), belowOne: whole === "" };
}

function overflowBody({ whole, point, fraction, exponent }: NumberModel): Body {
  return { text: `${whole}${point === "." ? "." : ""}${fraction}${exponent}`.replace(/[^,.]/g, "#"), belowOne: false };
}

/** Fills the pattern from the right. Places left of the digits stay blank, up to the pattern's first 0. */
function layOutWhole(pattern: string, digits: string): string | null {
  const firstZero = pattern.includes("0") ? pattern.indexOf("0") : pattern.length;
  const characters: string[] = [];
  let remaining = digits.length;
  let capitals = true;
  for (let i = pattern.length - 1; i >= 0; i--) {
    if (/x/i.test(pattern[i])) capitals = pattern[i] === "X";
    if (remaining === 0 && i < firstZero) characters.push(" ");
    else if (pattern[i] === ",") characters.push(",");
    else if (remaining === 0) characters.push("0");
    else characters.push(capitals ? digits[--remaining].toUpperCase() : digits[--remaining]);
  }
  return remaining > 0 ? null : characters.reverse().join("");
}

function fractionText({ point, compact }: NumberModel, digits: string): string {
  if (point !== ".") return digits;
  let end = digits.length;
  while (compact && digits[end - 1] === "0") end--;
  return `.${digits.slice(0, end)}`;
}

function scientificBody(model: NumberModel, decimal: Decimal): Body {
  const width = model.fraction.length + 1;
  const magnitude = decimal.digits === "" ? 0 : decimal.digits.length + decimal.exponent - 1;
  const digits = scaledDigits(decimal, model.fraction.length - magnitude).padEnd(width, "0");
  // Rounding 9.99 up adds a digit.
  const power = magnitude + digits.length - width;
  const exponent = `${model.exponent[0]}${power < 0 ? "-" : "+"}${zeroPadded(Math.abs(power), 2)}`;
  return { text: digits[0] + fractionText(model, digits.slice(1, width)) + exponent, belowOne: digits[0] === "0" };
}

/** The sign and the currency move right to touch the first digit. */
function withSign(model: NumberModel, value: AnyNumber, body: Body): string {
  const [before, after] = signMarks(model.sign, toNumber(value));
  const digits = body.text.trimStart();
  const width = before.length + model.currency.length + body.text.length + after.length;
  return (model.blankZero && body.belowOne ? "" : before + model.currency + digits + after).padStart(width);
}

function signMarks(sign: NumberModel["sign"], value: number): [before: string, after: string] {
  const minus = value < 0 ? "-" : " ";
  const explicit = value > 0 ? "+" : minus;
  switch (sign) {
    case "":
      return [minus, ""];
    case "leading":
      return [explicit, ""];
    case "S":
      return ["", explicit];
    case "MI":
      return ["", minus];
    case "PR":
      return value < 0 ? ["<", ">"] : [" ", " "];
  }
}

function romanText({ roman }: NumberModel, decimal: Decimal | null): string {
  const digits = decimal === null || decimal.negative ? "" : scaledDigits(decimal, 0);
  if (digits === "" || Number(digits) > 3999) return "#".repeat(ROMAN_WIDTH);
  const numerals = [...digits].map((digit, i) => {
    const place = 2 * (digits.length - 1 - i);
    return ROMAN_DIGITS[Number(digit)].replace(/./g, (letter) => ROMAN_LETTERS[ROMAN_LETTERS.indexOf(letter) + place]);
  });
  const text = numerals.join("").padStart(ROMAN_WIDTH);
  return roman[0] === "R" ? text : text.toLowerCase();
}

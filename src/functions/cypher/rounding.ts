import { runtimeError } from "../../common/errors.ts";
import { toNumber } from "../../values/numbers.ts";
import { excerpt } from "../../values/strings.ts";
import { FLOAT64, INT64, STRING } from "../../values/type.ts";
import { type Float64, float64, type Int64, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";
import { atLeast } from "../string/text.ts";
import { SOLE } from "./options.ts";

/** What is cut off, against half of the last digit that is kept: negative, zero or positive. */
type Rest = number;

/** For each mode, whether a value that loses digits goes away from zero. */
const MODES = new Map<string, (rest: Rest, isNegative: boolean, isOdd: boolean) => boolean>([
  ["UP", () => true],
  ["DOWN", () => false],
  ["CEILING", (_, isNegative) => !isNegative],
  ["FLOOR", (_, isNegative) => isNegative],
  ["HALF_UP", (rest) => rest >= 0],
  ["HALF_DOWN", (rest) => rest > 0],
  ["HALF_EVEN", (rest, _, isOdd) => rest > 0 || (rest === 0 && isOdd)],
]);
const ROUNDING_STEPS = 30;

/** Goes by the digits that the number is printed with, so 2.675 gives 2.68. */
function roundDigits({ budget }: CallContext, value: Float64, precision: Int64 = 0, mode?: string): Value {
  const goesAway = MODES.get(mode ?? "HALF_UP");
  if (goesAway === undefined) {
    throw runtimeError(
      `Invalid rounding mode "${excerpt(mode ?? "")}"`,
      `The modes are ${[...MODES.keys()].join(", ")}.`,
    );
  }
  const decimals = atLeast(0, precision, "The precision of round");
  const x = toNumber(value);
  if (!Number.isFinite(x)) return value;
  if (mode === undefined && decimals === 0) return float64(Math.round(x) + 0);
  const [mantissa, exponent] = Math.abs(x).toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const lost = digits.length - 1 - Number(exponent) - decimals;
  if (lost <= 0) return value;
  budget.step(ROUNDING_STEPS + lost);
  const unit = 10n ** BigInt(lost);
  const [kept, cut] = [BigInt(digits) / unit, BigInt(digits) % unit];
  const rounded = kept + BigInt(goesAway(Number(2n * cut - unit), x < 0, kept % 2n === 1n));
  return float64(Math.sign(x) * Number(`${rounded}e-${decimals}`) + 0);
}

export const CYPHER_ROUND: FunctionDeclaration = scalar(
  "ROUND",
  "To a whole number, halves go up. To decimals they go away from zero, unless a mode such as `'HALF_EVEN'` says otherwise.",
  [overload([FLOAT64, optional(INT64), optional(STRING)], FLOAT64, roundDigits, SOLE)],
);

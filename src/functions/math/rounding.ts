import { GqlError } from "../../common/errors.ts";
import { exactFraction, roundHalfAway, toNumber } from "../../values/numbers.ts";
import { divideRounded, type RoundingMode, roundNumeric } from "../../values/numeric.ts";
import { excerpt } from "../../values/strings.ts";
import { FLOAT64, INT64, NUMERIC, STRING } from "../../values/type.ts";
import type { Float64, Int64, Numeric } from "../../values/value.ts";
import { type FunctionDeclaration, type Overload, optional, overload, scalar, type TypeRule } from "../declare.ts";
import { checkedFloat } from "../operators/arithmetic.ts";

type FloatRounding = (x: number, decimals: number) => number;

const ROUNDING_MODES: ReadonlyMap<string, RoundingMode> = new Map([
  ["ROUND_HALF_AWAY_FROM_ZERO", "halfAway"],
  ["ROUND_HALF_EVEN", "halfEven"],
]);

/** From here on a double has no fraction. */
const WHOLE_BOUND = 2 ** 52;
/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** No double has a significant digit this far from the point, on either side. */
const FARTHEST_DIGIT = 350;

/** Rounds the double's own value. That of 2.675 is a little less than is written, and so no half. */
function roundExactly(x: number, decimals: number, mode: RoundingMode): number {
  const [numerator, denominator] = exactFraction(Math.abs(x));
  const power = 10n ** BigInt(Math.abs(decimals));
  const digits =
    decimals < 0
      ? divideRounded(numerator, denominator * power, mode)
      : divideRounded(numerator * power, denominator, mode);
  return Math.sign(x) * Number(`${digits}e${-decimals}`);
}

function roundFloat(x: number, decimals: number): number {
  if (decimals === 0) return roundHalfAway(x);
  const scale = EXACT_POWERS[decimals] ?? Number.NaN;
  const scaled = x * scale;
  // The product's own rounding can bring it onto a half, but never across one.
  const isClear = Math.abs(scaled) < WHOLE_BOUND && Math.abs(scaled % 1) !== 0.5;
  return isClear ? roundHalfAway(scaled) / scale : roundExactly(x, decimals, "halfAway");
}

/** A double that stands for a short decimal is kept, even if, like 0.29, it lies just below it. */
function truncateFloat(x: number, decimals: number): number {
  if (decimals === 0) return Math.trunc(x);
  const nearest = roundFloat(x, decimals);
  return Math.abs(nearest) <= Math.abs(x) ? nearest : roundExactly(x, decimals, "truncate");
}

/** In GoogleSQL an INT64 becomes a FLOAT64 here, and in ISO it stays as it is. */
function rounding(name: string, mode: RoundingMode, round: FloatRounding, takesDigits: boolean): Overload[] {
  const digits = takesDigits ? [optional(INT64)] : [];
  return [
    overload([FLOAT64, ...digits], FLOAT64, ({ budget }, value: Float64, written: Int64 = 0) => {
      const x = toNumber(value);
      const decimals = Math.max(-FARTHEST_DIGIT, Math.min(FARTHEST_DIGIT, Number(written)));
      // Exact rounding works on every digit, before the point as well as after it.
      budget.step(Math.abs(decimals) + (Math.abs(x) < WHOLE_BOUND ? 0 : 30));
      return Number.isFinite(x) ? checkedFloat(round(x, decimals), name, x) : value;
    }),
    overload([NUMERIC, ...digits], NUMERIC, (_, value: Numeric, decimals: Int64 = 0) =>
      roundNumeric(value, Number(decimals), mode),
    ),
    overload([INT64], INT64, (_, value: Int64) => value, { when: (rules) => rules.roundingKeepsIntegers }),
  ];
}

function modeNamed(name: string, failure: "invalid_query" | "runtime_error"): RoundingMode {
  const mode = ROUNDING_MODES.get(name);
  if (mode !== undefined) return mode;
  const hint = `Write ${[...ROUNDING_MODES.keys()].join(" or ")}.`;
  throw new GqlError(failure, `Invalid rounding mode "${excerpt(name)}"`, { hint });
}

/** A literal mode is checked before the query runs. */
const numericInMode: TypeRule = (_, [, , name]) => {
  if (typeof name === "string") modeNamed(name, "invalid_query");
  return NUMERIC;
};

export const ROUNDING: readonly FunctionDeclaration[] = [
  scalar(
    "ROUND",
    "The nearest whole number, or with so many decimals. Halves go away from zero, unless a mode says otherwise. A FLOAT64 goes by its binary value, so 2.675 gives 2.67.",
    [
      ...rounding("ROUND", "halfAway", roundFloat, true),
      overload([NUMERIC, INT64, STRING], numericInMode, (_, value: Numeric, decimals: Int64, mode: string) =>
        roundNumeric(value, Number(decimals), modeNamed(mode, "runtime_error")),
      ),
    ],
  ),
  scalar(
    "TRUNC",
    "Rounds towards zero, to a whole number or to so many decimals.",
    rounding("TRUNC", "truncate", truncateFloat, true),
  ),
  scalar(["CEIL", "CEILING"], "Rounds up.", rounding("CEIL", "ceiling", Math.ceil, false)),
  scalar("FLOOR", "Rounds down.", rounding("FLOOR", "floor", Math.floor, false)),
];

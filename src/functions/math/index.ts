import { runtimeError } from "../../common/errors.ts";
import { int64, roundHalfAway, toNumber } from "../../values/numbers.ts";
import { magnitude, numericFromInt64, parseNumeric, type RoundingMode, roundNumeric } from "../../values/numeric.ts";
import { excerpt } from "../../values/strings.ts";
import { BOOL, FLOAT64, INT64, NUMERIC, STRING } from "../../values/type.ts";
import { type Float64, float64, type Int64, Numeric } from "../../values/value.ts";
import { type FunctionDeclaration, lazy, type Overload, optional, overload, scalar } from "../declare.ts";
import { checkedFloat } from "../operators/arithmetic.ts";
import { ANALYSIS } from "./analysis.ts";
import { VECTORS } from "./vectors.ts";

const ROUNDING_MODES: ReadonlyMap<string, RoundingMode> = new Map([
  ["ROUND_HALF_AWAY_FROM_ZERO", "halfAway"],
  ["ROUND_HALF_EVEN", "halfEven"],
]);

/** From here on a double has no fraction. */
const WHOLE_BOUND = 2 ** 52;
const GREATEST_POWER_OF_TEN = 308;
const LOOSE_NUMERIC = /^([+-]?)\s*(?=[,.]*\d)([\d,]*(?:\.\d*)?(?:[eE][+-]?\d+)?)\s*([+-]?)$/;

function roundFloat(x: number, decimals: number, round: (x: number) => number): number {
  if (!Number.isFinite(x) || decimals > GREATEST_POWER_OF_TEN) return x;
  if (decimals < -GREATEST_POWER_OF_TEN) return x * 0;
  const scale = Number(`1e${Math.abs(decimals)}`);
  if (decimals < 0) return round(x / scale) * scale;
  return Math.abs(x * scale) >= WHOLE_BOUND ? x : round(x * scale) / scale;
}

/** In GoogleSQL an INT64 becomes a FLOAT64 here, and in ISO it stays as it is. */
function rounding(name: string, mode: RoundingMode, round: (x: number) => number, takesDigits: boolean): Overload[] {
  const digits = takesDigits ? [optional(INT64)] : [];
  return [
    overload([FLOAT64, ...digits], FLOAT64, (_, value: Float64, decimals: Int64 = 0) =>
      checkedFloat(roundFloat(toNumber(value), Number(decimals), round), name, toNumber(value)),
    ),
    overload([NUMERIC, ...digits], NUMERIC, (_, value: Numeric, decimals: Int64 = 0) =>
      roundNumeric(value, Number(decimals), mode),
    ),
    overload([INT64], INT64, (_, value: Int64) => value, { dialect: "iso" }),
  ];
}

function roundWithMode(value: Numeric, decimals: Int64, name: string): Numeric {
  const mode = ROUNDING_MODES.get(name);
  if (mode === undefined)
    throw runtimeError(`Invalid rounding mode "${excerpt(name)}"`, `Write ${[...ROUNDING_MODES.keys()].join(" or ")}.`);
  return roundNumeric(value, Number(decimals), mode);
}

/** The sign may stand at either end, apart from the digits, and commas before the point are ignored. */
function parseLooseNumeric(text: string): Numeric {
  const match = LOOSE_NUMERIC.exec(text.trim());
  if (match === null || (match[1] !== "" && match[3] !== ""))
    throw runtimeError(`Invalid NUMERIC value: "${excerpt(text)}"`);
  return parseNumeric(match[1] + match[3] + match[2].replaceAll(",", ""));
}

export const MATH_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar("ABS", "The magnitude.", [
    overload([INT64], INT64, (_, value: Int64) =>
      typeof value === "number" ? Math.abs(value) : int64(magnitude(value)),
    ),
    overload([NUMERIC], NUMERIC, (_, value: Numeric) => new Numeric(magnitude(value.billionths))),
    overload([FLOAT64], FLOAT64, (_, value: Float64) => float64(Math.abs(toNumber(value)))),
  ]),
  scalar("SIGN", "-1, 0 or 1.", [
    overload([INT64], INT64, (_, value: Int64) => Math.sign(Number(value))),
    overload([NUMERIC], NUMERIC, (_, value: Numeric) => numericFromInt64(Math.sign(Number(value.billionths)))),
    overload([FLOAT64], FLOAT64, (_, value: Float64) => float64(Math.sign(toNumber(value)) + 0)),
  ]),
  scalar(
    "ROUND",
    "The nearest whole number, or with so many decimals. Halves go away from zero, unless a mode says otherwise.",
    [
      ...rounding("ROUND", "halfAway", roundHalfAway, true),
      overload([NUMERIC, INT64, STRING], NUMERIC, (_, value: Numeric, decimals: Int64, mode: string) =>
        roundWithMode(value, decimals, mode),
      ),
    ],
  ),
  scalar(
    "TRUNC",
    "Rounds towards zero, to a whole number or to so many decimals.",
    rounding("TRUNC", "truncate", Math.trunc, true),
  ),
  scalar(["CEIL", "CEILING"], "Rounds up.", rounding("CEIL", "ceiling", Math.ceil, false)),
  scalar("FLOOR", "Rounds down.", rounding("FLOOR", "floor", Math.floor, false)),
  scalar("IS_NAN", "Whether a value is NaN.", [overload([FLOAT64], BOOL, (_, value: Float64) => Number.isNaN(value))]),
  scalar("IS_INF", "Whether a value is infinite.", [
    overload([FLOAT64], BOOL, (_, value: Float64) => Math.abs(toNumber(value)) === Number.POSITIVE_INFINITY),
  ]),
  scalar(["RAND", "RANDOM"], "A random number from 0 up to 1.", [
    lazy([], FLOAT64, () => () => float64(Math.random()), { volatile: true }),
  ]),
  scalar("PARSE_NUMERIC", "Reads a NUMERIC that may have commas, and its sign at either end.", [
    overload([STRING], NUMERIC, (_, text: string) => parseLooseNumeric(text)),
  ]),
  ...ANALYSIS,
  ...VECTORS,
];

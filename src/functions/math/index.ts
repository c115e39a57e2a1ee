import { runtimeError } from "../../common/errors.ts";
import { intervalMicros, multiplyInterval } from "../../values/interval.ts";
import { int64, toNumber } from "../../values/numbers.ts";
import { magnitude, numericFromInt64, parseNumeric } from "../../values/numeric.ts";
import { excerpt } from "../../values/strings.ts";
import { BOOL, FLOAT64, INT64, INTERVAL, NUMERIC, STRING } from "../../values/type.ts";
import { type Float64, float64, type Int64, type Interval, Numeric } from "../../values/value.ts";
import { type FunctionDeclaration, lazy, overload, scalar } from "../declare.ts";
import { ANALYSIS } from "./analysis.ts";
import { ROUNDING } from "./rounding.ts";
import { VECTORS } from "./vectors.ts";

const LOOSE_NUMERIC = /^([+-]?)\s*(?=[,.]*\d)([\d,]*(?:\.\d*)?(?:[eE][+-]?\d+)?)\s*([+-]?)$/;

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
    overload(
      [INTERVAL],
      INTERVAL,
      (_, value: Interval) => multiplyInterval(value, intervalMicros(value) < 0n ? -1n : 1n),
      { when: (rules) => rules.absOfInterval },
    ),
  ]),
  scalar("SIGN", "-1, 0 or 1.", [
    overload([INT64], INT64, (_, value: Int64) => Math.sign(Number(value))),
    overload([NUMERIC], NUMERIC, (_, value: Numeric) => numericFromInt64(Math.sign(Number(value.billionths)))),
    overload([FLOAT64], FLOAT64, (_, value: Float64) => float64(Math.sign(toNumber(value)) + 0)),
  ]),
  ...ROUNDING,
  scalar(["IS_NAN", "ISNAN"], "Whether a value is NaN.", [
    overload([FLOAT64], BOOL, (_, value: Float64) => Number.isNaN(value)),
  ]),
  scalar("IS_INF", "Whether a value is infinite.", [
    overload([FLOAT64], BOOL, (_, value: Float64) => Math.abs(toNumber(value)) === Number.POSITIVE_INFINITY),
  ]),
  scalar(["RAND", "RANDOM"], "A random number from 0 up to 1.", [
    lazy([], FLOAT64, () => () => float64(Math.random()), { volatile: true }),
  ]),
  scalar("PARSE_NUMERIC", "Reads a NUMERIC that may have commas, and its sign at either end.", [
    overload([STRING], NUMERIC, (_, text: string) => parseLooseNumeric(text)),
  ]),
  scalar("BIT_CAST_TO_INT64", "The INT64 with the same bits, which for the one integer type here is the argument.", [
    overload([INT64], INT64, (_, value: Int64) => value),
  ]),
  ...ANALYSIS,
  ...VECTORS,
];

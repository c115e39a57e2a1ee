import { CAUGHT_ERROR_STEPS } from "../common/budget.ts";
import { isRuntimeError } from "../common/errors.ts";
import { caster } from "../values/cast.ts";
import { floatToInt64, int64, isFloat64, isNumber, parseFloat64, toNumber } from "../values/numbers.ts";
import { NUMERIC_SCALE } from "../values/numeric.ts";
import { ANY, BOOL, FLOAT64, INT64, STRING, type Type } from "../values/type.ts";
import { Numeric, type Value } from "../values/value.ts";
import { charge } from "./conditional.ts";
import { type FunctionDeclaration, lazy, scalar } from "./declare.ts";

const TRUTHS: ReadonlyMap<string, boolean> = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);

/** Drops the fraction that CAST would round. */
function truncated(value: Value): Value {
  if (value instanceof Numeric) return int64(value.billionths / NUMERIC_SCALE);
  const number = typeof value === "string" && /[.e]/i.test(value) && !/x/i.test(value) ? parseFloat64(value) : value;
  return isFloat64(number) ? floatToInt64(Math.trunc(toNumber(number))) : number;
}

function truthOf(value: Value): Value {
  if (typeof value === "string") return TRUTHS.get(value.trim().toLowerCase()) ?? null;
  return isNumber(value) ? toNumber(value) !== 0 : value;
}

/** A CAST that gives NULL where it would fail. `prepare` first settles the values that CAST reads differently. */
function lenient(name: string, summary: string, type: Type, prepare: (value: Value) => Value): FunctionDeclaration {
  return scalar(name, summary, [
    lazy([ANY], type, ([arg], context) => {
      const cast = caster(ANY, type, "cast", context);
      return () => {
        const value = arg();
        charge(context, value);
        try {
          return cast(prepare(value));
        } catch (error) {
          if (!isRuntimeError(error)) throw error;
          context.budget.step(CAUGHT_ERROR_STEPS);
          return null;
        }
      };
    }),
  ]);
}

export const CONVERSION_FUNCTIONS: readonly FunctionDeclaration[] = [
  lenient(
    "TOINTEGER",
    "A number, a BOOL or a number's text, rounded towards zero; NULL for anything else.",
    INT64,
    truncated,
  ),
  lenient("TOFLOAT", "A number, a BOOL or a number's text as a FLOAT64; NULL for anything else.", FLOAT64, (value) =>
    typeof value === "boolean" ? Number(value) : value,
  ),
  lenient("TOSTRING", "What CAST to STRING gives, or NULL if it cannot.", STRING, (value) => value),
  lenient(
    "TOBOOLEAN",
    "Whether a number is not zero, or the truth of `true`, `t`, `yes`, `y`, `1` and their opposites; NULL for anything else.",
    BOOL,
    truthOf,
  ),
];

import { CAUGHT_ERROR_STEPS } from "../../common/budget.ts";
import { type GqlError, isRuntimeError, runtimeError } from "../../common/errors.ts";
import { formatFloat64, int64, toNumber } from "../../values/numbers.ts";
import {
  addNumeric,
  divideNumeric,
  multiplyNumeric,
  NUMERIC_SCALE,
  numeric,
  subtractNumeric,
} from "../../values/numeric.ts";
import { FLOAT64, INT64, NUMERIC } from "../../values/type.ts";
import { type Float64, float64, type Int64, Numeric, type Value } from "../../values/value.ts";
import { type FunctionDeclaration, lazy, type Overload, oneOf, overload, scalar } from "../declare.ts";

/** A FLOAT64 result. Only an infinite or NaN operand may give one that is not finite. */
export function checkedFloat(result: number, operation: string, a: number, b = 0): Float64 {
  if (Number.isFinite(result) || !Number.isFinite(a) || !Number.isFinite(b)) return float64(result);
  const fault = Number.isNaN(result) ? "has no real result" : "overflows FLOAT64";
  throw runtimeError(`Floating point error: ${operation} of ${formatFloat64(a)} ${fault}`);
}

function divisionByZero(): GqlError {
  return runtimeError("division by zero", "SAFE_DIVIDE gives NULL instead.");
}

/** Works in doubles while the result is a safe integer, and so exact. */
function integerOperator(small: (a: number, b: number) => number, large: (a: bigint, b: bigint) => bigint): Overload {
  return overload([INT64, INT64], INT64, (_, a: Int64, b: Int64) => {
    if (typeof a === "number" && typeof b === "number") {
      const result = small(a, b);
      // Adding zero turns -0 into 0.
      if (Number.isSafeInteger(result)) return result + 0;
    }
    return int64(large(BigInt(a), BigInt(b)));
  });
}

function numericOperator(operate: (a: Numeric, b: Numeric) => Numeric): Overload {
  return overload([NUMERIC, NUMERIC], NUMERIC, (_, a: Numeric, b: Numeric) => operate(a, b));
}

function floatOperator(operation: string, operate: (a: number, b: number) => number): Overload {
  return overload([FLOAT64, FLOAT64], FLOAT64, (_, left: Float64, right: Float64) => {
    const a = toNumber(left);
    const b = toNumber(right);
    return checkedFloat(operate(a, b), operation, a, b);
  });
}

function nonZero<Divisor extends number | bigint>(divisor: Divisor): Divisor {
  if (divisor === 0 || divisor === 0n) throw divisionByZero();
  return divisor;
}

const sum = (a: number, b: number): number => a + b;
const difference = (a: number, b: number): number => a - b;
const product = (a: number, b: number): number => a * b;
const remainder = (a: number, b: number): number => a % nonZero(b);

const ADD = [integerOperator(sum, (a, b) => a + b), numericOperator(addNumeric), floatOperator("addition", sum)];
const SUBTRACT = [
  integerOperator(difference, (a, b) => a - b),
  numericOperator(subtractNumeric),
  floatOperator("subtraction", difference),
];
const MULTIPLY = [
  integerOperator(product, (a, b) => a * b),
  numericOperator(multiplyNumeric),
  floatOperator("multiplication", product),
];
const DIVIDE = [
  overload([INT64, INT64], FLOAT64, (_, a: Int64, b: Int64) => float64(Number(a) / Number(nonZero(b)))),
  numericOperator(divideNumeric),
  floatOperator("division", (a, b) => a / nonZero(b)),
];
const NEGATE = [
  overload([INT64], INT64, (_, a: Int64) => (typeof a === "number" ? 0 - a : int64(-a))),
  overload([NUMERIC], NUMERIC, (_, a: Numeric) => new Numeric(-a.billionths)),
  overload([FLOAT64], FLOAT64, (_, a: Float64) => float64(-toNumber(a))),
];

/** The same overload, with NULL in place of its own errors. Those of its arguments still count. */
function safely(original: Overload): Overload {
  return lazy(original.parameters, original.returns, (args, context, types) => {
    const values: Value[] = [];
    const call = original.compile(
      args.map((_, i) => () => values[i]),
      context,
      types,
    );
    return () => {
      for (let i = 0; i < args.length; i++) values[i] = args[i]();
      try {
        return call();
      } catch (error) {
        if (!isRuntimeError(error)) throw error;
        context.budget.step(CAUGHT_ERROR_STEPS);
        return null;
      }
    };
  });
}

export const ARITHMETIC: readonly FunctionDeclaration[] = [
  scalar("+", "Adds numbers. Overflow is an error.", ADD),
  scalar("-", "Subtracts numbers.", SUBTRACT),
  scalar("*", "Multiplies numbers.", MULTIPLY),
  scalar("/", "Divides numbers. Integers give a FLOAT64.", DIVIDE),
  scalar("$negate", "Changes the sign.", NEGATE),
  scalar("$plus", "Leaves a number as it is.", [
    overload(
      [oneOf("INT64", "NUMERIC", "FLOAT64", "INTERVAL")],
      ([type]) => type,
      (_, a: Value) => a,
    ),
  ]),
  scalar(["MOD", "%"], "The remainder, with the sign of the dividend.", [
    integerOperator(remainder, (a, b) => a % nonZero(b)),
    numericOperator((a, b) => new Numeric(a.billionths % nonZero(b.billionths))),
    { ...floatOperator("MOD", remainder), when: (rules) => rules.floatRemainder },
  ]),
  scalar("DIV", "The whole quotient, rounded towards zero.", [
    integerOperator(
      (a, b) => (a - remainder(a, b)) / b,
      (a, b) => a / nonZero(b),
    ),
    numericOperator((a, b) => numeric((a.billionths / nonZero(b.billionths)) * NUMERIC_SCALE)),
  ]),
  scalar("IEEE_DIVIDE", "Divides without failing: the result may be infinite or NaN.", [
    overload([FLOAT64, FLOAT64], FLOAT64, (_, a: Float64, b: Float64) => float64(toNumber(a) / toNumber(b))),
  ]),
  scalar("SAFE_ADD", "Like `+`, but NULL on overflow.", ADD.map(safely)),
  scalar("SAFE_SUBTRACT", "Like `-`, but NULL on overflow.", SUBTRACT.map(safely)),
  scalar("SAFE_MULTIPLY", "Like `*`, but NULL on overflow.", MULTIPLY.map(safely)),
  scalar("SAFE_DIVIDE", "Like `/`, but NULL on overflow or division by zero.", DIVIDE.map(safely)),
  scalar("SAFE_NEGATE", "Like unary `-`, but NULL on overflow.", NEGATE.map(safely)),
];

import { runtimeError, unsupported } from "../../common/errors.ts";
import { jsonText } from "../../values/json/text.ts";
import {
  formatFloat64,
  int64,
  isNumber,
  MAX_INT64,
  MIN_INT64,
  parseFloat64,
  roundHalfAway,
  toNumber,
} from "../../values/numbers.ts";
import { readDecimal, scaledInteger } from "../../values/numeric.ts";
import { BOOL, FLOAT64, INT64, STRING, type Type } from "../../values/type.ts";
import { float64, type Json, type Value, WholeFloat } from "../../values/value.ts";

/** A SQL type that JSON converts to. One that the engine lacks keeps its range, but gives an INT64 or a FLOAT64. */
export interface Target {
  readonly names: readonly string[];
  readonly type: Type;
  /** Undefined if the JSON is not of the type. */
  strict(json: Json, exact: boolean): Value | undefined;
  /** May also fail, which gives NULL. */
  lax(json: Json): Value;
}

function integerTarget(name: string, least: bigint, most: bigint): Target {
  const inRange = (integer: bigint | null): Value | undefined => {
    if (integer === null || integer < least || integer > most) return undefined;
    if (integer > MAX_INT64) throw unsupported(`A ${name} beyond the range of INT64`);
    return int64(integer);
  };
  return {
    names: [name],
    type: INT64,
    strict: (json) => (isNumber(json) && Number.isInteger(toNumber(json)) ? inRange(nearestInteger(json)) : undefined),
    lax: (json) => inRange(nearestInteger(json)) ?? null,
  };
}

function nearestInteger(json: Json): bigint | null {
  if (typeof json === "boolean" || typeof json === "bigint") return BigInt(json);
  if (isNumber(json)) return BigInt(roundHalfAway(toNumber(json)));
  const decimal = typeof json === "string" ? readDecimal(json.trim()) : null;
  return decimal && scaledInteger(decimal, 0);
}

/** `narrow` rounds a double to the type, and `show` picks the double that stands for the rounded number. */
function floatTarget(names: string[], narrow: (double: number) => number, show: (float: number) => number): Target {
  const inRange = (double: number): Value | undefined => {
    const float = narrow(double);
    return Number.isFinite(double) && !Number.isFinite(float) ? undefined : float64(show(float));
  };
  return {
    names,
    type: FLOAT64,
    strict(json, exact) {
      if (!isNumber(json)) return undefined;
      const double = toNumber(json);
      const isExact = narrow(double) === double && (typeof json !== "bigint" || BigInt(double) === json);
      if (isExact || !exact) return inRange(double);
      throw runtimeError(`The JSON number ${jsonText(json)} cannot become a ${names[0]} without loss of precision`);
    },
    lax(json) {
      const number = typeof json === "string" ? parseFloat64(json) : json;
      return isNumber(number) ? (inRange(toNumber(number)) ?? null) : null;
    },
  };
}

/** The shortest decimal that rounds to this FLOAT32, so that 9.8 does not come out as 9.800000190734863. */
function shortestDecimal(float: number): number {
  if (Number.isSafeInteger(float) || !Number.isFinite(float)) return float;
  // A FLOAT32 keeps any six digits, so a shorter decimal shows as trailing zeros.
  let digits = 6;
  while (Math.fround(Number(float.toPrecision(digits))) !== float) digits++;
  return Number(float.toPrecision(digits));
}

function laxBool(json: Json): Value {
  if (typeof json === "string") return /^(true|false)$/i.test(json) ? json.toLowerCase() === "true" : null;
  if (isNumber(json)) return toNumber(json) !== 0;
  return typeof json === "boolean" ? json : null;
}

function laxString(json: Json): Value {
  if (json instanceof WholeFloat) return formatFloat64(json.float);
  return typeof json === "object" ? null : String(json);
}

const unchanged = (double: number): number => double;

export const TARGETS: readonly Target[] = [
  { names: ["BOOL"], type: BOOL, strict: (json) => (typeof json === "boolean" ? json : undefined), lax: laxBool },
  integerTarget("INT64", MIN_INT64, MAX_INT64),
  integerTarget("INT32", -(2n ** 31n), 2n ** 31n - 1n),
  integerTarget("UINT64", 0n, 2n ** 64n - 1n),
  integerTarget("UINT32", 0n, 2n ** 32n - 1n),
  floatTarget(["FLOAT64", "DOUBLE"], unchanged, unchanged),
  floatTarget(["FLOAT32", "FLOAT"], Math.fround, shortestDecimal),
  { names: ["STRING"], type: STRING, strict: (json) => (typeof json === "string" ? json : undefined), lax: laxString },
];

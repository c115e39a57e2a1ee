import { isRuntimeError, runtimeError } from "../../common/errors.ts";
import { isJsonArray, jsonTypeName } from "../../values/json/model.ts";
import { jsonText } from "../../values/json/text.ts";
import { floatToInt64, formatFloat64, int64, isInt64, isNumber, parseFloat64, toNumber } from "../../values/numbers.ts";
import { divideRounded, NUMERIC_SCALE, parseNumeric } from "../../values/numeric.ts";
import { excerpt } from "../../values/strings.ts";
import { arrayOf, BOOL, FLOAT64, INT64, JSON_TYPE, STRING, type Type } from "../../values/type.ts";
import { float64, type Json, type JsonValue, type Value, WholeFloat } from "../../values/value.ts";
import { type FunctionDeclaration, named, overload, scalar } from "../declare.ts";

export function wideNumberMode(mode: string): "exact" | "round" {
  if (mode === "exact" || mode === "round") return mode;
  throw runtimeError(`wide_number_mode must be 'exact' or 'round', not '${excerpt(mode)}'`);
}

interface Converter {
  readonly names: readonly string[];
  readonly type: Type;
  /** Undefined if the JSON is not of the type. */
  strict(json: Json, exact: boolean): Value | undefined;
  /** May also fail, which gives NULL. */
  lax(json: Json): Value;
}

function strictInt64(json: Json): Value | undefined {
  if (json instanceof WholeFloat) return floatToInt64(json.float);
  return isNumber(json) && isInt64(json) ? int64(BigInt(json)) : undefined;
}

function laxInt64(json: Json): Value {
  if (typeof json === "boolean") return Number(json);
  if (typeof json === "string") return int64(divideRounded(parseNumeric(json).billionths, NUMERIC_SCALE));
  return typeof json === "number" ? floatToInt64(json) : (strictInt64(json) ?? null);
}

function strictFloat64(json: Json, exact: boolean): Value | undefined {
  if (exact && typeof json === "bigint" && BigInt(Number(json)) !== json) {
    throw runtimeError(`The JSON number ${json} cannot become a FLOAT64 without loss of precision`);
  }
  return isNumber(json) ? float64(toNumber(json)) : undefined;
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

const CONVERTERS: readonly Converter[] = [
  { names: ["BOOL"], type: BOOL, strict: (json) => (typeof json === "boolean" ? json : undefined), lax: laxBool },
  { names: ["INT64"], type: INT64, strict: strictInt64, lax: laxInt64 },
  {
    names: ["FLOAT64", "DOUBLE"],
    type: FLOAT64,
    strict: strictFloat64,
    lax: (json) => (typeof json === "string" ? parseFloat64(json) : (strictFloat64(json, false) ?? null)),
  },
  { names: ["STRING"], type: STRING, strict: (json) => (typeof json === "string" ? json : undefined), lax: laxString },
];

function mismatch(json: Json, wanted: string): Error {
  const found = isNumber(json) ? `number ${jsonText(json)}` : jsonTypeName(json);
  return runtimeError(`Cannot convert the JSON ${found} to ${wanted}`);
}

function declarations({ names, type, strict, lax }: Converter): FunctionDeclaration[] {
  const parameters = type === FLOAT64 ? [JSON_TYPE, named("wide_number_mode", STRING, "round")] : [JSON_TYPE];
  const strictly = (json: Json, mode: string): Value => {
    const value = strict(json, wideNumberMode(mode) === "exact");
    if (value === undefined) throw mismatch(json, type.kind);
    return value;
  };
  const laxly = (json: Json): Value => {
    try {
      return lax(json);
    } catch (error) {
      if (isRuntimeError(error)) return null;
      throw error;
    }
  };
  const spelt = (prefix: string, suffix: string): string[] => names.map((name) => prefix + name + suffix);
  return [
    scalar(names, `The ${type.kind} that a JSON value holds. Any other JSON is an error.`, [
      overload(parameters, type, (_, { json }: JsonValue, mode = "round") => strictly(json, mode)),
    ]),
    scalar(spelt("", "_ARRAY"), `The ${type.kind} values that a JSON array holds. Any other JSON is an error.`, [
      overload(parameters, arrayOf(type), ({ budget }, { json }: JsonValue, mode = "round") => {
        if (!isJsonArray(json)) throw mismatch(json, `ARRAY<${type.kind}>`);
        budget.step(json.length);
        return json.map((item) => strictly(item, mode));
      }),
    ]),
    scalar(spelt("LAX_", ""), `A JSON scalar converted to ${type.kind}, or NULL if it cannot be.`, [
      overload([JSON_TYPE], type, (_, { json }: JsonValue) => laxly(json)),
    ]),
    scalar(
      spelt("LAX_", "_ARRAY"),
      `A JSON array's elements converted to ${type.kind}, with NULL for those that cannot be.`,
      [
        overload([JSON_TYPE], arrayOf(type), ({ budget }, { json }: JsonValue) => {
          if (!isJsonArray(json)) return null;
          budget.step(json.length * FAILURE_STEPS);
          return json.map(laxly);
        }),
      ],
    ),
  ];
}

/** A conversion that fails makes and drops an error, which is slow. */
const FAILURE_STEPS = 20;

export const CONVERSIONS: readonly FunctionDeclaration[] = CONVERTERS.flatMap(declarations);

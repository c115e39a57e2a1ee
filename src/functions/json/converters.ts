import { isRuntimeError, runtimeError } from "../../common/errors.ts";
import { isJsonArray, jsonTypeName } from "../../values/json/model.ts";
import { jsonText } from "../../values/json/text.ts";
import { isNumber } from "../../values/numbers.ts";
import { excerpt } from "../../values/strings.ts";
import { arrayOf, FLOAT64, JSON_TYPE, STRING } from "../../values/type.ts";
import type { Json, JsonValue, Value } from "../../values/value.ts";
import { type FunctionDeclaration, named, overload, scalar } from "../declare.ts";
import { TARGETS, type Target } from "./targets.ts";

export function wideNumberMode(mode: string): "exact" | "round" {
  if (mode === "exact" || mode === "round") return mode;
  throw runtimeError(`wide_number_mode must be 'exact' or 'round', not '${excerpt(mode)}'`);
}

function mismatch(json: Json, wanted: string): Error {
  const found = isNumber(json) ? `number ${jsonText(json)}` : jsonTypeName(json);
  return runtimeError(`Cannot convert the JSON ${found} to ${wanted}`);
}

function declarations({ names, type, strict, lax }: Target): FunctionDeclaration[] {
  const [name] = names;
  const parameters = type === FLOAT64 ? [JSON_TYPE, named("wide_number_mode", STRING, "round")] : [JSON_TYPE];
  const strictly = (json: Json, exact: boolean): Value => {
    const value = strict(json, exact);
    if (value === undefined) throw mismatch(json, name);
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
    scalar(names, `The ${name} that a JSON value holds. Any other JSON is an error.`, [
      overload(parameters, type, (_, { json }: JsonValue, mode = "round") =>
        strictly(json, wideNumberMode(mode) === "exact"),
      ),
    ]),
    scalar(spelt("", "_ARRAY"), `The ${name} values that a JSON array holds. Any other JSON is an error.`, [
      overload(parameters, arrayOf(type), ({ budget }, { json }: JsonValue, mode = "round") => {
        if (!isJsonArray(json)) throw mismatch(json, `ARRAY<${name}>`);
        const exact = wideNumberMode(mode) === "exact";
        budget.step(json.length);
        return json.map((item) => strictly(item, exact));
      }),
    ]),
    scalar(spelt("LAX_", ""), `A JSON scalar converted to ${name}, or NULL if it cannot be.`, [
      overload([JSON_TYPE], type, (_, { json }: JsonValue) => laxly(json)),
    ]),
    scalar(
      spelt("LAX_", "_ARRAY"),
      `A JSON array's elements converted to ${name}, with NULL for those that cannot be.`,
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

export const CONVERSIONS: readonly FunctionDeclaration[] = TARGETS.flatMap(declarations);

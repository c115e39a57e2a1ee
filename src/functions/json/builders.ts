import { runtimeError } from "../../common/errors.ts";
import { jsonTypeName } from "../../values/json/model.ts";
import { parseJsonDocument } from "../../values/json/text.ts";
import { excerpt } from "../../values/strings.ts";
import { ANY, arrayOf, BOOL, INT64, JSON_TYPE, STRING } from "../../values/type.ts";
import { type Int64, type Json, JsonValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { type FunctionDeclaration, named, optional, overload, repeated, scalar } from "../declare.ts";
import { wideNumberMode } from "./converters.ts";
import { allowJsonText, allowWalk, builtJson } from "./cost.ts";
import { encodeJson, JsonPrinter, type WideNumbers } from "./encode.ts";
import { flattened, type PathMode } from "./path.ts";
import { jsonContains, jsonKeys } from "./search.ts";

export function encoded(context: CallContext, value: Value, wide: WideNumbers = "exact"): Json {
  allowWalk(context, value);
  return encodeJson(value, wide, context.elements);
}

function jsonObject(context: CallContext, keys: readonly Value[], values: readonly Value[]): JsonValue {
  const members = new Map<string, Json>();
  for (const [i, key] of keys.entries()) {
    if (typeof key !== "string") throw runtimeError("A key of JSON_OBJECT cannot be NULL");
    if (!members.has(key)) members.set(key, encoded(context, values[i]));
  }
  return builtJson(context, members);
}

function jsonString(context: CallContext, value: Value, pretty: boolean): string {
  allowWalk(context, value);
  return new JsonPrinter(context, pretty).print(value);
}

function keysOf(context: CallContext, json: Json, maxDepth: Int64 | null, written: string): string[] {
  const mode = written.toLowerCase();
  if (!["strict", "lax", "lax recursive"].includes(mode)) {
    throw runtimeError(`The mode of JSON_KEYS must be 'strict', 'lax' or 'lax recursive', not '${excerpt(written)}'`);
  }
  if (maxDepth !== null && maxDepth <= 0) throw runtimeError("The max_depth of JSON_KEYS must be positive");
  allowWalk(context, json);
  return jsonKeys(json, Number(maxDepth ?? Number.POSITIVE_INFINITY), mode as PathMode, context.budget);
}

const TAKES_NULLS = { takesNulls: true };

export const BUILDERS: readonly FunctionDeclaration[] = [
  scalar("PARSE_JSON", "Reads JSON text. A number that would lose digits is an error, unless rounded.", [
    overload([STRING, named("wide_number_mode", STRING, "exact")], JSON_TYPE, (context, text: string, mode: string) => {
      allowJsonText(context, text);
      return new JsonValue(parseJsonDocument(text, wideNumberMode(mode)));
    }),
  ]),
  scalar("TO_JSON", "Any value as JSON. An element is an object, and a path an array of its elements.", [
    overload(
      [ANY, named("stringify_wide_numbers", BOOL, false)],
      JSON_TYPE,
      (context, value: Value, stringify: boolean | null) =>
        stringify === null ? null : builtJson(context, encoded(context, value, stringify ? "stringify" : "exact")),
      TAKES_NULLS,
    ),
  ]),
  scalar("SAFE_TO_JSON", "Like TO_JSON, but a number too wide for a double becomes a string.", [
    overload(
      [ANY],
      JSON_TYPE,
      (context, value: Value) => builtJson(context, encoded(context, value, "stringify")),
      TAKES_NULLS,
    ),
  ]),
  scalar("TO_JSON_STRING", "Any value as JSON text, indented on request.", [
    overload(
      [ANY, optional(BOOL)],
      STRING,
      (context, value: Value, pretty: boolean | null = false) =>
        pretty === null ? null : jsonString(context, value, pretty),
      TAKES_NULLS,
    ),
  ]),
  scalar("JSON_ARRAY", "A JSON array of the arguments.", [
    overload(
      [repeated([ANY], 0)],
      JSON_TYPE,
      (context, ...values: Value[]) => builtJson(context, encoded(context, values)),
      TAKES_NULLS,
    ),
  ]),
  scalar(
    "JSON_OBJECT",
    "A JSON object from keys and values, in turn or as two arrays. The first of equal keys is kept.",
    [
      overload(
        [repeated([STRING, ANY], 0)],
        JSON_TYPE,
        (context, ...pairs: Value[]) =>
          jsonObject(
            context,
            pairs.filter((_, i) => i % 2 === 0),
            pairs.filter((_, i) => i % 2 === 1),
          ),
        TAKES_NULLS,
      ),
      overload(
        [arrayOf(STRING), arrayOf(ANY)],
        JSON_TYPE,
        (context, keys: Value[] | null, values: Value[] | null) => {
          if (keys === null || values === null) throw runtimeError("The arrays of JSON_OBJECT cannot be NULL");
          if (keys.length !== values.length) throw runtimeError("JSON_OBJECT needs as many values as keys");
          return jsonObject(context, keys, values);
        },
        TAKES_NULLS,
      ),
    ],
  ),
  scalar("JSON_TYPE", "One of `object`, `array`, `string`, `number`, `boolean` and `null`.", [
    overload([JSON_TYPE], STRING, (_, { json }: JsonValue) => jsonTypeName(json)),
  ]),
  scalar("JSON_KEYS", "The sorted paths of an object's keys. A lax mode also looks inside arrays.", [
    overload(
      [JSON_TYPE, named("max_depth", INT64, null), named("mode", STRING, "strict")],
      arrayOf(STRING),
      (context, document: JsonValue | null, maxDepth: Int64 | null, mode: string | null) =>
        document === null || mode === null ? null : keysOf(context, document.json, maxDepth, mode),
      TAKES_NULLS,
    ),
  ]),
  scalar("JSON_CONTAINS", "Whether the first document holds all of the second.", [
    overload([JSON_TYPE, JSON_TYPE], BOOL, ({ budget }, whole: JsonValue, part: JsonValue) =>
      jsonContains(whole.json, part.json, budget),
    ),
  ]),
  scalar("JSON_FLATTEN", "The values that are not arrays, from arrays nested to any depth.", [
    overload([JSON_TYPE], arrayOf(JSON_TYPE), (context, { json }: JsonValue) => {
      allowWalk(context, json);
      return flattened(json).map((item) => new JsonValue(item));
    }),
  ]),
];

import { runtimeError } from "../../common/errors.ts";
import { type Json, WholeFloat } from "../value.ts";
import { isJsonArray, isJsonObject, type JsonObject } from "./model.ts";
import { readJson } from "./reader.ts";

/** How deep a JSON value that a query makes may nest. Everything that walks one recurses. */
export const MAX_JSON_DEPTH = 500;

export function jsonTooDeep(): Error {
  return runtimeError(`JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
}

/** Reads the text of a JSON literal or of PARSE_JSON. */
export function parseJsonDocument(text: string, wideNumbers: "exact" | "round"): Json {
  return readJson(text, {
    maxDepth: MAX_JSON_DEPTH,
    duplicates: "first",
    exactNumbers: wideNumbers === "exact",
    invalid: (reason) => runtimeError(`Invalid JSON: ${reason}`),
    tooDeep: jsonTooDeep,
  });
}

/** Compact text that reads back as the same value. `members` decides the order of an object's keys. */
export function jsonText(json: Json, members?: (object: JsonObject) => Iterable<[string, Json]>): string {
  if (typeof json === "string") return JSON.stringify(json);
  if (json instanceof WholeFloat) return wholeDoubleText(json.float);
  if (isJsonArray(json)) return `[${json.map((item) => jsonText(item, members)).join(",")}]`;
  if (!isJsonObject(json)) return String(json);
  let text = "";
  for (const [key, value] of members?.(json) ?? json) {
    text += `${text === "" ? "" : ","}${JSON.stringify(key)}:${jsonText(value, members)}`;
  }
  return `{${text}}`;
}

/** With a point or an exponent, so that it is not read back as an integer. */
export function wholeDoubleText(double: number): string {
  if (Math.abs(double) >= 1e15) return double.toExponential();
  return Object.is(double, -0) ? "-0.0" : `${double}.0`;
}

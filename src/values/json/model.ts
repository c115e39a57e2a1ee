import { compareStrings } from "../strings.ts";
import type { Json } from "../value.ts";

export type JsonObject = ReadonlyMap<string, Json>;

export function isJsonArray(json: Json | undefined): json is readonly Json[] {
  return Array.isArray(json);
}

export function isJsonObject(json: Json | undefined): json is JsonObject {
  return json instanceof Map;
}

export function sortedMembers(object: JsonObject): [string, Json][] {
  return [...object].sort(([a], [b]) => compareStrings(a, b));
}

export function jsonTypeName(json: Json): "null" | "boolean" | "string" | "number" | "array" | "object" {
  if (json === null) return "null";
  if (typeof json === "string") return "string";
  if (typeof json === "boolean") return "boolean";
  if (isJsonArray(json)) return "array";
  return isJsonObject(json) ? "object" : "number";
}

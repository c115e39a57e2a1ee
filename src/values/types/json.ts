import { isJsonArray, isJsonObject, sortedMembers } from "../json/model.ts";
import { parseJsonDocument } from "../json/text.ts";
import { type Json, JsonValue, type Value } from "../value.ts";
import { joinKeys, listSize, orderLists } from "./composite.ts";
import { HEADER_BYTES, type ValueType } from "./value-type.ts";

const MAP_BYTES = 128;

export const JSON_VALUE_TYPE: ValueType<JsonValue> = {
  names: ["JSON"],
  category: "json",
  rank: 9,
  comparison: "none",
  order: (a, b, orderScalars) => orderJson(a.json, b.json, orderScalars),
  key: ({ json }, rules, keyOfScalar) => `$${jsonKey(json, (scalar) => keyOfScalar(scalar, rules))}`,
  size: ({ json }, sizeOfScalar) => HEADER_BYTES + jsonSize(json, sizeOfScalar),
  coercesTo: [],
  casts: {},
  parse: (text) => new JsonValue(parseJsonDocument(text, "round")),
  readsStrings: false,
};

/** GoogleSQL's order: null, strings, numbers, booleans, arrays, objects. */
function jsonRank(json: Json): number {
  if (json === null) return 0;
  if (typeof json === "string") return 1;
  if (typeof json === "boolean") return 3;
  if (isJsonArray(json)) return 4;
  return isJsonObject(json) ? 5 : 2;
}

export function orderJson(a: Json, b: Json, orderScalars: (a: Value, b: Value) => number): number {
  const order = (left: Json, right: Json): number => orderJson(left, right, orderScalars);
  if (isJsonArray(a) && isJsonArray(b)) return orderLists(a, b, order);
  if (isJsonObject(a) && isJsonObject(b)) return orderLists(sortedMembers(a), sortedMembers(b), order);
  return jsonRank(a) - jsonRank(b) || orderScalars(a as Value, b as Value);
}

export function jsonKey(json: Json, keyOfScalar: (scalar: Value) => string): string {
  if (isJsonArray(json)) return `[${joinKeys(json, (item) => jsonKey(item, keyOfScalar))}]`;
  if (!isJsonObject(json)) return keyOfScalar(json);
  return `{${joinKeys(sortedMembers(json), (member) => jsonKey(member, keyOfScalar))}}`;
}

export function jsonSize(json: Json, sizeOfScalar: (scalar: Value) => number): number {
  if (isJsonArray(json)) return listSize(json, (item) => jsonSize(item, sizeOfScalar));
  if (!isJsonObject(json)) return sizeOfScalar(json);
  return MAP_BYTES + listSize([...json.keys()], sizeOfScalar) + jsonSize([...json.values()], sizeOfScalar);
}

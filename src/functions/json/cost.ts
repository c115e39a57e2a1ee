import { isJsonArray, isJsonObject } from "../../values/json/model.ts";
import { jsonTooDeep, MAX_JSON_DEPTH } from "../../values/json/text.ts";
import { sizeOf } from "../../values/size.ts";
import { type Json, JsonValue, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";

/** About what an empty object or array takes once parsed. */
const CONTAINER_BYTES = 64;

/** Call before parsing. Containers are counted by their brackets, since each is far larger than its text. */
export function allowJsonText({ budget }: CallContext, text: string): void {
  budget.step(text.length >> 2);
  let bytes = text.length;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === "{" || text[i] === "[") bytes += CONTAINER_BYTES;
  }
  budget.allowValue(bytes);
}

/** Call before walking all of a value. */
export function allowWalk({ budget }: CallContext, value: Value | Json): void {
  budget.allowValue(sizeOf(value));
}

/** Checks the size and the depth of JSON that a function has put together. */
export function builtJson(context: CallContext, json: Json): JsonValue {
  allowWalk(context, json);
  checkDepth(json, 1);
  return new JsonValue(json);
}

function checkDepth(json: Json, depth: number): void {
  if (!isJsonArray(json) && !isJsonObject(json)) return;
  if (depth > MAX_JSON_DEPTH) throw jsonTooDeep();
  for (const child of json.values()) checkDepth(child, depth + 1);
}

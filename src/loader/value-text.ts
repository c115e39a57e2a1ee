import type { ElementSource } from "../values/element.ts";
import { JsonValue, type Value } from "../values/value.ts";
import { resultJson } from "../values/wire/index.ts";

/** A property never holds a node or an edge, so nothing asks for one. */
const NO_ELEMENTS = null as unknown as ElementSource;

/** A value as a result shows it, without the quotes around text. Lists and records are JSON. */
export function textOf(value: Value): string | null {
  if (value === null || typeof value === "string") return value;
  const json = resultJson(value, NO_ELEMENTS);
  return json.startsWith('"') && !(value instanceof JsonValue) ? json.slice(1, -1) : json;
}

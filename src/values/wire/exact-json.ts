import { runtimeError } from "../../common/errors.ts";
import type { ElementSource } from "../element.ts";
import { jsonText } from "../json/text.ts";
import { kindOf } from "../type-of.ts";
import {
  EdgeRef,
  isList,
  isNamedValue,
  JsonValue,
  NodeRef,
  PathValue,
  StructValue,
  type Value,
  WholeFloat,
} from "../value.ts";
import { elementJson, listJson, pathJson } from "./result-json.ts";
import { needsStructTag, taggedNamed, wireTag, wireText } from "./tagged.ts";

/** A value's form in parameters, imports and exports, which `fromExact` reads back without loss. */
export function exactJson(value: Value): string {
  if (typeof value === "number") return Number.isFinite(value) ? `${value}` : `{"$float64":"${value}"}`;
  if (typeof value === "bigint") return `{"$int64":"${value}"}`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (isList(value)) return `[${value.map(exactJson).join(",")}]`;
  if (value instanceof WholeFloat) return `{"$float64":${Object.is(value.float, -0) ? '"-0"' : value.float}}`;
  if (value instanceof StructValue) return structJson(value, exactJson);
  if (value instanceof JsonValue) return `{"$json":${jsonText(value.json)}}`;
  if (isNamedValue(value)) return jsonText(taggedNamed(value));
  if (value instanceof NodeRef || value instanceof EdgeRef || value instanceof PathValue) {
    throw runtimeError(`A value of type ${kindOf(value)} has no form outside its query`);
  }
  return `{"${wireTag(kindOf(value))}":"${wireText(value)}"}`;
}

/** The exact form in a result, which may hold elements and paths too. */
export function exactResultJson(value: Value, elements: ElementSource): string {
  if (typeof value !== "object" || value === null) return exactJson(value);
  if (isList(value)) return listJson(value, elements, exactResultJson);
  if (value instanceof NodeRef) return elementJson("node", value.node, elements, exactResultJson);
  if (value instanceof EdgeRef) return elementJson("edge", value.edge, elements, exactResultJson);
  if (value instanceof PathValue) return pathJson(value, elements, exactResultJson);
  if (value instanceof StructValue) return structJson(value, (field) => exactResultJson(field, elements));
  return exactJson(value);
}

function structJson({ names, values }: StructValue, write: (field: Value) => string): string {
  const fields = names.map((name, i) => [JSON.stringify(name), write(values[i])]);
  if (needsStructTag(names)) return `{"$struct":[${fields.map((field) => `[${field.join(",")}]`).join(",")}]}`;
  return `{${fields.map((field) => field.join(":")).join(",")}}`;
}

import { runtimeError } from "../../common/errors.ts";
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
import { needsStructTag, taggedNamed, wireTag, wireText } from "./tagged.ts";

/** A value's form in parameters, imports and exports, which `fromExact` reads back without loss. */
export function exactJson(value: Value): string {
  if (typeof value === "number") return Number.isFinite(value) ? `${value}` : `{"$float64":"${value}"}`;
  if (typeof value === "bigint") return `{"$int64":"${value}"}`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (isList(value)) return `[${value.map(exactJson).join(",")}]`;
  if (value instanceof WholeFloat) return `{"$float64":${Object.is(value.float, -0) ? '"-0"' : value.float}}`;
  if (value instanceof StructValue) return structJson(value);
  if (value instanceof JsonValue) return `{"$json":${jsonText(value.json)}}`;
  if (isNamedValue(value)) return jsonText(taggedNamed(value));
  if (value instanceof NodeRef || value instanceof EdgeRef || value instanceof PathValue) {
    throw runtimeError(`A value of type ${kindOf(value)} has no form outside its query`);
  }
  return `{"${wireTag(kindOf(value))}":"${wireText(value)}"}`;
}

function structJson({ names, values }: StructValue): string {
  const fields = names.map((name, i) => [JSON.stringify(name), exactJson(values[i])]);
  if (needsStructTag(names)) return `{"$struct":[${fields.map((field) => `[${field.join(",")}]`).join(",")}]}`;
  return `{${fields.map((field) => field.join(":")).join(",")}}`;
}

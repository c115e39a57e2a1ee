import { badRequest, type GqlError, isRuntimeError } from "../../common/errors.ts";
import type { Limits } from "../../common/limits.ts";
import { didYouMean } from "../../common/suggest.ts";
import { isJsonArray, isJsonObject, type JsonObject, jsonTypeName } from "../json/model.ts";
import { jsonText } from "../json/text.ts";
import { fitsInt64, parseFloat64, parseInt64 } from "../numbers.ts";
import { excerpt } from "../strings.ts";
import { isTextualKind, VALUE_KINDS, VALUE_TYPES } from "../types/index.ts";
import {
  EnumValue,
  float64,
  type Json,
  JsonValue,
  ProtoValue,
  StructValue,
  type TextualKind,
  type Value,
} from "../value.ts";
import { toJson } from "./json-input.ts";
import { wireTag } from "./tagged.ts";

type TagReader = (content: Json, tag: string) => Value;

const TAGS: ReadonlyMap<string, TagReader> = new Map([
  ...VALUE_KINDS.filter(isTextualKind).map((kind) => [wireTag(kind), textReader(kind)] as const),
  ["$int64", fromTextOrNumber(parseInt64)],
  ["$float64", fromTextOrNumber(parseFloat64)],
  ["$json", (content) => new JsonValue(content)],
  ["$struct", fromFieldPairs],
  ["$proto", (content, tag) => new ProtoValue(...typeAndValue(content, tag))],
  ["$enum", fromEnumMember],
]);

/** Reads the exact form from what `JSON.parse` gave. Prefer `parseJsonText`, which keeps large integers. */
export function fromExactJson(parsed: unknown, limits: Limits): Value {
  return fromExact(toJson(parsed, limits));
}

/** Reads a value's exact form. Faults are `bad_request`. */
export function fromExact(json: Json): Value {
  if (typeof json === "bigint") return fitsInt64(json) ? json : float64(Number(json));
  if (typeof json !== "object") return json;
  if (isJsonArray(json)) return json.map(fromExact);
  return isJsonObject(json) ? fromObject(json) : json;
}

function fromObject(object: JsonObject): Value {
  if (object.size === 1) {
    const [[key, content]] = object;
    if (key.startsWith("$")) return fromTag(key, content);
  }
  return new StructValue([...object.keys()], Array.from(object.values(), fromExact));
}

function fromTag(tag: string, content: Json): Value {
  const read = TAGS.get(tag);
  if (read === undefined) {
    const hint = didYouMean(tag, TAGS.keys()) ?? 'Write a struct with such a field as {"$struct": [[name, value]]}.';
    throw badRequest(`Unknown type tag "${excerpt(tag)}"`, undefined, hint);
  }
  try {
    return read(content, tag);
  } catch (error) {
    throw isRuntimeError(error) ? badRequest(`${tag}: ${error.message}`, undefined, error.hint) : error;
  }
}

function textReader(kind: TextualKind): TagReader {
  const { category, wire } = VALUE_TYPES[kind];
  return category === "number" ? fromTextOrNumber(wire.parse) : fromText(wire.parse);
}

function fromText(parse: (text: string) => Value): TagReader {
  return (content, tag) => {
    if (typeof content !== "string") throw wrongContent(tag, "a string", content);
    return parse(content);
  };
}

function fromTextOrNumber(parse: (text: string) => Value): TagReader {
  return (content, tag) => {
    if (typeof content === "string") return parse(content);
    if (jsonTypeName(content) !== "number") throw wrongContent(tag, "a string or a number", content);
    return parse(jsonText(content));
  };
}

function fromFieldPairs(content: Json, tag: string): Value {
  if (!isJsonArray(content)) throw wrongContent(tag, "an array of [name, value] pairs", content);
  const names: string[] = [];
  const values = content.map((pair) => {
    if (!isJsonArray(pair) || pair.length !== 2 || typeof pair[0] !== "string") {
      throw badRequest(`Each field of ${tag} must be a [name, value] pair`);
    }
    names.push(pair[0]);
    return fromExact(pair[1]);
  });
  return new StructValue(names, values);
}

function typeAndValue(content: Json, tag: string): [type: string, value: Json] {
  const [type, value] = isJsonObject(content) && content.size === 2 ? [content.get("type"), content.get("value")] : [];
  if (typeof type === "string" && value !== undefined) return [type, value];
  throw badRequest(`${tag} takes an object of "type", a full name, and "value"`);
}

/** Its name or its number is missing until `withCheckedProtos` has looked it up. */
function fromEnumMember(content: Json, tag: string): Value {
  const [type, member] = typeAndValue(content, tag);
  if (typeof member === "string") return new EnumValue(type, 0, member);
  if (typeof member === "number") return new EnumValue(type, member, null);
  throw wrongContent(tag, "a name or a number as its value", member);
}

function wrongContent(tag: string, wanted: string, content: Json): GqlError {
  return badRequest(`${tag} takes ${wanted}, but has a JSON ${jsonTypeName(content)}`);
}

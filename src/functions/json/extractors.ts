import { isJsonArray, isJsonObject } from "../../values/json/model.ts";
import { jsonText } from "../../values/json/text.ts";
import { arrayOf, INT64, JSON_TYPE, STRING, type Type } from "../../values/type.ts";
import { type Int64, type Json, JsonValue, type Value } from "../../values/value.ts";
import { type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";
import { childAt, laxMatches, type PathSyntax, parseJsonPath, splitPathMode, valueAt } from "./path.ts";
import { type Fragment, fragmentAt } from "./text-search.ts";

/** What a function makes of the JSON that its path finds, in text and in a JSON value. */
interface Extraction {
  readonly summary: string;
  readonly textType: Type;
  readonly jsonType: Type;
  fromText(found: Fragment): Value;
  fromJson(found: Json): Value;
}

const isScalar = (json: Json): boolean => !isJsonArray(json) && !isJsonObject(json);

function scalarText(json: Json): string | null {
  if (json === null || !isScalar(json)) return null;
  return typeof json === "string" ? json : jsonText(json);
}

const scalarTexts = (json: Json): Value => (isJsonArray(json) && json.every(isScalar) ? json.map(scalarText) : null);

const isScalarFragment = (text: string): boolean => text[0] !== "[" && text[0] !== "{";

function unquoted(text: string): string | null {
  if (text === "null" || !isScalarFragment(text)) return null;
  return text[0] === '"' ? JSON.parse(text) : text;
}

const QUERY: Extraction = {
  summary: "The JSON at a path.",
  textType: STRING,
  jsonType: JSON_TYPE,
  fromText: ({ text }) => (text === "null" ? null : text),
  fromJson: (found) => new JsonValue(found),
};
const VALUE: Extraction = {
  summary: "The scalar at a path, as a STRING.",
  textType: STRING,
  jsonType: STRING,
  fromText: ({ text }) => unquoted(text),
  fromJson: scalarText,
};
const QUERY_ARRAY: Extraction = {
  summary: "The elements of the JSON array at a path.",
  textType: arrayOf(STRING),
  jsonType: arrayOf(JSON_TYPE),
  fromText: ({ items }) => items ?? null,
  fromJson: (found) => (isJsonArray(found) ? found.map((item) => new JsonValue(item)) : null),
};
const VALUE_ARRAY: Extraction = {
  summary: "The scalars of the JSON array at a path, as strings.",
  textType: arrayOf(STRING),
  jsonType: arrayOf(STRING),
  fromText: ({ items }) => (items?.every(isScalarFragment) ? items.map(unquoted) : null),
  fromJson: scalarTexts,
};

function extractor(name: string, syntax: PathSyntax, extraction: Extraction): FunctionDeclaration {
  const pathParameter = extraction === QUERY ? STRING : optional(STRING);
  return scalar(name, extraction.summary + (syntax === "legacy" ? " The path quotes a key as `['a.b']`." : ""), [
    overload([STRING, pathParameter], extraction.textType, (context, text: string, written?: string) => {
      const found = fragmentAt(text, parseJsonPath(written ?? "$", syntax), context);
      return found === undefined ? null : extraction.fromText(found);
    }),
    overload([JSON_TYPE, pathParameter], extraction.jsonType, ({ budget }, { json }: JsonValue, written = "$") => {
      const [mode, rest] = name === "JSON_QUERY" ? splitPathMode(written) : (["strict", written] as const);
      const path = parseJsonPath(rest, syntax);
      const found = mode === "strict" ? valueAt(json, path) : laxMatches(json, path, mode, budget);
      budget.step(path.length + (extraction !== QUERY && isJsonArray(found) ? found.length : 0));
      return found === undefined ? null : extraction.fromJson(found);
    }),
  ]);
}

const wrapped = (json: Json | undefined): Value => (json === undefined ? null : new JsonValue(json));

export const EXTRACTORS: readonly FunctionDeclaration[] = [
  extractor("JSON_QUERY", "standard", QUERY),
  extractor("JSON_VALUE", "standard", VALUE),
  extractor("JSON_QUERY_ARRAY", "standard", QUERY_ARRAY),
  extractor("JSON_VALUE_ARRAY", "standard", VALUE_ARRAY),
  extractor("JSON_EXTRACT", "legacy", QUERY),
  extractor("JSON_EXTRACT_SCALAR", "legacy", VALUE),
  extractor("JSON_EXTRACT_ARRAY", "legacy", QUERY_ARRAY),
  extractor("JSON_EXTRACT_STRING_ARRAY", "legacy", VALUE_ARRAY),
  scalar("$subscript", "`json[index]` or `json[key]`: an element or a member, or NULL.", [
    overload([JSON_TYPE, INT64], JSON_TYPE, (_, { json }: JsonValue, index: Int64) =>
      wrapped(childAt(json, { index: Number(index) })),
    ),
    overload([JSON_TYPE, STRING], JSON_TYPE, (_, { json }: JsonValue, key: string) => wrapped(childAt(json, { key }))),
  ]),
];

import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { ANY, BOOL, JSON_TYPE, STRING } from "../../values/type.ts";
import { isList, type Json, JsonValue, type Value } from "../../values/value.ts";
import { type FunctionDeclaration, named, optional, overload, repeated, scalar } from "../declare.ts";
import { encoded } from "./builders.ts";
import { allowWalk, builtJson } from "./cost.ts";
import { appendAt, insertAt, removeAt, setAt, stripNulls, updateAt } from "./edits.ts";
import { type JsonPath, parseJsonPath } from "./path.ts";

/** `value` is the SQL value as JSON, and `spread` says whether it was a SQL array. */
type Edit = (
  json: Json,
  path: JsonPath,
  change: { value: Json; isArray: boolean; option: boolean },
  budget: Budget,
) => Json;

/** A function of a document, pairs of a path and a value, and one option. A NULL path or option changes nothing. */
function pairwise(name: string, summary: string, optionName: string, edit: Edit): FunctionDeclaration {
  const parameters = [JSON_TYPE, repeated([STRING, ANY], 1), named(optionName, BOOL, true)];
  return scalar(name, summary, [
    overload(
      parameters,
      JSON_TYPE,
      (context, document: JsonValue | null, ...rest: Value[]) => {
        const option = rest.at(-1) as boolean | null;
        let result = document;
        for (let i = 0; i + 1 < rest.length; i += 2) {
          const path = rest[i] === null ? null : parseJsonPath(rest[i] as string, "standard");
          if (path === null || result === null || option === null) continue;
          const change = { value: encoded(context, rest[i + 1]), isArray: isList(rest[i + 1]), option };
          result = builtJson(context, edit(result.json, path, change, context.budget));
        }
        return result;
      },
      { takesNulls: true },
    ),
  ]);
}

function withItems(add: typeof appendAt): Edit {
  return (json, path, { value, isArray, option }, budget) =>
    add(json, path, isArray && option ? (value as Json[]) : [value], budget);
}

export const MUTATORS: readonly FunctionDeclaration[] = [
  pairwise(
    "JSON_SET",
    "Puts each value at its path, creating what is missing.",
    "create_if_missing",
    (json, path, { value, option }, budget) =>
      option ? setAt(json, path, value, budget) : updateAt(json, path, () => value, budget),
  ),
  pairwise(
    "JSON_ARRAY_APPEND",
    "Adds each value to the end of the array at its path.",
    "append_each_element",
    withItems(appendAt),
  ),
  pairwise(
    "JSON_ARRAY_INSERT",
    "Inserts each value at the array position that its path names.",
    "insert_each_element",
    withItems(insertAt),
  ),
  scalar("JSON_REMOVE", "Removes what each path names.", [
    overload(
      [JSON_TYPE, repeated([STRING], 1)],
      JSON_TYPE,
      (context, document: JsonValue | null, ...paths: (string | null)[]) => {
        let result = document;
        for (const written of paths) {
          const path = written === null ? null : parseJsonPath(written, "standard");
          if (path?.length === 0) throw runtimeError("JSON_REMOVE cannot remove $, the whole document");
          if (path !== null && result !== null)
            result = builtJson(context, removeAt(result.json, path, context.budget));
        }
        return result;
      },
      { takesNulls: true },
    ),
  ]),
  scalar("JSON_STRIP_NULLS", "Removes JSON nulls at and below a path, and on request the containers left empty.", [
    overload(
      [JSON_TYPE, optional(STRING), named("include_arrays", BOOL, true), named("remove_empty", BOOL, false)],
      JSON_TYPE,
      (
        context,
        document: JsonValue | null,
        written: string | null = "$",
        includeArrays: boolean | null,
        removeEmpty: boolean | null,
      ) => {
        const path = written === null ? null : parseJsonPath(written, "standard");
        if (document === null || path === null || includeArrays === null || removeEmpty === null) return document;
        allowWalk(context, document);
        const strip = (found: Json): Json => stripNulls(found, { includeArrays, removeEmpty });
        return new JsonValue(updateAt(document.json, path, strip, context.budget));
      },
      { takesNulls: true },
    ),
  ]),
];

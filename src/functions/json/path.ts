import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { isJsonArray, isJsonObject } from "../../values/json/model.ts";
import { jsonTooDeep, MAX_JSON_DEPTH } from "../../values/json/text.ts";
import { excerpt } from "../../values/strings.ts";
import type { Json } from "../../values/value.ts";

/** A member's key, an array's index, or the older syntax's bare `[3]` or `.3`, which serves as either. */
export interface PathStep {
  readonly key?: string;
  readonly index?: number;
}

export type JsonPath = readonly PathStep[];

/** JSON_QUERY and the newer functions quote a key as `."a.b"`. JSON_EXTRACT and its kin write `['a.b']`. */
export type PathSyntax = "standard" | "legacy";

/** How a key step treats an array: not at all, by looking in its elements, or in those of nested arrays too. */
export type PathMode = "strict" | "lax" | "lax recursive";

const NAME = String.raw`[\p{L}\p{N}_\-:\s]+`;
const STEPS: Readonly<Record<PathSyntax, RegExp>> = {
  standard: new RegExp(String.raw`\.(?<name>${NAME})|\."(?<quoted>(?:[^"\\]|\\.)*)"|\[\s*(?<index>\d+)\s*\]`, "uy"),
  legacy: new RegExp(
    String.raw`\.(?<name>${NAME})|\[\s*(?:'(?<quoted>(?:[^'\\]|\\.)*)'|(?<bare>[\p{L}\p{N}_]+))\s*\]`,
    "uy",
  ),
};
const MODE_PREFIX = /^\s*(lax\s+recursive|recursive\s+lax|lax)\s+/i;

export function parseJsonPath(text: string, syntax: PathSyntax): JsonPath {
  if (!text.startsWith("$")) throw runtimeError(`Invalid JSONPath "${excerpt(text)}": it must start with $`);
  const pattern = STEPS[syntax];
  const steps: PathStep[] = [];
  // The older syntax allows a last dot.
  const end = syntax === "legacy" && text.endsWith(".") ? text.length - 1 : text.length;
  for (let at = 1; at < end; at = pattern.lastIndex) {
    pattern.lastIndex = at;
    const groups = pattern.exec(text)?.groups;
    if (groups === undefined) {
      const hint = `Write .key, [0] or, for a key with other characters, ${syntax === "legacy" ? "['a.b']" : '."a.b"'}.`;
      throw runtimeError(`Invalid JSONPath "${excerpt(text)}" at "${excerpt(text.slice(at))}"`, hint);
    }
    if (steps.push(stepOf(groups, syntax)) > MAX_JSON_DEPTH) throw jsonTooDeep();
  }
  return steps;
}

function stepOf({ name, quoted, index, bare }: Record<string, string | undefined>, syntax: PathSyntax): PathStep {
  if (index !== undefined) return { index: Number(index) };
  const key = quoted?.replace(/\\(["'\\])/g, "$1") ?? name ?? bare ?? "";
  return syntax === "legacy" && /^\d+$/.test(key) ? { key, index: Number(key) } : { key };
}

/** Splits off the `lax` or `lax recursive` that may stand before a path. */
export function splitPathMode(text: string): [PathMode, string] {
  const match = MODE_PREFIX.exec(text);
  return match === null
    ? ["strict", text]
    : [match[1].length > 3 ? "lax recursive" : "lax", text.slice(match[0].length)];
}

export function childAt(json: Json | undefined, { key, index }: PathStep): Json | undefined {
  if (isJsonArray(json)) return index === undefined ? undefined : json[index];
  return isJsonObject(json) && key !== undefined ? json.get(key) : undefined;
}

/** Undefined if the document has nothing there. */
export function valueAt(json: Json, path: JsonPath): Json | undefined {
  return path.reduce<Json | undefined>(childAt, json);
}

/** All matches, where a key looks inside arrays and an index treats any other value as an array of one. */
export function laxMatches(json: Json, path: JsonPath, mode: PathMode, budget: Budget): Json[] {
  let matches = [json];
  for (const step of path) {
    const parents = matches.flatMap((match): readonly Json[] => {
      if (step.index !== undefined) return [isJsonArray(match) ? match : [match]];
      if (!isJsonArray(match)) return [match];
      return mode === "lax" ? match : flattened(match);
    });
    budget.step(parents.length);
    matches = parents.map((parent) => childAt(parent, step)).filter((child) => child !== undefined);
  }
  return matches;
}

/** The values that are not arrays, in a value or in the arrays nested directly in it. */
export function flattened(json: Json, into: Json[] = []): Json[] {
  if (!isJsonArray(json)) into.push(json);
  else for (const item of json) flattened(item, into);
  return into;
}

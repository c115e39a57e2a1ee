import type { Budget } from "../../common/budget.ts";
import { isJsonArray, isJsonObject } from "../../values/json/model.ts";
import type { Json } from "../../values/value.ts";
import { childAt, type JsonPath, type PathStep, valueAt } from "./path.ts";

const SLOT_BYTES = 8;

/** Edits copy the containers along a path and share the rest. One that does not fit the document changes nothing. */
export function setAt(json: Json, path: JsonPath, value: Json, budget: Budget): Json {
  const result = replaced(json, path, 0, value, budget);
  return result === undefined ? json : result;
}

/** Creates what is missing, and turns a null into the container that the next step needs. */
function replaced(json: Json, path: JsonPath, depth: number, value: Json, budget: Budget): Json | undefined {
  if (depth === path.length) return value;
  const { key, index = 0 } = path[depth];
  const container = json ?? (key === undefined ? [] : new Map<string, Json>());
  const child = replaced(childAt(container, path[depth]) ?? null, path, depth + 1, value, budget);
  if (child === undefined) return undefined;
  if (key === undefined)
    return isJsonArray(container) ? padded(container, index + 1, budget).with(index, child) : undefined;
  if (!isJsonObject(container)) return undefined;
  budget.step(container.size);
  return new Map(container).set(key, child);
}

function padded(array: readonly Json[], length: number, budget: Budget): readonly Json[] {
  budget.allowValue(Math.max(length, array.length) * SLOT_BYTES);
  return length <= array.length ? array : array.concat(new Array(length - array.length).fill(null));
}

/** Replaces a value that is there, unless `change` gives undefined. */
export function updateAt(json: Json, path: JsonPath, change: (found: Json) => Json | undefined, budget: Budget): Json {
  const found = valueAt(json, path);
  const changed = found === undefined ? undefined : change(found);
  if (changed === undefined) return json;
  return setAt(json, path, changed, budget);
}

export function removeAt(json: Json, path: JsonPath, budget: Budget): Json {
  const last = path.at(-1) as PathStep;
  const without = (parent: Json): Json | undefined => {
    if (childAt(parent, last) === undefined) return undefined;
    if (isJsonArray(parent)) return parent.toSpliced(last.index as number, 1);
    return isJsonObject(parent) ? new Map([...parent].filter(([key]) => key !== last.key)) : undefined;
  };
  return updateAt(json, path.slice(0, -1), without, budget);
}

export function appendAt(json: Json, path: JsonPath, items: readonly Json[], budget: Budget): Json {
  const append = (found: Json): Json | undefined => {
    const array = found ?? [];
    return isJsonArray(array) ? [...array, ...items] : undefined;
  };
  return updateAt(json, path, append, budget);
}

export function insertAt(json: Json, path: JsonPath, items: readonly Json[], budget: Budget): Json {
  const index = path.at(-1)?.index;
  if (index === undefined) return json;
  const insert = (found: Json): Json | undefined => {
    const array = found ?? [];
    if (!isJsonArray(array)) return undefined;
    const long = items.length === 0 ? array : padded(array, index, budget);
    return [...long.slice(0, index), ...items, ...long.slice(index)];
  };
  return updateAt(json, path.slice(0, -1), insert, budget);
}

export interface Stripping {
  readonly includeArrays: boolean;
  readonly removeEmpty: boolean;
}

/** A container that is to be removed becomes null, which its parent then drops. */
export function stripNulls(json: Json, options: Stripping): Json {
  if (isJsonObject(json)) {
    const members = [...json].map(([key, member]) => [key, stripNulls(member, options)] as const);
    const kept = members.filter(([, member]) => member !== null);
    return kept.length === 0 && options.removeEmpty ? null : new Map(kept);
  }
  if (!isJsonArray(json)) return json;
  if (!options.includeArrays) {
    return json.map((item) => stripNulls(item, options) ?? (isJsonObject(item) ? new Map() : null));
  }
  const kept = json.map((item) => stripNulls(item, options)).filter((item) => item !== null);
  return kept.length === 0 && options.removeEmpty ? null : kept;
}

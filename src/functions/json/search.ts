import type { Budget } from "../../common/budget.ts";
import { isJsonArray, isJsonObject } from "../../values/json/model.ts";
import { orderValues } from "../../values/order.ts";
import { compareStrings } from "../../values/strings.ts";
import { orderJson } from "../../values/types/json.ts";
import type { Json } from "../../values/value.ts";
import { flattened, type PathMode } from "./path.ts";

/** JSON_CONTAINS. Only at the top may an array contain a scalar. */
export function jsonContains(whole: Json, part: Json, budget: Budget): boolean {
  const isScalar = !isJsonArray(part) && !isJsonObject(part);
  return contains(whole, isJsonArray(whole) && isScalar ? [part] : part, budget);
}

function contains(whole: Json | undefined, part: Json, budget: Budget): boolean {
  budget.step();
  if (isJsonArray(part)) {
    return isJsonArray(whole) && part.every((wanted) => whole.some((item) => contains(item, wanted, budget)));
  }
  if (!isJsonObject(part)) return whole !== undefined && orderJson(whole, part, orderValues) === 0;
  if (!isJsonObject(whole)) return false;
  for (const [key, wanted] of part) {
    if (!contains(whole.get(key), wanted, budget)) return false;
  }
  return true;
}

/** JSON_KEYS: the sorted, distinct paths of keys, such as `a` and `a.b`. */
export function jsonKeys(json: Json, maxDepth: number, mode: PathMode, budget: Budget): string[] {
  const paths = new Set<string>();
  let bytes = 0;
  const visit = (value: Json, prefix: string, depth: number): void => {
    for (const object of candidates(value, mode).filter(isJsonObject)) {
      for (const [key, member] of object) {
        const path = prefix + (/^[\p{L}\p{N}_-]+$/u.test(key) ? key : JSON.stringify(key));
        paths.add(path);
        bytes += path.length;
        if (bytes > budget.limits.valueBytes) budget.allowValue(bytes);
        if (depth < maxDepth) visit(member, `${path}.`, depth + 1);
      }
    }
  };
  visit(json, "", 1);
  budget.allowValue(bytes);
  return [...paths].sort(compareStrings);
}

function candidates(json: Json, mode: PathMode): readonly Json[] {
  if (mode === "lax recursive") return flattened(json);
  return mode === "lax" && isJsonArray(json) ? json : [json];
}

import { type Limits, limitExceeded } from "../common/limits.ts";
import { isList, StructValue, type Value } from "./value.ts";

/** Call on a value that a query has just built, so that walking it later cannot overflow the stack. */
export function allowNesting(value: Value, limits: Limits): void {
  if (depthOf(value) > limits.nesting) throw limitExceeded("nesting", limits);
}

function depthOf(value: Value): number {
  const items = value instanceof StructValue ? value.values : value;
  if (!isList(items)) return 0;
  let deepest = 0;
  for (const item of items) deepest = Math.max(deepest, depthOf(item));
  return deepest + 1;
}

import { compareValues } from "../../values/compare.ts";
import type { Type } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";

/**
 * Cuts an array of one ordered type down to the items that can decide a test such as `x > ALL`: the least, the greatest,
 * and a NULL and a NaN if it has them.
 */
export function extremes(type: Type): ResolvedScalar {
  return scalarOnDemand("$extremes", null, type, ([array], { budget, dialect }) => () => {
    const items = (array() ?? []) as readonly Value[];
    budget.step(items.length);
    const isOrdered = (item: Value): boolean => item !== null && !Number.isNaN(item);
    const ordered = items.filter(isOrdered);
    const furthest = (direction: number): Value =>
      ordered.reduce((best, item) => (direction * (compareValues(item, best, dialect) ?? 0) > 0 ? item : best));
    return [
      ...(ordered.length === 0 ? [] : [furthest(-1), furthest(1)]),
      ...new Set(items.filter((item) => !isOrdered(item))),
    ];
  });
}

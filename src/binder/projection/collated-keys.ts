import { column } from "../../plan/build.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { Logical, LogicalPlan } from "../../plan/plan.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { aggregateCall } from "../expression/aggregate.ts";
import { collationKey, isCollated } from "../expression/collation.ts";
import { choose, isNull } from "../expression/operators.ts";

/** Groups by each key that has a collation as that collation compares, and shows a spelling from the group's own rows. */
export function withCollatedKeys(context: BindContext, aggregate: Logical<"aggregate">): LogicalPlan {
  if (!aggregate.keys.some(({ value }) => isCollated(context, value))) return aggregate;
  const calls = [...aggregate.calls];
  const assignments: Assignment[] = [];
  const keys = aggregate.keys.map(({ slot, value }) => {
    if (!isCollated(context, value)) return { slot, value };
    const compared = collationKey(context, value);
    const grouped = context.newColumn("", compared.type);
    const spelling = aggregateCall(context, "ANY_VALUE", [value]);
    calls.push(spelling);
    // The key is NULL in a grouping set that leaves it out.
    assignments.push({
      slot,
      value: choose(isNull(grouped), constant(null, value.type), column(spelling.slot, value.type)),
    });
    return { slot: grouped.slot, value: compared };
  });
  return { kind: "extend", input: { ...aggregate, keys, calls }, assignments };
}

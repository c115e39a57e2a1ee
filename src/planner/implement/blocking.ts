import type { DialectRules } from "../../common/dialect.ts";
import { planDependencies } from "../../plan/dependencies.ts";
import type { Slot } from "../../plan/expression.ts";
import { isPlainCount } from "../../plan/operators/aggregate.ts";
import type { SortKey } from "../../plan/operators/sort.ts";
import type { Logical, LogicalPlan, WithInput } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { mapOwnExprs } from "../../plan/traverse.ts";
import type { Demand, Planned, PropertyOrder } from "../context.ts";
import { asDistance, type Distance, nearestDemands } from "../nearest.ts";
import { rowsToWrite } from "../repeatable-writes.ts";
import { inlineRenames } from "../rewrite.ts";
import { carried, demandBelow, FILTER_SELECTIVITY, over, type Planner, plain, planInput } from "./rule.ts";

export function implementSort(sort: Logical<"sort">, demand: Demand, planner: Planner): Planned {
  const { slots } = demand;
  // A limit asks its top-k for different rows only if it keeps just the first.
  const rows = demand.rows === "distinct" ? "distinct" : "all";
  const distance = asDistance(sort.keys[0].value, sort.input);
  if (distance !== null) return implementDistanceSort(sort, distance, { slots, rows }, planner);
  const input = planInput(sort, { slots, rows, order: sort.top && leadingOrder(sort, planner.context.rules) }, planner);
  const carry = carried(input.plan, slots);
  const presortedKeys = input.ordered ? 1 + (input.laterKeysOrdered ?? 0) : 0;
  const physical = { ...sort, input: input.plan, presortedKeys, reads: [], carry };
  return plain(mapOwnExprs(physical, planner.expr), input.rows);
}

/** An element with no distance comes last, whatever the dialect's rule for NULL. */
function implementDistanceSort(logical: Logical<"sort">, key: Distance, demand: Demand, planner: Planner): Planned {
  const sort = { ...logical, keys: logical.keys.with(0, { ...logical.keys[0], nullsFirst: false }) };
  const slot = planner.context.newSlot();
  const nearest = nearestDemands(sort, key, slot);
  const input = planInput(sort, { ...demand, nearest }, planner);
  const cutoff = planDependencies(input.plan).slots.has(slot) ? slot : undefined;
  const carry = carried(input.plan, demand.slots);
  const physical = { ...sort, input: input.plan, presortedKeys: 0, reads: [], carry, cutoff };
  return plain(mapOwnExprs(physical, planner.expr), input.rows);
}

export function implementAggregate(aggregate: Logical<"aggregate">, _: Demand, planner: Planner): Planned {
  const input = planInput(aggregate, { slots: new Set(), rows: aggregateInputRows(aggregate) }, planner);
  const physical = mapOwnExprs({ ...aggregate, input: input.plan, weights: input.weights }, planner.expr);
  planner.context.noteRenames(aggregate.keys);
  return plain(physical, aggregate.keys.length === 0 ? 1 : Math.max(1, input.rows * FILTER_SELECTIVITY));
}

export function implementSampleOrWindow(plan: Logical<"sample" | "window">, demand: Demand, planner: Planner): Planned {
  const { input, carry } = planStoredInput(plan, demand.slots, "all", planner);
  return over(input, { ...plan, input: input.plan, carry }, planner);
}

export function implementWrite(write: Logical<"write">, demand: Demand, planner: Planner): Planned {
  const { input, carry } = planStoredInput(write, demand.slots, rowsToWrite(write, demand), planner);
  const actions = write.actions.map((action) => {
    if (action.kind !== "merge") return action;
    const search = planner.plan(action.search, { slots: new Set(definedSlots(action.search)), rows: "all" });
    return { ...action, search: search.plan };
  });
  return over(input, { ...write, input: input.plan, actions, carry }, planner);
}

/** For an operator that reads its expressions from the rows that it has stored. */
function planStoredInput(
  plan: WithInput<LogicalPlan>,
  slots: Demand["slots"],
  rows: Demand["rows"],
  planner: Planner,
): { input: Planned; carry: Slot[] } {
  const below = { ...demandBelow(plan, { slots, rows }), rows };
  const input = planner.plan(plan.input, below);
  return { input, carry: carried(input.plan, below.slots) };
}

/** Whether an aggregate needs each input row, or only the different ones, or only how many there are. */
function aggregateInputRows({ calls }: Logical<"aggregate">): Demand["rows"] {
  if (calls.every((call) => call.distinct || (call.callee.ignoresDuplicates && !call.limit))) return "distinct";
  return calls.every(isPlainCount) ? "count" : "all";
}

/** Every dialect sorts these as an index does. They differ over NaN, NULL in a list, and values of mixed types. */
const ORDERED_ALIKE = /^(?:INT64|NUMERIC|STRING|BOOL|DATE|TIME|DATETIME|TIMESTAMP)$/;

/** The sort's first keys, as far as one index could give them in order. */
function leadingOrder({ keys, input }: Logical<"sort">, rules: DialectRules): PropertyOrder | undefined {
  const first = propertyOrder(keys[0], input, rules);
  if (first === undefined) return undefined;
  const later = [];
  for (const key of keys.slice(1)) {
    const next = propertyOrder(key, input, rules);
    if (next?.element !== first.element || next.descending !== first.descending || next.needsRange) break;
    later.push(next);
  }
  return { ...first, later };
}

function propertyOrder(
  key: SortKey,
  input: LogicalPlan,
  rules: DialectRules,
): Omit<PropertyOrder, "later"> | undefined {
  const { descending, nullsFirst, collation } = key;
  let { value } = key;
  for (let below = input; below.kind === "extend"; below = below.input) {
    value = inlineRenames(value, below.assignments);
  }
  if (collation !== null || value.kind !== "property") return undefined;
  const needsRange = rules.sortOrder !== "stored" && !ORDERED_ALIKE.test(value.type.kind);
  if (needsRange && value.type.kind !== "FLOAT64") return undefined;
  if (value.element.kind !== "column" || value.names.length !== 1) return undefined;
  return { element: value.element.slot, property: value.names[0], descending, nullsFirst, needsRange };
}

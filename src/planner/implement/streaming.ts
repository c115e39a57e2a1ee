import { conjuncts, SINGLE } from "../../plan/build.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Slot } from "../../plan/expression.ts";
import type { Assignment } from "../../plan/operators/extend.ts";
import type { Logical } from "../../plan/plan.ts";
import type { Demand, Planned } from "../context.ts";
import { filterAsHashJoin } from "../hash-joins.ts";
import { FILTER_SELECTIVITY, over, type Planner, planInput } from "./rule.ts";

/** A guess at the items of a list, or the rows of a procedure. */
const TYPICAL_FAN_OUT = 10;

export function implementFilter(filter: Logical<"filter">, demand: Demand, planner: Planner): Planned {
  const input = planInput(filter, demand, planner);
  const condition = planner.expr(filter.condition);
  const inner = { ...input, demanded: demand.slots };
  const isPlain = input.weights.length === 0 && !input.ordered;
  const join = isPlain ? filterAsHashJoin(SINGLE, inner, conjuncts(condition), planner.context) : null;
  return { ...input, plan: join ?? { ...filter, input: input.plan, condition }, rows: input.rows * FILTER_SELECTIVITY };
}

/** Leaves out the columns that nothing reads. */
export function implementExtend(logical: Logical<"extend">, demand: Demand, planner: Planner): Planned {
  const extend = { ...logical, assignments: neededAssignments(logical.assignments, demand.slots) };
  if (extend.assignments.length === 0) return planner.plan(extend.input, demand);
  const input = planInput(extend, demand, planner);
  const planned = over(input, { ...extend, input: input.plan }, planner);
  planner.context.noteRenames(extend.assignments);
  return planned;
}

export function implementUnnest(plan: Logical<"unnest">, demand: Demand, planner: Planner): Planned {
  const input = planInput(plan, demand, planner);
  return over(input, { ...plan, input: input.plan }, planner, input.rows * TYPICAL_FAN_OUT);
}

export function implementProcedureCall(call: Logical<"procedureCall">, demand: Demand, planner: Planner): Planned {
  const { procedure, slots } = call;
  const { context } = planner;
  const input = planInput(call, demand, planner);
  const columnsRead = procedure.columns.filter((_, index) => demand.slots.has(slots[index])).map(({ name }) => name);
  const physical = { ...call, input: input.plan, columnsRead, graphIsFixed: context.graphState !== "changing" };
  const fanOut = procedure.estimateRows?.(context.statistics.catalog) ?? TYPICAL_FAN_OUT;
  return over(input, physical, planner, input.rows * Math.max(1, fanOut));
}

export function implementDistinct(distinct: Logical<"distinct">, demand: Demand, planner: Planner): Planned {
  const { slots, stopsEarly, nearest } = demand;
  const input = planInput(distinct, { slots, rows: "distinct", stopsEarly, nearest }, planner);
  return over(input, { ...distinct, input: input.plan }, planner);
}

export function implementLimit(limit: Logical<"limit">, { slots }: Demand, planner: Planner): Planned {
  const count = limit.count?.kind === "constant" ? Number(limit.count.value) : Number.POSITIVE_INFINITY;
  // The first row is the same whether or not it is repeated later.
  const rows = count === 1 && limit.offset === null ? "distinct" : "all";
  const input = planInput(limit, { slots, rows, stopsEarly: limit.count !== null }, planner);
  return over(input, { ...limit, input: input.plan }, planner, Math.min(input.rows, count));
}

function neededAssignments(assignments: readonly Assignment[], demanded: ReadonlySet<Slot>): Assignment[] {
  const needed = new Set(demanded);
  for (const { slot, value } of assignments.toReversed()) {
    if (needed.has(slot)) for (const read of exprDependencies(value).slots) needed.add(read);
  }
  return assignments.filter(({ slot }) => needed.has(slot));
}

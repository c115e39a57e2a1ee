import { invalidQuery } from "../../common/errors.ts";
import type { Projection } from "../../language/ast.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import type { SortKey } from "../../plan/operators/sort.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import type { Aggregates } from "../clause.ts";
import type { BindContext } from "../context.ts";
import type { Item } from "./items.ts";
import { Regrouper } from "./regroup.ts";

// What Cypher refuses in a RETURN or a WITH, though it could be given a meaning.

/** An item takes the place of the variable of its name that `*` lists. */
export function withDistinctNames(syntax: Projection & { readonly keyword: string }, items: readonly Item[]): Item[] {
  for (const item of syntax.keyword === "WITH" ? syntax.items : []) {
    if (item.kind === "item" && item.alias === null && item.value.kind !== "name") {
      throw invalidQuery("An expression in WITH needs a name", item.place, "Add AS and a name.");
    }
  }
  const written = new Set<string>();
  for (const { name, syntax: expression, place } of items) {
    if (expression === null) continue;
    if (written.has(name)) throw invalidQuery(`Two columns have the name ${name}`, place, "Rename one with AS.");
    written.add(name);
  }
  return items.filter((item) => item.syntax !== null || !written.has(item.name));
}

export function requireListedAggregates([added]: readonly AggregateCall[]): void {
  if (added === undefined) return;
  throw invalidQuery(`ORDER BY can use ${added.callee.name} only as one of the columns has it`, added.place);
}

/** Beside an aggregate, a grouping key must be a variable or a property. In `a + b + count(*)`, `a + b` is neither. */
export function requirePlainKeys(
  context: BindContext,
  items: readonly Item[],
  sortKeys: readonly SortKey[],
  { calls }: Aggregates,
  input: LogicalPlan,
): void {
  const keys = items
    .filter(
      ({ syntax, hasAggregate }) =>
        !hasAggregate && (syntax === null || syntax.kind === "name" || syntax.kind === "dot"),
    )
    .map(({ value }) => ({ value, grouped: value }));
  const regrouper = new Regrouper(context, keys, new Set(definedSlots(input)), (name, { place }) =>
    invalidQuery(
      `${name} stands beside an aggregate, and so must be a column of its own`,
      place,
      "Aggregate in an earlier WITH.",
    ),
  );
  const results = new Set(calls.map(({ slot }) => slot));
  for (const { value } of [...items, ...sortKeys]) {
    if (!exprDependencies(value).slots.isDisjointFrom(results)) regrouper.expr(value);
  }
}

import { invalidQuery } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { Name, YieldItem } from "../../language/ast.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { type Clause, Windows } from "../clause.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";

/** What one GQL statement hands to the next. Every column is a slot. */
export interface WorkingTable {
  readonly plan: LogicalPlan;
  readonly columns: readonly Column[];
  readonly outer: Scope;
  /**
   * What a variable that repeats an outer name is. In GRAPH_TABLE it is new. In a subquery, an element of a pattern is
   * the outer one. In CALL it is too, and any other variable is an error.
   */
  readonly outerNames: "hidden" | "joined" | "reserved";
  /** Set inside an expression or GRAPH_TABLE, which the planner may run any number of times. */
  readonly isReadOnly: boolean;
  /** At the start of a CALL whose first WITH says which variables it takes from outside: those that it may take. */
  readonly importable?: Scope;
}

export function scopeOf(table: WorkingTable, clause: Clause | string): Scope {
  return table.outer.withColumns(table.columns).in(clause);
}

/** Binds a statement that may hold window functions. Gives its result, and the plan on which they are computed. */
export function withWindows<Bound>(
  table: WorkingTable,
  name: string,
  bind: (scope: Scope) => Bound,
): [Bound, LogicalPlan] {
  const windows = new Windows([], table.plan);
  const bound = bind(scopeOf(table, { name, windows }));
  return [
    bound,
    windows.groups.reduce((input, group): LogicalPlan => ({ kind: "window", input, ...group }), table.plan),
  ];
}

export function requireNewNames(context: BindContext, table: WorkingTable, names: readonly Name[]): void {
  const taken = new Set(table.columns.map(({ name }) => context.nameKey(name)));
  for (const { text, place } of names) {
    if (text === "") continue;
    const isReserved = table.outerNames === "reserved" && table.outer.find(text) !== undefined;
    if (isReserved || taken.has(context.nameKey(text))) {
      throw invalidQuery(`The variable ${text} is already defined`, place);
    }
    taken.add(context.nameKey(text));
  }
}

export function extended(
  context: BindContext,
  table: WorkingTable,
  plan: LogicalPlan,
  added: readonly Column[],
): WorkingTable {
  context.grow(table.columns.length >> 4);
  return { ...table, plan, columns: [...table.columns, ...added] };
}

/** The columns that YIELD picks, under their new names. */
export function yielded(context: BindContext, columns: readonly Column[], items: readonly YieldItem[]): Column[] {
  const given = new Set<string>();
  return items.map(({ name, alias }) => {
    const { text, place } = alias ?? name;
    if (given.has(context.nameKey(text))) throw invalidQuery(`YIELD gives ${text} twice`, place);
    given.add(context.nameKey(text));
    const column = columns.find((candidate) => context.sameName(candidate.name, name.text));
    if (column !== undefined) return { name: alias?.text ?? column.name, value: column.value };
    const names = columns.map((candidate) => candidate.name);
    throw invalidQuery(`There is no variable ${name.text} to yield`, name.place, didYouMean(name.text, names));
  });
}

import { invalidQuery } from "../../common/errors.ts";
import type { Expression, Projection, Select } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { SortKey } from "../../plan/operators/sort.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { definedSlots } from "../../plan/slots.ts";
import { Aggregates, type Clause, Windows } from "../clause.ts";
import { asCondition, requireGroupable } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { nameWindows } from "../expression/window.ts";
import { bindLimit, sortKey } from "../ordering.ts";
import { bindPrivacy } from "../privacy/index.ts";
import type { Scope } from "../scope.ts";
import type { Column, Table } from "../table.ts";
import { Aliases } from "./aliases.ts";
import { ProjectionBuilder } from "./builder.ts";
import { Grouping } from "./grouping.ts";
import { bindItems, type Item } from "./items.ts";
import { Regrouper } from "./regroup.ts";
import { requireListedAggregates, requirePlainKeys, withDistinctNames } from "./strict.ts";

export interface ProjectionSyntax extends Projection, Partial<Pick<Select, "qualify" | "windows" | "privacy">> {
  readonly keyword: "SELECT" | "RETURN" | "WITH";
  /** Applies last, and sees what ORDER BY sees. */
  readonly where?: Expression;
}

export interface ProjectionInput {
  readonly plan: LogicalPlan;
  /** What `*` lists. Null for a SELECT with no FROM. */
  readonly columns: readonly Column[] | null;
  /** The input's names, over `outer`. */
  readonly scope: Scope;
  /** The scope around the query, which is all that LIMIT sees. */
  readonly outer: Scope;
}

/** Binds every clause over the input's rows, and then lays out the operators in the order in which they run. */
export function bindProjection(context: BindContext, syntax: ProjectionSyntax, input: ProjectionInput): Table {
  const { keyword, groupBy, distinct } = syntax;
  const builder = new ProjectionBuilder(context, input.plan);
  const aggregates = new Aggregates(syntax.privacy ? bindPrivacy(context, syntax.privacy, input.scope) : null);
  const windows = new Windows(nameWindows(context, syntax.windows ?? []), input.plan);
  const itemScope = input.scope.in({ name: keyword, aggregates, windows });
  const listed = bindItems(context, syntax.items, { columns: input.columns, scope: itemScope, builder });
  const items = context.rules.distinctColumnNames ? withDistinctNames(syntax, listed) : listed;

  const grouping = new Grouping(context, builder);
  const groupsImplicitly = keyword !== "SELECT" && groupBy === null && aggregates.uses > 0;
  if (groupsImplicitly || groupBy?.kind === "groupAll") grouping.inferKeys(items);
  if (groupBy?.kind === "groupItems") {
    grouping.listKeys(groupBy, new Aliases(context, items, input.scope, builder), input.scope);
  }

  const aliases = new Aliases(context, items, input.scope.withColumns(grouping.namedKeys), builder);
  const condition = (test: Expression | null | undefined, clause: Clause): Expr | null =>
    test ? asCondition(context, context.bind.expression(context, test, aliases.scopeFor(clause)), clause.name) : null;
  const having = condition(syntax.having, { name: "HAVING", aggregates });
  const isGrouped = groupBy !== null || aggregates.uses > 0;
  if (having && !isGrouped) throw invalidQuery("HAVING needs GROUP BY or an aggregate function", syntax.having?.place);
  if (syntax.privacy && !isGrouped) {
    throw invalidQuery(`${syntax.privacy.method} needs GROUP BY or an aggregate function`, syntax.privacy.place);
  }
  const lateAggregates = isGrouped ? aggregates : undefined;
  const qualify = condition(syntax.qualify, { name: "QUALIFY", aggregates: lateAggregates, windows });
  if (qualify && windows.uses === 0) throw invalidQuery("QUALIFY needs a window function", syntax.qualify?.place);
  const sortWindows = distinct ? new Windows(windows.named, input.plan) : windows;
  const name = isGrouped ? "ORDER BY" : "the ORDER BY of a query that does not group";
  const listedCalls = aggregates.calls.length;
  const keys = bindOrderBy(context, syntax, aliases, { name, aggregates: lateAggregates, windows: sortWindows });

  const where = condition(syntax.where, { name: "WHERE" });
  if (isGrouped && groupBy === null && context.rules.strictAggregates) {
    requireListedAggregates(aggregates.calls.slice(listedCalls));
    requirePlainKeys(context, items, keys, aggregates, input.plan);
  }
  if (isGrouped) grouping.apply(aggregates);
  if (having) builder.add({ kind: "filter", condition: having });
  addWindows(builder, windows);
  if (qualify) builder.add({ kind: "filter", condition: qualify });
  const distinctValues = distinct ? addDistinct(context, builder, items) : null;
  if (distinct) addWindows(builder, sortWindows);
  if (keys.length > 0) builder.add({ kind: "sort", keys });
  builder.plan = bindLimit(context, builder.plan, syntax.limit, syntax.offset, input.outer);
  if (where) builder.add({ kind: "filter", condition: where });
  const columns = items.map((item, index) => ({
    name: item.name,
    value: distinctValues?.[index] ?? builder.read(item.key ?? item.value),
  }));
  return { plan: builder.plan, columns };
}

function bindOrderBy(context: BindContext, { orderBy }: Projection, aliases: Aliases, clause: Clause): SortKey[] {
  if (orderBy.length === 0) return [];
  const scope = aliases.scopeFor(clause);
  return orderBy.map((key) => {
    const item = aliases.itemFor(key.value, "ORDER BY");
    const value = item ? aliases.valueOf(item, key.value.place) : context.bind.expression(context, key.value, scope);
    return sortKey(context, key, value, scope);
  });
}

function addWindows(builder: ProjectionBuilder, windows: Windows): void {
  for (const group of windows.groups) builder.add({ kind: "window", ...group });
}

/** Gives the items' values. After it, the builder can read nothing else of the rows. */
function addDistinct(context: BindContext, builder: ProjectionBuilder, items: readonly Item[]): Expr[] {
  const keys = items.map(({ key, value, name, place }) => {
    requireGroupable(context, value, "DISTINCT", place);
    const grouped = builder.read(builder.share(key ?? value, name));
    return { value: key ?? builder.regrouped(value), grouped };
  });
  const values = keys.map(({ grouped }) => grouped);
  builder.plan = { kind: "distinct", input: builder.plan, keys: values };
  const readable = [...values.map((value) => ({ value, grouped: value })), ...keys];
  builder.regroup(
    new Regrouper(context, readable, new Set(definedSlots(builder.plan)), (name, { place }) =>
      invalidQuery(`After DISTINCT, ORDER BY can use only what is selected, and ${name} is not`, place),
    ),
  );
  return values;
}

import { invalidQuery } from "../../common/errors.ts";
import type { CompositeQuery, GqlQuery, GqlStatement, LinearQuery } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { INT64 } from "../../values/type.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { materialize } from "../materialize.ts";
import type { Scope } from "../scope.ts";
import { scanTable } from "../select/self-reference.ts";
import { type ColumnMatch, combineChain } from "../set-operation.ts";
import { relationOf, type Table } from "../table.ts";
import { namesUsedIn } from "./pattern-rewrites.ts";
import { bindStatements, project } from "./statements.ts";
import type { WorkingTable } from "./working-table.ts";
import { mayWrite, runToEnd } from "./writes.ts";

export { bindSchemaCommand } from "./commands.ts";
export { bindHorizontalAggregate } from "./horizontal.ts";
export { bindLabelTest } from "./labels.ts";
export { bindElementColumns, bindLabelTable, bindProperty } from "./schema.ts";

const BY_NAME: ColumnMatch = { kind: "byName", mode: "strict", names: null };

/** A whole statement. */
export function bindGqlQuery(context: BindContext, query: GqlQuery, outer: Scope): Table {
  const { result, statements, place } = lastLinearQuery(query);
  const mayStop = context.writes || statements.some(({ kind }) => kind === "callQuery" || kind === "assert");
  if (result === null && !mayStop) {
    throw invalidQuery("A query that does not write must end in RETURN", statements.at(-1)?.place ?? place);
  }
  const table = bindReturning(context, query, { ...start(outer, "hidden"), isReadOnly: false });
  // A procedure with no columns still runs, and its empty rows are skipped.
  if (result === "variables" && table.columns.length === 0) {
    const offset = constant(Number.MAX_SAFE_INTEGER, INT64);
    return { ...table, plan: { kind: "limit", input: table.plan, count: null, offset } };
  }
  // A query that writes must run to its end, and the engine then drops its empty rows.
  if (result !== "finish" || mayStop) return table;
  return { ...table, plan: { kind: "limit", input: table.plan, count: constant(0, INT64), offset: null } };
}

export function bindGqlSubquery(context: BindContext, query: GqlQuery, outer: Scope): Table {
  return bindReturning(context, query, start(outer, "joined"));
}

/** With no RETURN or COLUMNS, its columns are its variables. */
export function bindGraphTable(context: BindContext, query: GqlQuery, outer: Scope): Table {
  return bindBlocks(context, query, start(outer, "hidden"));
}

function start(outer: Scope, outerNames: WorkingTable["outerNames"]): WorkingTable {
  return { plan: SINGLE, columns: [], outer, outerNames, isReadOnly: true };
}

function lastLinearQuery({ blocks }: GqlQuery): LinearQuery {
  const { first, rest } = blocks[blocks.length - 1];
  return innermost(rest.at(-1)?.query ?? first);
}

/** The part that ends a query, which may stand in braces. */
function innermost(query: LinearQuery): LinearQuery {
  return isNested(query.result) ? lastLinearQuery(query.result) : query;
}

function isNested(result: LinearQuery["result"]): result is GqlQuery {
  return typeof result === "object" && result !== null && "blocks" in result;
}

function bindReturning(context: BindContext, query: GqlQuery, input: WorkingTable): Table {
  const table = bindBlocks(context, query, input);
  return lastLinearQuery(query).result === null ? { plan: table.plan, columns: [] } : table;
}

function bindBlocks(context: BindContext, { blocks }: GqlQuery, input: WorkingTable): Table {
  let table = bindComposite(context, blocks[0], input);
  for (const block of blocks.slice(1))
    table = bindComposite(context, block, { ...input, ...materialize(context, table) });
  return table;
}

function bindComposite(context: BindContext, { first, rest }: CompositeQuery, input: WorkingTable): Table {
  if (rest.length === 0) return bindLinear(context, first, input);
  // Every operand reads the same incoming rows, which are stored unless there is only the first, empty one.
  const stored = input.plan.kind === "single" ? null : context.newTable();
  const bindOperand = (query: LinearQuery): Table => {
    const { result } = innermost(query);
    if (result === null || result === "finish") {
      throw invalidQuery("Each input of a set operator must end in RETURN", query.place);
    }
    return bindLinear(context, query, stored === null ? input : { ...input, ...scanTable(context, stored, input) });
  };
  const left = bindOperand(first);
  const links = rest.map(({ operator, query }) => ({ operator, table: bindOperand(query) }));
  const table = combineChain(
    context,
    left,
    links,
    context.rules.setColumns === "byName" ? BY_NAME : { kind: "sameNames" },
  );
  const plan: LogicalPlan =
    stored === null ? table.plan : { kind: "withTable", table: stored, source: relationOf(input), input: table.plan };
  return { ...table, plan: mayWrite(context, plan) ? runToEnd(plan) : plan };
}

/** In a CALL that sees nothing of its own accord, a first WITH starts from the outer variables that it lists. */
function importedBy(
  context: BindContext,
  first: GqlStatement | undefined,
  { importable, ...table }: WorkingTable,
): WorkingTable {
  if (importable === undefined || first?.kind !== "with") return table;
  const { items } = first.projection;
  const used = namesUsedIn(items);
  const names = [...new Set(importable.names())].filter(
    (name) => used.has(name) || items.some(({ kind }) => kind === "star"),
  );
  const columns = names.map((name) => ({
    name,
    value: context.bind.expression(context, { kind: "name", name, place: first.place }, importable),
  }));
  return { ...table, columns };
}

function bindLinear(context: BindContext, { statements, result }: LinearQuery, input: WorkingTable): Table {
  const table = bindStatements(context, statements, importedBy(context, statements[0], input), bindReturning);
  if (result === null || result === "variables") return { plan: table.plan, columns: table.columns };
  if (isNested(result)) return bindBlocks(context, result, table);
  return result === "finish" ? { plan: table.plan, columns: [] } : project(context, result, "RETURN", table);
}

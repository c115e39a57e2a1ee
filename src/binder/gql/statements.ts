import { invalidQuery } from "../../common/errors.ts";
import type { GqlQuery, GqlStatement, GqlStatementOf } from "../../language/ast.ts";
import { filtered, SINGLE } from "../../plan/build.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { INT64 } from "../../values/type.ts";
import { asCondition, constant, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindArrayPath, itemType, requireArray } from "../expression/access.ts";
import { callFunction } from "../expression/operators.ts";
import { materialize } from "../materialize.ts";
import { bindLimit, bindSortKeys } from "../ordering.ts";
import { bindProcedureCall, procedureNamed } from "../procedure.ts";
import { bindProjection, type ProjectionSyntax } from "../projection/index.ts";
import { sameExpression } from "../projection/same-expression.ts";
import { bindSample } from "../sample.ts";
import type { Scope } from "../scope.ts";
import type { Column, Table } from "../table.ts";
import { bindAssert } from "./assert.ts";
import { bindPattern } from "./pattern.ts";
import { withKnownEdgeLists, withWhereBeforeSelectors } from "./pattern-rewrites.ts";
import { bindShowConstraints, bindShowIndexes, bindShowProcedures } from "./show.ts";
import { withOwnClauses } from "./with-clauses.ts";
import { extended, requireNewNames, scopeOf, type WorkingTable, withWindows, yielded } from "./working-table.ts";
import { bindWrite, mayWrite, runToEnd } from "./writes.ts";

/** Binds the query of a CALL. It has no columns when it returns nothing. */
export type NestedBinder = (context: BindContext, query: GqlQuery, start: WorkingTable) => Table;

export function bindStatements(
  context: BindContext,
  statements: readonly GqlStatement[],
  start: WorkingTable,
  bindNested: NestedBinder,
): WorkingTable {
  const grouped = context.rules.withClauses === "parts" ? withOwnClauses(statements) : statements;
  return grouped.reduce((table, statement) => bindStatement(context, statement, table, bindNested), start);
}

function bindStatement(
  context: BindContext,
  statement: GqlStatement,
  table: WorkingTable,
  bindNested: NestedBinder,
): WorkingTable {
  const { plan, outer } = table;
  switch (statement.kind) {
    case "match":
      return bindMatch(context, statement, table);
    case "optional": {
      const inner = bindStatements(context, statement.statements, { ...table, plan: SINGLE }, bindNested);
      const added = inner.columns.filter(({ name }) => !table.columns.some((column) => column.name === name));
      const body = materialize(context, { plan: inner.plan, columns: added });
      return extended(context, table, forEachRow(context, plan, body.plan, true), body.columns);
    }
    case "callQuery":
      return bindCall(context, statement, table, bindNested);
    case "callProcedure":
      return bindCallProcedure(context, statement, table);
    case "showProcedures":
      return { ...table, ...bindShowProcedures(context) };
    case "showIndexes":
      return { ...table, ...bindShowIndexes(context, statement) };
    case "showConstraints":
      return { ...table, ...bindShowConstraints(context, statement) };
    case "assert":
      return bindAssert(context, statement, table);
    case "filter": {
      const [condition, input] = withWindows(table, "FILTER", (scope) =>
        context.bind.expression(context, statement.condition, scope),
      );
      return { ...table, plan: filtered(input, [asCondition(context, condition, "FILTER")]) };
    }
    case "letStatement":
      return bindLet(context, statement, table);
    case "for":
      return bindFor(context, statement, table);
    case "with":
      return {
        ...table,
        ...materialize(context, project(context, { ...statement.projection, where: statement.where }, "WITH", table)),
      };
    case "yield":
      return { ...table, columns: yielded(context, table.columns, statement.items) };
    case "orderBy": {
      const ordinal = statement.items.find(({ value }) => value.kind === "integer");
      if (ordinal) throw invalidQuery("An ORDER BY statement does not take a column's number", ordinal.value.place);
      const [keys, input] = withWindows(table, "ORDER BY", (scope) => bindSortKeys(context, statement.items, scope));
      return { ...table, plan: { kind: "sort", input, keys } };
    }
    case "limit":
      return { ...table, plan: bindLimit(context, plan, statement.count, null, outer) };
    case "offset":
      return { ...table, plan: bindLimit(context, plan, null, statement.count, outer) };
    case "sample": {
      const { sample } = statement;
      requireNewNames(context, table, sample.weight ? [sample.weight] : []);
      const sampled = bindSample(context, sample, plan, scopeOf(table, "TABLESAMPLE"));
      return extended(context, table, sampled.plan, sampled.added);
    }
    case "insert":
    case "merge":
    case "set":
    case "delete":
      return bindWrite(context, statement, table);
  }
}

export function project(
  context: BindContext,
  syntax: Omit<ProjectionSyntax, "keyword">,
  keyword: "RETURN" | "WITH",
  table: WorkingTable,
): Table {
  const { plan, columns, outer } = table;
  const listsAll = syntax.items.length === 1 && syntax.items[0].kind === "star" && syntax.items[0].operand === null;
  if (!context.rules.groupByAfterStar && listsAll && syntax.groupBy !== null) {
    throw invalidQuery(`${keyword} * takes no GROUP BY`, syntax.groupBy.place, "List the columns.");
  }
  const result = bindProjection(
    context,
    { ...syntax, keyword },
    { plan, columns, outer, scope: scopeOf(table, keyword) },
  );
  const mayBeEmpty = keyword === "WITH" && context.rules.emptyStar;
  if (result.columns.length === 0 && !mayBeEmpty)
    throw invalidQuery(`${keyword} * needs at least one variable`, syntax.place);
  return result;
}

function bindMatch(
  context: BindContext,
  { pattern, yields }: GqlStatementOf<"match">,
  table: WorkingTable,
): WorkingTable {
  const rewritten = withWhereBeforeSelectors(withKnownEdgeLists(pattern, scopeOf(table, "a pattern")));
  const { plan, variables } = bindPattern(context, rewritten, table);
  if (yields === null) return extended(context, table, plan, variables.declared);
  const aliases = yields.flatMap(({ alias }) => alias ?? []);
  requireNewNames(context, table, aliases);
  const isNew = ({ name }: Column): boolean => !table.columns.some((column) => context.sameName(column.name, name));
  return extended(context, table, plan, yielded(context, variables.visibleFrom([]), yields).filter(isNew));
}

function bindCall(
  context: BindContext,
  call: GqlStatementOf<"callQuery">,
  table: WorkingTable,
  bindNested: NestedBinder,
): WorkingTable {
  const visible = scopeOf(table, "CALL");
  const startsBlind = call.imports === null && context.rules.callSees === "leadingWith";
  const listed = startsBlind ? [] : call.imports === "all" ? null : call.imports;
  const imports = listed?.map(({ text, place }) => ({
    name: text,
    value: context.bind.expression(context, { kind: "name", name: text, place }, visible),
  }));
  const outer = imports ? visible.uncorrelated().withColumns(imports) : visible;
  const result = bindNested(context, call.query, {
    ...table,
    plan: SINGLE,
    columns: [],
    outer,
    outerNames: "reserved",
    importable: startsBlind ? visible : undefined,
  });
  const added = result.columns.filter((column) => !context.rules.callMayReturnImports || !isUnchanged(column, visible));
  const { plan, columns } = materialize(context, { ...result, columns: added });
  const names = columns.map(({ name }) => ({ text: name, place: call.place }));
  requireNewNames(context, table, names);
  // A query that returns nothing is run for its writes, and leaves each row as it is.
  const body: LogicalPlan = result.columns.length > 0 ? plan : { kind: "aggregate", input: plan, keys: [], calls: [] };
  return extended(context, table, forEachRow(context, table.plan, body, false), columns);
}

function bindCallProcedure(
  context: BindContext,
  call: GqlStatementOf<"callProcedure">,
  table: WorkingTable,
): WorkingTable {
  const procedure = procedureNamed(call.name);
  const { plan, columns } = bindProcedureCall(context, call, procedure, table.plan, scopeOf(table, "CALL"));
  const names =
    call.yields?.map(({ name, alias }) => alias ?? name) ??
    columns.map(({ name }) => ({ text: name, place: call.place }));
  requireNewNames(context, table, names);
  return extended(context, table, plan, call.yields === null ? columns : yielded(context, columns, call.yields));
}

/** Whether a CALL only hands back a variable from outside, under the same name. */
function isUnchanged({ name, value }: Column, outside: Scope): boolean {
  const binding = outside.find(name);
  return binding?.kind === "value" && sameExpression(binding.value, value);
}

/** No scan may be under way while the body writes, and no LIMIT after it may cut its writes short. */
function forEachRow(context: BindContext, input: LogicalPlan, body: LogicalPlan, optional: boolean): LogicalPlan {
  if (!mayWrite(context, body)) return { kind: "apply", input, body, optional };
  return runToEnd({ kind: "apply", input: runToEnd(input), body, optional });
}

function bindLet(
  context: BindContext,
  { definitions }: GqlStatementOf<"letStatement">,
  table: WorkingTable,
): WorkingTable {
  const names = definitions.map(({ name }) => name);
  requireNewNames(context, table, names);
  return definitions.reduce((current, { name: { text: name }, value: syntax }) => {
    const visible = context.rules.letSeesEarlierDefinitions ? current : { ...table, plan: current.plan };
    const [value, input] = withWindows(visible, "LET", (scope) =>
      typeNulls(context, context.bind.expression(context, syntax, scope)),
    );
    const variable = context.columnFor(name, value.type, [value]);
    const assignment = { slot: variable.slot, value };
    const plan: LogicalPlan =
      input.kind === "extend"
        ? { ...input, assignments: [...input.assignments, assignment] }
        : { kind: "extend", input, assignments: [assignment] };
    return extended(context, current, plan, [{ name, value: variable }]);
  }, table);
}

function bindFor(context: BindContext, statement: GqlStatementOf<"for">, table: WorkingTable): WorkingTable {
  const { variable, list, position, place } = statement;
  requireNewNames(context, table, position ? [variable, position.name] : [variable]);
  const given = typeNulls(context, bindArrayPath(context, list, scopeOf(table, "FOR")));
  const mayBeScalar = context.rules.unwindsScalars && given.type.kind !== "ARRAY";
  const array = mayBeScalar ? callFunction(context, "$as_list", [given], list.place) : given;
  requireArray(array, "The list of FOR", list.place);
  const item = context.newColumn(variable.text, itemType(array.type));
  const offset = position && context.newColumn(position.name.text, INT64);
  const plan: LogicalPlan = {
    kind: "unnest",
    input: table.plan,
    array,
    slot: item.slot,
    offsetSlot: offset?.slot ?? null,
  };
  const columns: Column[] = [{ name: variable.text, value: item }];
  if (position && offset) {
    const value = position.from === 0 ? offset : callFunction(context, "+", [offset, constant(1, INT64)], place);
    columns.push({ name: position.name.text, value });
  }
  const added = materialize(context, { plan, columns });
  return extended(context, table, added.plan, added.columns);
}

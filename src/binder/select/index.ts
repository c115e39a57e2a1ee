import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Projection, QueryTerm, Select, SetChain, SqlQuery } from "../../language/ast.ts";
import { filtered, SINGLE } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { asCondition } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { structOfColumns } from "../expression/constructors.ts";
import { materializeForReading } from "../materialize.ts";
import { bindLimit, sortKey } from "../ordering.ts";
import { bindProjection } from "../projection/index.ts";
import { messageOfColumns } from "../proto/construct.ts";
import type { Scope } from "../scope.ts";
import { type ColumnMatch, combineChain, sameOperator, setOperatorOf } from "../set-operation.ts";
import type { Table } from "../table.ts";
import { bindFrom } from "./from.ts";
import type { SelfReference } from "./self-reference.ts";
import { scopeOver, sourceOf } from "./sources.ts";
import { WithClause } from "./with.ts";

type Ordering = Pick<Projection, "orderBy" | "limit" | "offset">;

const BY_POSITION: ColumnMatch = { kind: "position" };
const UNORDERED: Ordering = { orderBy: [], limit: null, offset: null };

export function bindSqlQuery(context: BindContext, query: SqlQuery, outer: Scope): Table {
  return bindQuery(context, query, outer.forQuery("sql"), null);
}

/** `self` is given when the query is the whole definition of a WITH table. */
function bindQuery(context: BindContext, query: SqlQuery, outer: Scope, self: SelfReference | null): Table {
  const tables = query.with && new WithClause(context, query.with, outer, bindQuery);
  const table = bindBody(context, query, tables?.scope ?? outer, self);
  return tables ? { ...table, plan: tables.around(table.plan) } : table;
}

function bindBody(context: BindContext, query: SqlQuery, scope: Scope, self: SelfReference | null): Table {
  const { body, orderBy, limit, offset } = query;
  if (body.kind === "select") return bindSelect(context, body, { orderBy, limit, offset }, scope);
  const table =
    body.kind === "setChain" ? bindChain(context, body, scope, self) : bindQuery(context, body, scope, self);
  if (self?.isUsed && (orderBy.length > 0 || limit || offset)) {
    throw invalidQuery("A recursive UNION takes no ORDER BY or LIMIT", query.place, "Put it where the table is read.");
  }
  const sorted = orderBy.length > 0 ? sortResult(context, table, query, scope) : table;
  return { ...sorted, plan: bindLimit(context, sorted.plan, limit, offset, scope) };
}

function bindChain(context: BindContext, { first, rest }: SetChain, scope: Scope, self: SelfReference | null): Table {
  const bindTerm = (term: QueryTerm): Table =>
    term.kind === "select" ? bindSelect(context, term, UNORDERED, scope) : bindQuery(context, term, scope, null);
  const [{ operator }] = rest;
  if (self && operator.operator === "union" && rest.every((link) => sameOperator(link.operator, operator))) {
    const terms = [first, ...rest.map((link) => link.query)];
    const base = terms.slice(0, -1).map(bindTerm);
    return self.bindUnion(base, () => bindTerm(terms[base.length]), setOperatorOf(operator, BY_POSITION));
  }
  const left = bindTerm(first);
  const links = rest.map((link) => ({ operator: link.operator, table: bindTerm(link.query) }));
  return combineChain(context, left, links, BY_POSITION);
}

/** ORDER BY after a set operation or parentheses, which sees the result's columns alone. */
function sortResult(context: BindContext, unsorted: Table, { orderBy }: SqlQuery, outer: Scope): Table {
  const table = materializeForReading(context, unsorted);
  const scope = scopeOver(sourceOf(context, table, null), outer).in("an ORDER BY outside of a SELECT");
  const keys = orderBy.map((item) => {
    const key = item.value;
    if (key.kind !== "integer") return sortKey(context, item, context.bind.expression(context, key, scope), scope);
    const column = table.columns[Number(key.value) - 1];
    if (column === undefined) throw invalidQuery(`There is no column ${key.value} for ORDER BY to use`, key.place);
    return sortKey(context, item, column.value, scope);
  });
  return { ...table, plan: { kind: "sort", input: table.plan, keys } };
}

function bindSelect(context: BindContext, select: Select, ordering: Ordering, outer: Scope): Table {
  const source = select.from && bindFrom(context, select.from, outer);
  const scope = source ? scopeOver(source, outer) : outer;
  const where = select.where && context.bind.expression(context, select.where, scope.in("WHERE"));
  const plan = filtered(source?.plan ?? SINGLE, where ? [asCondition(context, where, "WHERE")] : []);
  const { qualify, windows, privacy, place } = select;
  const syntax = { ...select.projection, ...ordering, keyword: "SELECT", qualify, windows, privacy } as const;
  const table = bindProjection(context, syntax, { plan, columns: source?.columns ?? null, scope, outer });
  if (table.columns.length === 0) throw invalidQuery("This SELECT has no columns", place);
  if (select.as === null) return table;
  if (select.as === "value" && table.columns.length !== 1) {
    throw invalidQuery("SELECT AS VALUE needs exactly one column", place);
  }
  return {
    plan: table.plan,
    columns: [{ name: "", value: rowValue(context, select.as, table, place) }],
    isValueTable: true,
  };
}

function rowValue(context: BindContext, as: NonNullable<Select["as"]>, { columns }: Table, place: Place): Expr {
  if (as === "value") return columns[0].value;
  return as === "struct" ? structOfColumns(context, columns, place) : messageOfColumns(context, as, columns);
}

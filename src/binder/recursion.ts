import type { Place } from "../common/errors.ts";
import type { Expression, ExpressionOf, GqlQuery, LabelExpression, SqlQuery } from "../language/ast.ts";
import type { Expr } from "../plan/expression.ts";
import type { Scope } from "./scope.ts";
import type { Column, Table } from "./table.ts";

/** The ways in which expressions, SQL and GQL bind one another, without importing one another. */
export interface Binders<Context> {
  expression(context: Context, syntax: Expression, scope: Scope): Expr;
  sqlQuery(context: Context, query: SqlQuery, outer: Scope): Table;
  /** A GQL query inside an expression. It has no columns when it has no RETURN. */
  gqlSubquery(context: Context, query: GqlQuery, outer: Scope): Table;
  graphTable(context: Context, query: GqlQuery, outer: Scope): Table;
  /** Null when the graph has no such label. */
  labelTable(context: Context, name: string, place: Place): Table | null;
  labelTest(context: Context, syntax: LabelExpression, element: Expr, scope: Scope): Expr;
  property(context: Context, element: Expr, name: string, place: Place): Expr;
  /** What `element.*` lists. */
  elementColumns(context: Context, element: Expr, place: Place): Column[];
  /** Null when the call aggregates rows rather than an array. */
  horizontalAggregate(context: Context, call: ExpressionOf<"call">, scope: Scope): Expr | null;
}

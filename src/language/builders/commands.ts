import type { Place } from "../../common/errors.ts";
import type { Expression, GqlQuery, GqlStatement, LinearQuery, Name, ProjectionItem, YieldItem } from "../ast.ts";
import type { Token } from "../token.ts";
import { composite, linear, query, queryOf } from "./graph.ts";
import { projection } from "./select.ts";

export function assertion(
  [graph, keyword, condition, message]: [Name | null, Token, Expression, [Token, Token] | null],
  place: Place,
): GqlQuery {
  const statement: GqlStatement = {
    kind: "assert",
    condition,
    message: message?.[1].value ?? null,
    place: keyword.place,
  };
  return queryOf(graph, [statement], null, place);
}

/** With no RETURN, it returns what it yields. */
export function showProcedures(
  [graph, , items, paging, condition, result]: [
    Name | null,
    unknown,
    YieldItem[] | null,
    GqlStatement[],
    Expression | null,
    LinearQuery["result"],
  ],
  place: Place,
): GqlQuery {
  const statements: GqlStatement[] = [{ kind: "showProcedures", place }];
  if (items !== null) statements.push({ kind: "yield", items, place });
  statements.push(...paging);
  if (condition !== null) statements.push({ kind: "filter", condition, place });
  const all: ProjectionItem = { kind: "star", operand: null, except: [], replace: [], place };
  const returned = result ?? projection([null, [all], null, null], place);
  return query([graph, composite([linear(statements, returned, place), []]), []], place);
}

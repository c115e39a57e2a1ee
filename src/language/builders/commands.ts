import type { Place } from "../../common/errors.ts";
import type { Expression, GqlQuery, GqlStatement, LinearQuery, Name, Shown, YieldItem } from "../ast.ts";
import { syntaxError } from "../literals.ts";
import { spelling, type Token } from "../token.ts";
import { queryOf } from "./graph.ts";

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
export function show(
  [graph, , shown, columns, paging, condition, result]: [
    Name | null,
    Token,
    Shown,
    YieldItem[] | "all" | null,
    GqlStatement[],
    Expression | null,
    LinearQuery["result"],
  ],
  place: Place,
): GqlQuery {
  const yields = columns === "all" ? null : columns;
  const standsAlone = (columns ?? condition ?? result) === null && paging.length === 0;
  const statements: GqlStatement[] = [{ ...shown, yields, standsAlone, place }];
  if (yields !== null) statements.push({ kind: "yield", items: yields, place });
  statements.push(...paging);
  if (condition !== null) statements.push({ kind: "filter", condition, place });
  return queryOf(graph, statements, result ?? "variables", place);
}

/** By the words before CONSTRAINTS, after any NODE or RELATIONSHIP. */
const CONSTRAINT_RULES = new Map<string, (Shown & { kind: "showConstraints" })["rule"]>([
  ["", null],
  ["UNIQUE", "unique"],
  ["UNIQUENESS", "unique"],
  ["EXIST", "notNull"],
  ["EXISTENCE", "notNull"],
  ["KEY", "key"],
  ["TYPE", "type"],
]);

const ELEMENTS = new Map<string, "node" | "edge">([
  ["NODE", "node"],
  ["REL", "edge"],
  ["RELATIONSHIP", "edge"],
]);

/** As in `NODE PROPERTY EXISTENCE CONSTRAINTS`. */
export function shownConstraints([tokens]: [[Token][]], place: Place): Shown {
  const words = tokens.map(([token]) => spelling(token));
  const element = ELEMENTS.get(words[0]) ?? null;
  const named = words.slice(element === null ? 0 : 1).join(" ");
  const rule = CONSTRAINT_RULES.get(named.replace(/^PROPERTY /, ""));
  if (rule === undefined) throw syntaxError("Expected UNIQUENESS, EXISTENCE, KEY or PROPERTY TYPE", place);
  return { kind: "showConstraints", element, rule };
}

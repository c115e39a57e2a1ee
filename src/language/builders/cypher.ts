import { invalidQuery, type Place } from "../../common/errors.ts";
import type {
  Change,
  Definition,
  ElementSyntax,
  Expression,
  GqlQuery,
  GqlStatement,
  GqlStatementOf,
  GraphPatternSyntax,
  LabelExpression,
  Name,
  PartSyntax,
  PathSyntax,
  ProjectionItem,
} from "../ast.ts";
import { syntaxError } from "../literals.ts";
import { spelling, type Token } from "../token.ts";
import { inParentheses, operatorOf, parameter, plainCall, reference } from "./expressions.ts";
import { type HopRange, path, patternQuery, queryOf } from "./graph.ts";
import { comprehension } from "./lists.ts";
import { projection } from "./select.ts";

// Most of Cypher's own syntax arrives as the tree of its GQL form, and so gets the same plan.

/** `.name` has no value of its own, and "all" is `.*`. */
type ProjectedField = Definition | { readonly name: Name; readonly value: null } | "all";

type ChangedProperty = { readonly element: Expression } & ({ readonly property: Name } | { readonly key: Expression });

function oneHop(place: Place): Expression {
  return { kind: "integer", value: 1n, place };
}

export function exactHops([, count]: [Token, Expression | null], place: Place): HopRange {
  return { min: count ?? oneHop(place), max: count };
}

export function hopRange([, min, , max]: [Token, Expression | null, Token, Expression | null], place: Place): HopRange {
  return { min: min ?? oneHop(place), max };
}

export function shortestPath([[word], , parts]: [[Token], Token, PartSyntax[]], place: Place): PathSyntax {
  const pick = word.text === "SHORTESTPATH" ? "shortest" : "shortestGroups";
  return path({ selector: { pick, count: null, followsWhere: true, place }, parts, place });
}

function patternOf(matched: PathSyntax, where: Expression | null): GraphPatternSyntax {
  return { mode: null, paths: [matched], where, place: matched.place };
}

/** The value for each match. A LET computes it, since a RETURN would take an aggregate too. */
function valuesOf(pattern: GraphPatternSyntax, value: Expression, place: Place): GqlQuery {
  const name = { text: "(value)", place };
  const statements: GqlStatement[] = [
    { kind: "match", pattern, yields: null, place },
    { kind: "letStatement", definitions: [{ name, value }], place },
  ];
  const item: ProjectionItem = { kind: "item", value: reference([name]), alias: null, text: "", place };
  return queryOf(null, statements, projection([null, [item], null, null], place), place);
}

export function patternTest([matched]: [PathSyntax], place: Place): Expression {
  const outerVariables = matched.parts.flatMap((part) => {
    const element = part.kind === "quantified" ? part.part : part;
    return ("variable" in element && element.variable) || [];
  });
  const query = patternQuery([null, patternOf(matched, null)], place);
  return { kind: "subquery", mode: "exists", query, outerVariables, place };
}

export function patternComprehension(
  [, variable, matched, where, , value]: [Token, Name | null, PathSyntax, Expression | null, Token, Expression],
  place: Place,
): Expression {
  const query = valuesOf(patternOf({ ...matched, variable }, where), value, place);
  return { kind: "subquery", mode: "array", query, place };
}

export function shortestPathValue([matched]: [PathSyntax], place: Place): Expression {
  const variable = { text: "(path)", place };
  const query = valuesOf(patternOf({ ...matched, variable }, null), reference([variable]), place);
  return { kind: "subquery", mode: matched.selector?.pick === "shortest" ? "scalar" : "array", query, place };
}

export function variableField([{ value: text, place }]: [Token]): Definition {
  return { name: { text, place }, value: reference([{ text, place }]) };
}

/** Of two fields with one name, the later counts. */
export function mapProjection([token, , written]: [Token, Token, ProjectedField[] | null], place: Place): Expression {
  const operand = reference([{ text: token.value, place }]);
  const fields = new Map<string, Definition>();
  for (const field of written ?? []) {
    if (field === "all") continue;
    const { name, value } = field;
    fields.set(name.text, { name, value: value ?? { kind: "dot", operand, name, place: name.place } });
  }
  const record: Expression = { kind: "record", fields: [...fields.values()], place };
  if (written?.includes("all")) return plainCall("$with_fields", [operand, record], place);
  const when: Expression = { kind: "not", operand: { kind: "is", test: "null", operand, place }, place };
  return { kind: "case", operand: null, branches: [{ when, result: record }], otherwise: null, place };
}

export function dynamicLabel([[sign], , value]: [[Token], Token, Expression], place: Place): LabelExpression {
  const needs = sign.kind === "parameter" ? sign.value.toLowerCase() : "all";
  if (needs !== "all" && needs !== "any") throw syntaxError("Expected $(…), $all(…) or $any(…)", place);
  return { kind: "dynamicLabel", value, needs, place };
}

export function parameterFiller([variable, label, token]: [
  Name | null,
  LabelExpression | null,
  Token,
]): Partial<ElementSyntax> {
  return { variable, label, properties: null, where: null, propertyParameter: parameter([token], token.place) };
}

export function comparisons([first, rest]: [Expression, [[Token], Expression][]]): Expression {
  const links = rest.map(([[symbol], right]) => ({ operator: operatorOf(symbol), right, place: symbol.place }));
  if (links.length === 1) return { kind: "comparison", left: first, ...links[0] };
  return { kind: "comparisonChain", first, links, place: links[0].place };
}

/** `[x IN list]` is a comprehension with no filter and no value, and so is the list. */
export function listLiteral([items]: [Expression[]], place: Place): Expression {
  const [only] = items;
  if (items.length === 1 && only.kind === "in" && only.operand.kind === "name" && only.source.kind === "array") {
    const isBare = !inParentheses.has(only) && !inParentheses.has(only.operand);
    const item = { text: only.operand.name, place: only.operand.place };
    if (isBare) return comprehension({ item, list: only.source.array }, null, reference([item]), place);
  }
  return { kind: "array", elementType: null, items, place };
}

export function propertyChange(target: ChangedProperty, value: Expression): Change {
  const { element } = target;
  if ("property" in target) return { kind: "setProperty", element, property: target.property, value };
  const entry = plainCall("$entry", [target.key, value], target.key.place);
  return { kind: "setProperties", element, replace: false, value: entry };
}

/** `CALL db.labels`, with no parentheses. */
export function bareProcedureCall([, first, rest]: [Token, Token, [Token, Token][]], place: Place): GqlStatement {
  const text = [first, ...rest.map(([, word]) => word)].map(({ value }) => value).join(".");
  return { kind: "callProcedure", name: { text, place: first.place }, args: [], yields: null, place };
}

/** Neo4j's `db.create.setNodeVectorProperty(n, key, vector)` is `SET n[key] = vector`. Procedures here cannot write. */
export function callOrSetVector([call]: [GqlStatementOf<"callProcedure">]): GqlStatement {
  const { name, args, place } = call;
  if (!/^db\.create\.set(?:Node|Relationship)VectorProperty$/i.test(name.text)) return call;
  if (args.length !== 3 || args.some((argument) => argument.name !== null))
    throw invalidQuery(`${name.text} takes an element, a property's name and a vector, by position`, name.place);
  const [element, key, vector] = args.map(({ value }) => value);
  return { kind: "set", changes: [propertyChange({ element, key }, vector)], place };
}

/** KEY is no keyword, since `map[KEY(…)]` is written as a call. */
export function keyRule([, word]: [unknown, Token]): "key" {
  if (spelling(word) === "KEY") return "key";
  throw syntaxError(`Unexpected ${word.value}. Expected UNIQUE, KEY or NOT NULL`, word.place);
}

/** Nor is SCAN, which could be the name of a type. */
export function scanHint([, word]: [Token, Token]): null {
  if (spelling(word) === "SCAN") return null;
  throw syntaxError(`Unexpected ${word.value}. Expected INDEX, SCAN or JOIN`, word.place);
}

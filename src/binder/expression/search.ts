import { invalidQuery } from "../../common/errors.ts";
import { SEARCH } from "../../functions/string/text-search.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { requiredLabels, satisfies } from "../../plan/labels.ts";
import { type IndexDefinition, labelsOf } from "../../storage/graph.ts";
import { FLOAT64, STRING, type Type, typeName } from "../../values/type.ts";
import { coerce } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { labelOf } from "../gql/schema.ts";
import type { Scope } from "../scope.ts";
import { plainArguments } from "./arguments.ts";
import { callOf } from "./on-demand.ts";
import { callFunction } from "./operators.ts";

export function bindSearch(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  return callOf(SEARCH, bindTextAndQuery(context, call, scope), call.place);
}

export function bindScore(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  const { place } = call;
  const [text, query] = bindTextAndQuery(context, call, scope);
  if (text.kind !== "property") {
    const hint = "Write it as in SCORE(n.body, 'a b'), where n is a node or an edge.";
    throw invalidQuery("SCORE needs a property that has a search index", text.place ?? place, hint);
  }
  const { element, names } = text;
  const fields = indexesFor(context, text).flatMap(({ name, properties }) =>
    names.filter((property) => properties.includes(property)).map((property) => ({ index: name, property })),
  );
  if (fields.length === 0) {
    const [label = "Label"] = requiredLabels(labelOf(context, element));
    const target = element.type.kind === "EDGE" ? `EDGE ${label}` : label;
    const hint = `Create one with CREATE SEARCH INDEX name ON ${target} (${names[0]}).`;
    throw invalidQuery(`SCORE needs a search index on ${names[0]}`, place, hint);
  }
  const score: Expr = { kind: "score", element, query, fields, type: FLOAT64, place };
  return call.safe ? callFunction(context, "NULLIFERROR", [score], place) : score;
}

function bindTextAndQuery(context: BindContext, call: ExpressionOf<"call">, scope: Scope): [Expr, Expr] {
  const [text, query] = plainArguments(call, 2).map((argument) => context.bind.expression(context, argument, scope));
  if (!mayBeText(text.type.kind === "ARRAY" ? text.type.element : text.type)) {
    const message = `${call.name} needs a STRING or an array of them, not ${typeName(text.type)}`;
    throw invalidQuery(message, text.place ?? call.place);
  }
  return [text, coerce(context, query, STRING, `The query of ${call.name}`, query.place ?? call.place)];
}

function mayBeText({ kind }: Type): boolean {
  return kind === "STRING" || kind === "ANY" || kind === "NULL";
}

/** The search indexes that may cover the element. Those on a label that its pattern names come first. */
function indexesFor(context: BindContext, { element }: ExprOf<"property">): IndexDefinition[] {
  const kind = element.type.kind === "EDGE" ? "edge" : "node";
  const indexes = context.catalog?.indexes.filter((index) => index.method === "text" && index.kind === kind) ?? [];
  const label = labelOf(context, element);
  if (label === null) return indexes;
  const named = indexes.filter((index) => labelsOf(index).some((own) => satisfies([own], label)));
  const sets = context.catalog?.labelSets(kind).filter(({ labels }) => satisfies(labels, label)) ?? [];
  // With no such elements yet there is nothing to refuse, and a write may give an element any label.
  const mayCover = (index: IndexDefinition): boolean =>
    sets.length === 0 ||
    context.writes ||
    sets.some(({ labels }) => labelsOf(index).some((own) => labels.includes(own)));
  return [...new Set([...named, ...indexes.filter(mayCover)])];
}

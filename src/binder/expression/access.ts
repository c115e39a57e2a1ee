import { invalidQuery, type Place, unsupported } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { Expression, ExpressionOf, FieldName, Name } from "../../language/ast.ts";
import { isElementType, SINGLE } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { ANY, arrayOf, BOOL, JSON_TYPE, STRING, type Type, typeName } from "../../values/type.ts";
import { categoryOf } from "../../values/types/index.ts";
import { constant, fieldAt } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import { sameExpression } from "../projection/same-expression.ts";
import { messageMember } from "../proto/fields.ts";
import { subscriptMap } from "../proto/functions.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";
import { structOfColumns } from "./constructors.ts";
import { undeleted } from "./deleted.ts";
import { callFunction, choose, isNull } from "./operators.ts";

/** The functions that may be called without parentheses. */
const NILADIC = /^(CURRENT_(DATE|TIME|DATETIME|TIMESTAMP)|LOCAL_(TIME|TIMESTAMP|DATETIME))$/;

const SESSION_VALUES = /^((SESSION|CURRENT)_USER|(CURRENT|HOME)_(SCHEMA|(PROPERTY_)?GRAPH))$/;

const POSITION_WRAPPERS: ReadonlySet<string> = new Set(
  ["OFFSET", "ORDINAL", "KEY"].flatMap((word) => [word, `SAFE_${word}`]),
);

export function bindName(context: BindContext, { name, place }: ExpressionOf<"name">, scope: Scope): Expr {
  const binding = scope.find(name);
  switch (binding?.kind) {
    case "value":
      return { ...binding.value, place };
    case "row":
      return structOfColumns(context, columnsAt(binding.columns, place), place);
    case "deferred":
      return binding.bind(place);
    case "ambiguous":
      throw invalidQuery(`The name ${name} is ambiguous`, place, "Qualify it with its table, or rename a column.");
    default:
      return bindBuiltInName(context, name, place, scope);
  }
}

/** The words that stand for a value wherever no variable has their name. */
function bindBuiltInName(context: BindContext, name: string, place: Place, scope: Scope): Expr {
  const word = name.toUpperCase();
  if (NILADIC.test(word)) return callFunction(context, word, [], place);
  if (word === "UNKNOWN" && context.rules.unknownLiteral) return { ...constant(null, BOOL), place };
  if (SESSION_VALUES.test(word)) throw unsupported(`The value ${word}`, place);
  throw invalidQuery(`Unknown name ${name}`, place, didYouMean(name, scope.names()));
}

export function columnsAt(columns: readonly Column[], place: Place): Column[] {
  return columns.map(({ name, value }) => ({ name, value: { ...value, place } }));
}

/** The columns of the table that the expression names, if it is a table's alias. */
export function rowNamedBy(syntax: Expression, scope: Scope): readonly Column[] | null {
  const binding = syntax.kind === "name" ? scope.find(syntax.name) : undefined;
  return binding?.kind === "row" ? binding.columns : null;
}

export function bindDot(context: BindContext, syntax: ExpressionOf<"dot">, scope: Scope): Expr {
  const row = rowNamedBy(syntax.operand, scope);
  const value = row
    ? row[positionOf(context, row, syntax.name, "column")].value
    : member(context, context.bind.expression(context, syntax.operand, scope), syntax.name);
  requireOneReading(context, syntax, value, scope);
  return { ...value, place: syntax.place };
}

/** In ORDER BY and HAVING, `t.x` is ambiguous if `t` is both an item with a field `x` and a table with a column `x`. */
function requireOneReading(
  context: BindContext,
  { operand, name }: ExpressionOf<"dot">,
  value: Expr,
  scope: Scope,
): void {
  const binding = operand.kind === "name" ? scope.find(operand.name) : undefined;
  const hidden = binding?.kind === "deferred" ? binding.hiddenColumns : undefined;
  const column = hidden?.find((candidate) => context.sameName(candidate.name, name.text));
  if (operand.kind !== "name" || column === undefined || sameExpression(column.value, value)) return;
  const message = `${operand.name}.${name.text} is ambiguous: ${operand.name} is both a table and a selected column`;
  throw invalidQuery(message, operand.place, "Rename one of them.");
}

function member(context: BindContext, operand: Expr, name: FieldName): Expr {
  const { type } = operand;
  if (name.isExtension && type.kind === "ANY") return { kind: "member", operand, name: `[${name.text}]`, type };
  if (name.isExtension || type.kind === "PROTO") return messageMember(context, operand, name);
  const { unknownField, temporalFields } = context.rules;
  if (type.kind === "STRUCT" && unknownField === "null" && !type.fields.some((field) => field.name === name.text)) {
    return { kind: "member", operand, name: name.text, type: ANY };
  }
  if (temporalFields && categoryOf(type.kind) === "temporal") {
    return callFunction(context, "$component", [operand, constant(name.text, STRING)], name.place);
  }
  if (type.kind === "STRUCT") return fieldAt(operand, positionOf(context, type.fields, name, "field"));
  if (isElementType(type)) return context.bind.property(context, undeleted(context, operand), name.text, name.place);
  if (type.kind === "JSON" || type.kind === "ANY" || type.kind === "NULL") {
    return {
      kind: "member",
      operand: undeleted(context, operand),
      name: name.text,
      type: type.kind === "JSON" ? JSON_TYPE : ANY,
    };
  }
  const hint = type.kind === "ARRAY" ? "To read it of each item, use FLATTEN, or in GQL an aggregate." : undefined;
  throw invalidQuery(`A value of type ${typeName(type)} has no field ${name.text}`, name.place, hint);
}

export function positionOf(
  context: BindContext,
  members: readonly { readonly name: string }[],
  { text, place }: Name,
  noun: "field" | "column",
): number {
  const matches = ({ name }: { readonly name: string }): boolean => context.sameName(name, text);
  const position = members.findIndex(matches);
  if (position < 0) {
    const names = members.map(({ name }) => name);
    throw invalidQuery(`Unknown ${noun} ${text}`, place, didYouMean(text, names));
  }
  if (position !== members.findLastIndex(matches)) throw invalidQuery(`The ${noun} ${text} is ambiguous`, place);
  return position;
}

export function bindSubscript(context: BindContext, syntax: ExpressionOf<"subscript">, scope: Scope): Expr {
  const constructed = asConstructor(syntax, scope);
  if (constructed !== null) return context.bind.expression(context, constructed, scope);
  return subscript(context, context.bind.expression(context, syntax.operand, scope), syntax, scope);
}

/** `list[x]` and `path[x]` build a list or a path wherever no variable has that name. */
function asConstructor({ operand, index, place }: ExpressionOf<"subscript">, scope: Scope): Expression | null {
  if (operand.kind !== "name" || scope.find(operand.name) !== undefined) return null;
  const word = operand.name.toUpperCase();
  if (word === "LIST") return { kind: "array", elementType: null, items: [index], place };
  return word === "PATH" ? callSyntax(word, index, place) : null;
}

/** The syntax of a call with one argument. */
export function callSyntax(name: string, value: Expression, place: Place): Expression {
  const modifiers = { star: false, distinct: false, nulls: null, where: null, having: null, orderBy: [], limit: null };
  return {
    kind: "call",
    name,
    safe: false,
    args: [{ name: null, value }],
    ...modifiers,
    over: null,
    place,
  };
}

function subscript(context: BindContext, operand: Expr, syntax: ExpressionOf<"subscript">, scope: Scope): Expr {
  const { wrapper, position } = unwrapIndex(syntax.index);
  const index = context.bind.expression(context, position, scope);
  if (wrapper?.endsWith("KEY")) return subscriptMap(context, operand, wrapper, index, syntax.place);
  const { unknownField, structFields } = context.rules;
  const mayBeKey = structFields === "byName" && index.kind !== "constant" && index.type.kind !== "INT64";
  if (operand.type.kind !== "STRUCT" || (wrapper === null && (unknownField === "null" || mayBeKey))) {
    return callFunction(
      context,
      `$${(wrapper ?? "subscript").toLowerCase()}`,
      [undeleted(context, operand), index],
      syntax.place,
    );
  }
  if (index.kind !== "constant" || wrapper?.startsWith("SAFE_")) {
    throw invalidQuery("A STRUCT takes a literal position, alone or in OFFSET or ORDINAL", position.place);
  }
  if (typeof index.value === "string") return member(context, operand, { text: index.value, place: position.place });
  const offset = typeof index.value === "number" ? index.value - (wrapper === "ORDINAL" ? 1 : 0) : -1;
  if (operand.type.fields[offset] === undefined) {
    throw invalidQuery(`${typeName(operand.type)} has no field at this position`, position.place);
  }
  return { ...fieldAt(operand, offset), place: syntax.place };
}

function unwrapIndex(index: Expression): { readonly wrapper: string | null; readonly position: Expression } {
  if (index.kind === "call" && POSITION_WRAPPERS.has(index.name) && index.args.length === 1) {
    const [{ value }] = index.args;
    if (value.kind !== "lambda") return { wrapper: index.name, position: value };
  }
  return { wrapper: null, position: index };
}

/** Binds a path that may pass through arrays, as `a.b.c` does in FLATTEN and UNNEST, to the array of all its ends. */
export function bindArrayPath(context: BindContext, syntax: Expression, scope: Scope): Expr {
  const steps: ExpressionOf<"dot" | "subscript">[] = [];
  let root = syntax;
  while (
    (root.kind === "subscript" && asConstructor(root, scope) === null) ||
    (root.kind === "dot" && rowNamedBy(root.operand, scope) === null)
  ) {
    steps.push(root);
    root = root.operand;
  }
  steps.reverse();
  const follow = (value: Expr, step: ExpressionOf<"dot" | "subscript">): Expr =>
    step.kind === "dot"
      ? { ...member(context, value, step.name), place: step.place }
      : subscript(context, value, step, scope);
  const entersArray = (value: Expr, step: Expression): boolean => step.kind === "dot" && value.type.kind === "ARRAY";

  let start = context.bind.expression(context, root, scope);
  let taken = 0;
  while (taken < steps.length && !entersArray(start, steps[taken])) start = follow(start, steps[taken++]);
  if (taken === steps.length) return start;
  return withShared(context, start, (array) => {
    let plan: LogicalPlan = SINGLE;
    const unnest = (items: Expr): Expr => {
      const item = context.newColumn("", itemType(items.type));
      plan = { kind: "unnest", input: plan, array: items, slot: item.slot, offsetSlot: null };
      return item;
    };
    let value = array;
    for (const step of steps.slice(taken)) value = follow(entersArray(value, step) ? unnest(value) : value, step);
    const end = value.type.kind === "ARRAY" ? unnest(value) : value;
    const type = arrayOf(end.type);
    const ends: Expr = { kind: "subquery", mode: "array", relation: { plan, columns: [end] }, type };
    return choose(isNull(array), constant(null, type), ends);
  });
}

export function itemType(array: Type): Type {
  return array.kind === "ARRAY" ? array.element : ANY;
}

export function requireArray(array: Expr, subject: string, place: Place): void {
  if (array.type.kind === "ARRAY" || array.type.kind === "ANY" || array.type.kind === "NULL") return;
  throw invalidQuery(`${subject} must be an array, not ${typeName(array.type)}`, place);
}

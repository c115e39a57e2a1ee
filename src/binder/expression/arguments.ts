import { invalidQuery } from "../../common/errors.ts";
import type { ArgumentInfo } from "../../functions/callable.ts";
import { datePartPositions } from "../../functions/index.ts";
import type { Argument, Expression, ExpressionOf, Lambda } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Type } from "../../values/type.ts";
import { convert, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { implicitName } from "./constructors.ts";
import { literal } from "./literals.ts";
import { at, describeArgument } from "./operators.ts";

/** These take `INTERVAL n part` as two arguments, and so reach parts and amounts that no INTERVAL can hold. */
const TAKES_AMOUNT_AND_PART = /^((DATE|TIME|DATETIME|TIMESTAMP)_(ADD|SUB)|GENERATE_(DATE|TIMESTAMP)_ARRAY)$/;

interface Overload {
  readonly argumentTypes: readonly Type[];
}

/** Binds a call's arguments, lets `resolve` pick the overload, and converts them to its types. */
export function bindArguments<Callee extends Overload>(
  context: BindContext,
  call: ExpressionOf<"call">,
  scope: Scope,
  resolve: (name: string, args: ArgumentInfo[], dialect: BindContext["dialect"]) => Callee,
): { readonly callee: Callee; readonly args: Expr[] } {
  const dateParts = datePartPositions(call.name);
  const written = TAKES_AMOUNT_AND_PART.test(call.name) ? call.args.flatMap(splitInterval) : call.args;
  const bound: Expr[] = [];
  const described = written.map(({ name, value, alias }, index): ArgumentInfo => {
    if (value.kind === "lambda") {
      const bind = (types: readonly Type[]): Type => {
        bound[index] = bindLambda(context, value, types, scope);
        return bound[index].type;
      };
      return { kind: "lambda", parameterCount: value.parameters.length, bind, name: name?.text };
    }
    const part = name === null && dateParts.includes(index) ? datePartOf(value) : null;
    bound[index] = part === null ? context.bind.expression(context, value, scope) : literal(part, value.place);
    return describeArgument(bound[index], name?.text, alias?.text ?? implicitName(value));
  });
  const callee = at(call.place, () => resolve(call.name, described, context.dialect));
  const args = bound.map((arg, index) => {
    const type = callee.argumentTypes[index];
    if (arg.kind !== "lambda") return convert(context, arg, type);
    const body = convert(context, arg.body, type);
    return { ...arg, body, type: body.type };
  });
  return { callee, args };
}

function splitInterval(argument: Argument): Argument[] {
  const { value } = argument;
  if (value.kind !== "interval" || value.toPart !== null) return [argument];
  const { place } = value;
  const text = value.value.kind === "literal" ? value.value.value : null;
  // GoogleSQL reads a quoted amount as an integer here.
  const amount: Expression =
    typeof text === "string" && /^\s*[+-]?\d{1,19}\s*$/.test(text)
      ? { kind: "integer", value: BigInt(text), place }
      : value.value;
  return [
    { name: null, value: amount },
    { name: null, value: { kind: "literal", value: value.part, place } },
  ];
}

/** `MONTH` or `WEEK(MONDAY)`, which look like a name and a call. */
function datePartOf(syntax: Expression): string | null {
  if (syntax.kind === "name") return syntax.name.toUpperCase();
  if (syntax.kind !== "call" || syntax.name !== "WEEK" || syntax.args.length !== 1) return null;
  const [{ value }] = syntax.args;
  return value.kind === "name" ? `WEEK(${value.name.toUpperCase()})` : null;
}

function bindLambda(context: BindContext, lambda: Lambda, types: readonly Type[], scope: Scope): Expr {
  const { place } = lambda;
  const parameters = lambda.parameters.map(({ text }, index) => ({
    name: text,
    value: context.newColumn(text, types[index]),
  }));
  if (new Set(parameters.map(({ name }) => context.nameKey(name))).size < parameters.length) {
    throw invalidQuery("A lambda names a parameter twice", place);
  }
  const locals = parameters.map(({ name, value }) => ({ name, value: typeNulls(context, value) }));
  const body = context.bind.expression(context, lambda.body, scope.withLocals(locals));
  return { kind: "lambda", parameters: parameters.map(({ value }) => value.slot), body, type: body.type, place };
}

/** The arguments of a function that the binder handles itself. */
export function plainArguments(call: ExpressionOf<"call">, count: number): Expression[] {
  const values = call.args.flatMap(({ name, value }) => (name === null && value.kind !== "lambda" ? [value] : []));
  if (values.length === count && call.args.length === count) return values;
  throw invalidQuery(`${call.name} takes ${count} argument${count === 1 ? "" : "s"}`, call.place);
}

/** The first of the call's parts that only an aggregate has. */
export function aggregateModifier(call: ExpressionOf<"call">): string | null {
  if (call.star) return "*";
  if (call.distinct) return "DISTINCT";
  if (call.nulls !== null) return `${call.nulls.toUpperCase()} NULLS`;
  return groupModifier(call);
}

/** The first of the call's parts that an aggregate has only when it has no OVER. */
export function groupModifier(call: ExpressionOf<"call">): string | null {
  if (call.clamp) return "CLAMPED BETWEEN";
  if (call.groupBy) return "GROUP BY";
  if (call.having !== null) return `HAVING ${call.having.keep.toUpperCase()}`;
  if (call.orderBy.length > 0) return "ORDER BY";
  if (call.limit !== null) return "LIMIT";
  return call.where === null ? null : "WHERE";
}

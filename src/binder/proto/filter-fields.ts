import { invalidQuery, type Place } from "../../common/errors.ts";
import { type FieldFilter, fieldFilter } from "../../functions/proto/filter.ts";
import type { Argument, Expression, ExpressionOf, FieldName } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import type { BindContext } from "../context.ts";
import { callOf } from "../expression/on-demand.ts";
import type { Scope } from "../scope.ts";
import { asStoredMessage, findField, messageTypeOf } from "./fields.ts";

const RESET_ARGUMENT = "reset_cleared_required_fields";

/** `FILTER_FIELDS(message, +a, -a.b)`. The first sign says what becomes of the fields that are not listed. */
export function bindFilterFields(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  const [first, ...rest] = call.args;
  const listed = rest.filter(({ name }) => name === null).map(signedPath);
  if (listed.length === 0 || first.value.kind === "lambda") {
    throw invalidQuery("FILTER_FIELDS takes a message, then fields after + or -", call.place);
  }
  const operand = asStoredMessage(context, context.bind.expression(context, first.value, scope));
  const message = messageTypeOf(context, operand, call.name, call.place);
  const filter: FieldFilter = { keeps: !listed[0].keeps, exceptions: new Map() };
  for (const { keeps, path } of listed) addException(context, filter, message, withExtension(message, path), keeps);
  const resets = rest.filter(({ name }) => name !== null).map((argument) => resetsRequired(context, argument, scope));
  if (!resets.includes(true)) requireKept(context, filter, message, call.place);
  return callOf(fieldFilter({ kind: "PROTO", name: message.name }, filter), [operand], call.place);
}

function signedPath({ value }: Argument): { readonly keeps: boolean; readonly path: FieldName[] } {
  const path: FieldName[] = [];
  let step: Expression | null = value.kind === "unary" && value.operator !== "~" ? value.operand : null;
  for (; step?.kind === "dot"; step = step.operand) path.unshift(step.name);
  if (value.kind !== "unary" || step?.kind !== "name") throw invalidQuery("Expected + or - and a field", value.place);
  return { keeps: value.operator === "+", path: [{ text: step.name, place: step.place }, ...path] };
}

/** The parentheses of `+(package.extension)` leave no trace in the tree, so an extension is told by its name. */
function withExtension(message: MessageType, path: readonly FieldName[]): readonly FieldName[] {
  if (message.fieldNamed(path[0].text, true) !== undefined) return path;
  let text = "";
  for (const [index, part] of path.entries()) {
    text += index === 0 ? part.text : `.${part.text}`;
    if (message.extension(text) !== undefined)
      return [{ ...path[0], text, isExtension: true }, ...path.slice(index + 1)];
  }
  return path;
}

function resetsRequired(context: BindContext, { name, value }: Argument, scope: Scope): boolean {
  const isKnown = name?.text.toLowerCase() === RESET_ARGUMENT && value.kind !== "lambda";
  const resets = isKnown ? context.valueOf(context.bind.expression(context, value, scope)) : undefined;
  if (typeof resets === "boolean") return resets;
  throw invalidQuery(`The one named argument of FILTER_FIELDS is ${RESET_ARGUMENT}, TRUE or FALSE`, value.place);
}

function heldMessage(context: BindContext, { type }: Field): MessageType | null {
  const item = type.kind === "ARRAY" ? type.element : type;
  return item.kind === "PROTO" ? context.protos.message(item.name) : null;
}

function addException(
  context: BindContext,
  filter: FieldFilter,
  message: MessageType,
  [name, ...rest]: readonly FieldName[],
  keeps: boolean,
): void {
  const field = findField(context, message, name);
  const earlier = filter.exceptions.get(field.key);
  if (rest.length === 0) {
    if (earlier !== undefined)
      throw invalidQuery(`${field.name} is listed twice, or after a field of its own`, name.place);
    if (keeps === filter.keeps)
      throw invalidQuery(`${field.name} is already ${keeps ? "included" : "excluded"}`, name.place);
    filter.exceptions.set(field.key, { keeps, exceptions: new Map() });
    return;
  }
  const inner = heldMessage(context, field);
  if (inner === null) throw invalidQuery(`FILTER_FIELDS cannot go into ${field.name}, which is no message`, name.place);
  const next = earlier ?? { keeps: filter.keeps, exceptions: new Map() };
  filter.exceptions.set(field.key, next);
  addException(context, next, inner, rest, keeps);
}

function requireKept(
  context: BindContext,
  { keeps, exceptions }: FieldFilter,
  message: MessageType,
  place: Place,
): void {
  for (const { key, name, isRequired } of message.fields) {
    const filter = exceptions.get(key);
    if (!isRequired || (filter === undefined ? keeps : filter.keeps || filter.exceptions.size > 0)) continue;
    const hint = `Include it, or add ${RESET_ARGUMENT} => TRUE.`;
    throw invalidQuery(`FILTER_FIELDS would clear the required field ${message.name}.${name}`, place, hint);
  }
  for (const [key, filter] of exceptions) {
    const inner = filter.exceptions.size > 0 ? heldMessage(context, message.field(key)) : null;
    if (inner !== null) requireKept(context, filter, inner, place);
  }
}

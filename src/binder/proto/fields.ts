import { invalidQuery, type Place } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { fieldReader, oneofCase, presenceTest } from "../../functions/proto/fields.ts";
import type { ExpressionOf, FieldName } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import { typeName } from "../../values/type.ts";
import { convert } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { callOf } from "../expression/on-demand.ts";
import { storedType } from "../gql/schema.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";

/** In a statement that writes, a property is of the type ANY. One that has held one type of message is cast to it. */
export function asStoredMessage(context: BindContext, operand: Expr): Expr {
  if (operand.kind !== "property") return operand;
  const type = storedType(context, operand.element, operand.names);
  return type.kind === "PROTO" ? convert(context, operand, type) : operand;
}

/** `subject` starts the error for an operand that is no message. */
export function messageTypeOf(context: BindContext, { type }: Expr, subject: string, place: Place): MessageType {
  if (type.kind === "PROTO") return messageNamed(context, type.name, place);
  const hint = type.kind === "ANY" ? "CAST it to its message type." : undefined;
  throw invalidQuery(`${subject} needs a protocol buffer, not ${typeName(type)}`, place, hint);
}

export function messageNamed({ protos }: BindContext, name: string, place: Place | undefined): MessageType {
  if (protos.find(name)?.kind === "PROTO") return protos.message(name);
  throw invalidQuery(`Unknown message type ${name}`, place, protos.hintFor(name));
}

export function findField(context: BindContext, message: MessageType, name: FieldName): Field {
  const { text, place, isExtension } = name;
  context.grow(message.fields.length >> 6);
  const field = isExtension ? message.extension(text) : message.fieldNamed(text, context.rules.ignoresCase);
  if (field !== undefined) return field;
  if (isExtension) throw invalidQuery(`${message.name} has no extension ${text}`, place);
  const names = message.fields.map((each) => each.name);
  throw invalidQuery(`${message.name} has no field ${text}`, place, didYouMean(text, names));
}

/** `message.name`, `message.has_name` or `message.(extension)`. */
export function messageMember(context: BindContext, operand: Expr, name: FieldName): Expr {
  const { ignoresCase } = context.rules;
  const message = messageTypeOf(context, operand, "A field", name.place);
  const isField = name.isExtension || message.fieldNamed(name.text, ignoresCase) !== undefined;
  const tested = isField ? undefined : message.fieldTestedBy(name.text, ignoresCase);
  if (tested !== undefined) return hasField(message, operand, tested, name.place);
  return readField(message, operand, findField(context, message, name), name.place);
}

export function readField(message: MessageType, operand: Expr, { key, type }: Field, place: Place | undefined): Expr {
  return callOf(fieldReader(message.name, key, type), [operand], place);
}

function hasField(message: MessageType, operand: Expr, field: Field, place: Place | undefined): Expr {
  if (!field.isRepeated) return callOf(presenceTest(message.name, field.key), [operand], place);
  throw invalidQuery(`The repeated field ${field.name} is neither set nor unset`, place, "Test its ARRAY_LENGTH.");
}

/** What `message.*` lists, and the `has_` names, which a value table of messages also answers to. */
export function messageColumns(
  context: BindContext,
  operand: Expr,
  type: string,
): Record<"fields" | "tests", Column[]> {
  const { place } = operand;
  const message = messageNamed(context, type, place);
  context.grow(2 * message.fields.length);
  const names = new Set(message.fields.map(({ name }) => context.nameKey(name)));
  const testable = message.fields.filter(
    ({ name, isRepeated }) => !isRepeated && !names.has(context.nameKey(`has_${name}`)),
  );
  return {
    fields: message.fields.map((field) => ({ name: field.name, value: readField(message, operand, field, place) })),
    tests: testable.map((field) => ({ name: `has_${field.name}`, value: hasField(message, operand, field, place) })),
  };
}

export function bindExtractField(context: BindContext, syntax: ExpressionOf<"extractField">, scope: Scope): Expr {
  const { mode, field: name, place } = syntax;
  const operand = asStoredMessage(context, context.bind.expression(context, syntax.operand, scope));
  const message = messageTypeOf(context, operand, `EXTRACT(${mode}(…) FROM …)`, place);
  if (mode === "ONEOF_CASE") {
    const oneof = message.fields.find((field) => field.oneof && context.sameName(field.oneof, name.text))?.oneof;
    if (oneof === undefined) throw invalidQuery(`${message.name} has no oneof ${name.text}`, name.place);
    return callOf(oneofCase(message.name, oneof), [operand], place);
  }
  const field = findField(context, message, name);
  if (mode === "RAW") return callOf(fieldReader(message.name, field.key, field.raw.type, true), [operand], place);
  return (mode === "HAS" ? hasField : readField)(message, operand, field, place);
}

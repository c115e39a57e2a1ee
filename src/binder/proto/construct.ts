import { invalidQuery, type Place } from "../../common/errors.ts";
import { messageBuilder } from "../../functions/proto/fields.ts";
import type { Expression, ExpressionOf, FieldName, Name } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import { type StructType, type Type, typeName } from "../../values/type.ts";
import { coerce, constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { implicitName } from "../expression/constructors.ts";
import { callOf } from "../expression/on-demand.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";
import { findField, messageNamed } from "./fields.ts";

interface Assignment {
  readonly field: Field;
  readonly value: Expr;
  readonly place: Place;
}

/** `NEW type(…)` or `NEW type {…}`. */
export function bindNewMessage(context: BindContext, syntax: ExpressionOf<"message">, scope: Scope): Expr {
  const { type, place } = syntax;
  if (type === null)
    throw invalidQuery("These braces are not the value of a message's field", place, "Write NEW and a type.");
  return bindFields(context, messageNamed(context, type.text, type.place), syntax, scope);
}

function bindFields(context: BindContext, message: MessageType, syntax: ExpressionOf<"message">, scope: Scope): Expr {
  const assignments = syntax.fields.map(({ name, value }): Assignment => {
    const written = name ?? { text: implicitName(value), place: value.place };
    const field = namedField(context, message, written);
    return { field, value: bindFieldValue(context, value, field.type, scope), place: written.place };
  });
  return newMessage(context, message, assignments, syntax.place);
}

/** `SELECT AS type`. */
export function messageOfColumns(context: BindContext, type: Name, columns: readonly Column[]): Expr {
  const message = messageNamed(context, type.text, type.place);
  const assignments = columns.map(({ name, value }): Assignment => {
    const place = value.place ?? type.place;
    return { field: namedField(context, message, { text: name, place }), value, place };
  });
  return newMessage(context, message, assignments, type.place);
}

function namedField(context: BindContext, message: MessageType, name: FieldName): Field {
  if (name.text !== "") return findField(context, message, name);
  throw invalidQuery(`This value needs the name of a field of ${message.name}`, name.place, "Name it with AS.");
}

/** Braces with no NEW, alone or in a list, take the type of their field. */
function bindFieldValue(context: BindContext, syntax: Expression, type: Type, scope: Scope): Expr {
  const isBare = (part: Expression): boolean => part.kind === "message" && part.type === null;
  if (syntax.kind === "array" && type.kind === "ARRAY" && syntax.items.some(isBare)) {
    const items = syntax.items.map((item) =>
      coerce(context, bindFieldValue(context, item, type.element, scope), type.element, "An item of this array"),
    );
    return { kind: "array", items, type, place: syntax.place };
  }
  if (syntax.kind !== "message" || syntax.type !== null) return context.bind.expression(context, syntax, scope);
  if (type.kind === "PROTO") return bindFields(context, context.protos.message(type.name), syntax, scope);
  if (type.kind === "STRUCT") return bindMapEntry(context, syntax, type, scope);
  throw invalidQuery(`Braces make a message, but this field is of the type ${typeName(type)}`, syntax.place);
}

function bindMapEntry(context: BindContext, syntax: ExpressionOf<"message">, type: StructType, scope: Scope): Expr {
  const { fields, place } = syntax;
  const values = type.fields.map((part) => {
    const given = fields.find(({ name }) => context.sameName(name?.text ?? "", part.name));
    if (given === undefined || fields.length !== 2)
      throw invalidQuery("An entry of a map needs a key and a value", place);
    return coerce(context, bindFieldValue(context, given.value, part.type, scope), part.type, `The ${part.name}`);
  });
  return { kind: "struct", names: type.fields.map(({ name }) => name), values, type, place };
}

export function asFieldValue(context: BindContext, field: Field, value: Expr, place: Place): Expr {
  if (value.type.kind === "NULL") return constant(null, field.type);
  return coerce(context, value, field.type, `The field ${field.name}`, value.place ?? place);
}

function newMessage(context: BindContext, message: MessageType, assignments: readonly Assignment[], at: Place): Expr {
  const keys = new Set<string>();
  for (const { field, place } of assignments) {
    if (keys.has(field.key)) throw invalidQuery(`The field ${field.name} is given twice`, place);
    keys.add(field.key);
  }
  const missing = message.fields.find(({ isRequired, key }) => isRequired && !keys.has(key));
  if (missing !== undefined) throw invalidQuery(`${message.name} needs its required field ${missing.name}`, at);
  const values = assignments.map(({ field, value, place }) => asFieldValue(context, field, value, place));
  return callOf(messageBuilder({ kind: "PROTO", name: message.name }, [...keys]), values, at);
}

import { invalidQuery, type Place } from "../../common/errors.ts";
import { fieldReplacer } from "../../functions/proto/fields.ts";
import { MAP_CONTAINS_KEY, mapModifier, mapSubscript } from "../../functions/proto/maps.ts";
import { COUNTERPARTS, type Counterpart, fromProto, toProto } from "../../functions/proto/well-known.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import { sameType } from "../../values/coercion.ts";
import type { Field } from "../../values/protos/field.ts";
import { type Type, typeName } from "../../values/type.ts";
import { coerce, constant, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { plainArguments } from "../expression/arguments.ts";
import { callOf } from "../expression/on-demand.ts";
import { callFunction } from "../expression/operators.ts";
import type { Scope } from "../scope.ts";
import { asFieldValue } from "./construct.ts";
import { asStoredMessage, findField, messageNamed, messageTypeOf, readField } from "./fields.ts";
import { bindFilterFields } from "./filter-fields.ts";

type Call = ExpressionOf<"call">;

/** Their types depend on a graph's descriptors, so the registry of functions cannot declare them. */
export const PROTO_FUNCTIONS: readonly [string, (context: BindContext, call: Call, scope: Scope) => Expr][] = [
  ["FILTER_FIELDS", bindFilterFields],
  ["FROM_PROTO", bindFromProto],
  ["PROTO_DEFAULT_IF_NULL", bindDefaultIfNull],
  ["PROTO_MAP_CONTAINS_KEY", bindMapContainsKey],
  ["PROTO_MODIFY_MAP", bindModifyMap],
  ["REPLACE_FIELDS", bindReplaceFields],
  ["TO_PROTO", bindToProto],
];

function bindArguments(context: BindContext, call: Call, count: number, scope: Scope): Expr[] {
  return plainArguments(call, count).map((argument) => context.bind.expression(context, argument, scope));
}

function bindReplaceFields(context: BindContext, call: Call, scope: Scope): Expr {
  const [first, ...values] = bindArguments(context, call, Math.max(2, call.args.length), scope);
  const operand = asStoredMessage(context, first);
  const root = messageTypeOf(context, operand, call.name, call.place);
  const paths: string[][] = [];
  const converted = call.args.slice(1).map(({ alias, path = alias && [alias], value }, index) => {
    if (path === undefined) throw invalidQuery("Each value of REPLACE_FIELDS needs AS and a field", value.place);
    const fields: Field[] = [];
    for (const name of path) {
      const outer = fields.at(-1);
      if (outer !== undefined && outer.type.kind !== "PROTO") {
        throw invalidQuery(`REPLACE_FIELDS cannot go into ${outer.name}, which is not one message`, name.place);
      }
      const message = outer?.type.kind === "PROTO" ? context.protos.message(outer.type.name) : root;
      fields.push(findField(context, message, name));
    }
    const keys = fields.map(({ key }) => key);
    context.grow(paths.length >> 4);
    if (paths.some((other) => other.every((key, depth) => depth >= keys.length || key === keys[depth]))) {
      throw invalidQuery("Two paths of REPLACE_FIELDS overlap", path[0].place);
    }
    paths.push(keys);
    return asFieldValue(context, fields[fields.length - 1], values[index], value.place);
  });
  return callOf(fieldReplacer({ kind: "PROTO", name: root.name }, paths), [operand, ...converted], call.place);
}

function bindDefaultIfNull(context: BindContext, call: Call, scope: Scope): Expr {
  const [access] = plainArguments(call, 1);
  if (access.kind !== "dot") throw invalidQuery(`${call.name} needs a field of a message, as in m.name`, access.place);
  const operand = asStoredMessage(context, context.bind.expression(context, access.operand, scope));
  const message = messageTypeOf(context, operand, call.name, access.place);
  const field = findField(context, message, access.name);
  if (field.isRequired || !field.usesDefault) {
    throw invalidQuery(`${call.name} needs an optional field that has a default, unlike ${field.name}`, access.place);
  }
  const args = [readField(message, operand, field, access.place), constant(field.defaultValue, field.type)];
  return callFunction(context, "IFNULL", args, call.place);
}

/** The types of a map's keys and values. */
function entryTypes({ type }: Expr, subject: string, place: Place): Type[] {
  const fields = type.kind === "ARRAY" && type.element.kind === "STRUCT" ? type.element.fields : [];
  if (fields.map(({ name }) => name).join() === "key,value") return fields.map((field) => field.type);
  const hint = type.kind === "ANY" ? "CAST the message that has the field to its type." : undefined;
  throw invalidQuery(`${subject} needs a map field, not ${typeName(type)}`, place, hint);
}

export function subscriptMap(context: BindContext, map: Expr, wrapper: string, key: Expr, place: Place): Expr {
  const [keyType, valueType] = entryTypes(map, wrapper, place);
  return callOf(
    mapSubscript(valueType, wrapper === "SAFE_KEY"),
    [map, coerce(context, key, keyType, "The key")],
    place,
  );
}

function bindMapContainsKey(context: BindContext, call: Call, scope: Scope): Expr {
  const [map, key] = bindArguments(context, call, 2, scope);
  const [keyType] = entryTypes(map, call.name, call.place);
  return callOf(MAP_CONTAINS_KEY, [map, coerce(context, key, keyType, "The key")], call.place);
}

function bindModifyMap(context: BindContext, call: Call, scope: Scope): Expr {
  const { name, args, place } = call;
  if (args.length < 3 || args.length % 2 === 0) throw invalidQuery(`${name} takes a map, then keys and values`, place);
  const [map, ...pairs] = bindArguments(context, call, args.length, scope);
  const types = entryTypes(map, name, place);
  const converted = pairs.map((part, at) => coerce(context, part, types[at % 2], at % 2 === 0 ? "A key" : "A value"));
  return callOf(mapModifier(map.type), [map, ...converted], place);
}

/** The one argument, and the message that it is or that stands for its type. */
function bindConvertible(context: BindContext, call: Call, scope: Scope): [Expr, Counterpart] {
  const operand = typeNulls(context, asStoredMessage(context, bindArguments(context, call, 1, scope)[0]));
  const { type } = operand;
  const counterpart = COUNTERPARTS.find((each) =>
    type.kind === "PROTO" ? each.message === type.name : sameType(each.type, type),
  );
  if (counterpart === undefined) throw invalidQuery(`${call.name} does not take ${typeName(type)}`, call.place);
  return [operand, counterpart];
}

/** The graph registers the types of google.type itself, and so could give them other fields. */
function checked(context: BindContext, counterpart: Counterpart, place: Place): Counterpart {
  const message = messageNamed(context, counterpart.message, place);
  const odd = counterpart.fields.find((name) => message.fieldNamed(name, false)?.type !== counterpart.fieldType);
  if (odd !== undefined) throw invalidQuery(`This graph's ${message.name} lacks the usual field ${odd}`, place);
  return counterpart;
}

function bindToProto(context: BindContext, call: Call, scope: Scope): Expr {
  const [operand, counterpart] = bindConvertible(context, call, scope);
  if (operand.type.kind === "PROTO") return operand;
  return callOf(toProto(checked(context, counterpart, call.place)), [operand], call.place);
}

function bindFromProto(context: BindContext, call: Call, scope: Scope): Expr {
  const [operand, counterpart] = bindConvertible(context, call, scope);
  if (operand.type.kind !== "PROTO") return operand;
  return callOf(fromProto(checked(context, counterpart, call.place)), [operand], call.place);
}

import type { KeyPart } from "../../common/keys.ts";
import { isJsonArray } from "../../values/json/model.ts";
import { codingSteps } from "../../values/protos/checked.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import type { NamedType } from "../../values/type.ts";
import { type Json, ProtoValue } from "../../values/value.ts";
import type { CallContext, ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";

/** What FILTER_FIELDS keeps of a message, or of a field: all or nothing, but for the fields that are listed. */
export interface FieldFilter {
  readonly keeps: boolean;
  readonly exceptions: Map<string, FieldFilter>;
}

export function fieldFilter(type: NamedType, filter: FieldFilter): ResolvedScalar {
  return scalarOnDemand("FILTER_FIELDS", keyOf(filter), type, ([operand], context) => () => {
    const value = operand() as ProtoValue | null;
    return value && filtered(context, value, filter);
  });
}

function keyOf({ keeps, exceptions }: FieldFilter): KeyPart {
  return [keeps, ...Array.from(exceptions, ([key, inner]) => [key, keyOf(inner)])];
}

function filtered(context: CallContext, value: ProtoValue, { keeps, exceptions }: FieldFilter): ProtoValue {
  const message = context.protos.message(value.type);
  context.budget.step(codingSteps(value));
  const members = new Map<string, Json>();
  for (const [key, json] of message.members(value)) {
    const inner = exceptions.get(key);
    if (inner !== undefined && inner.exceptions.size > 0) {
      members.set(key, filteredField(context, message.field(key), json, inner));
    } else if (inner?.keeps ?? keeps) {
      members.set(key, json);
    }
  }
  // The binder lets a required field be dropped only if it is to be reset.
  for (const field of message.fields) {
    if (field.isRequired && !members.has(field.key)) members.set(field.key, resetJson(context, field, [message]));
  }
  return message.fromMembers(members);
}

function filteredField(context: CallContext, { type }: Field, json: Json, filter: FieldFilter): Json {
  const { name } = (type.kind === "ARRAY" ? type.element : type) as NamedType;
  const filterOne = (item: Json): Json => filtered(context, new ProtoValue(name, item), filter).json;
  return type.kind === "ARRAY" && isJsonArray(json) ? json.map(filterOne) : filterOne(json);
}

/** `around` holds the messages on the way here, since one that requires itself has no value to be reset to. */
function resetJson(context: CallContext, field: Field, around: readonly MessageType[]): Json {
  context.budget.step(around.length);
  if (field.type.kind !== "PROTO") return field.defaultJson;
  const message = context.protos.message(field.type.name);
  const required = around.includes(message) ? [] : message.fields.filter(({ isRequired }) => isRequired);
  const members = required.map((inner) => [inner.key, resetJson(context, inner, [...around, message])] as const);
  return message.fromMembers(new Map(members)).json;
}

// Each function names its message and its fields, and finds them when it is compiled, so that no plan holds descriptors.
import { runtimeError } from "../../common/errors.ts";
import type { JsonObject } from "../../values/json/model.ts";
import { codingSteps } from "../../values/protos/checked.ts";
import type { Field } from "../../values/protos/field.ts";
import type { MessageType } from "../../values/protos/message-type.ts";
import { sizeOf } from "../../values/size.ts";
import { BOOL, type NamedType, STRING, type Type } from "../../values/type.ts";
import type { ProtoValue, Value } from "../../values/value.ts";
import type { CallContext, ResolvedScalar } from "../callable.ts";
import { scalarOnDemand } from "../on-demand.ts";

type MemberReader = (members: JsonObject) => Value;

function reading(
  name: string,
  message: string,
  type: Type,
  readerFor: (message: MessageType, context: CallContext) => MemberReader,
): ResolvedScalar {
  return scalarOnDemand(name, message, type, ([operand], context) => {
    const messageType = context.protos.message(message);
    const read = readerFor(messageType, context);
    return () => {
      const value = operand() as ProtoValue | null;
      if (value === null) return null;
      if (messageType.hasCustomJson) context.budget.step(codingSteps(value));
      return read(messageType.members(value));
    };
  });
}

export function fieldReader(message: string, key: string, type: Type, isRaw = false): ResolvedScalar {
  return reading(`${isRaw ? "$raw" : "$field"} ${key}`, message, type, (messageType, { budget }) => {
    const field = isRaw ? messageType.field(key).raw : messageType.field(key);
    if (!field.isRepeated && type.kind !== "BYTES") return (members) => field.read(members);
    return (members) => {
      const value = field.read(members);
      budget.step(sizeOf(value) >> 4);
      return value;
    };
  });
}

export function presenceTest(message: string, key: string): ResolvedScalar {
  return reading(`$has ${key}`, message, BOOL, () => (members) => members.has(key));
}

export function oneofCase(message: string, oneof: string): ResolvedScalar {
  return reading(`$oneof_case ${oneof}`, message, STRING, ({ fields }) => {
    const cases = fields.filter((field) => field.oneof === oneof);
    return (members) => cases.find(({ key }) => members.has(key))?.name ?? "";
  });
}

/** Its arguments are the fields' values, in order. */
export function messageBuilder(type: NamedType, keys: readonly string[]): ResolvedScalar {
  return scalarOnDemand(`NEW ${type.name}`, [...keys], type, (args, context) => {
    const message = context.protos.message(type.name);
    const fields = keys.map((key) => message.field(key));
    return () => {
      const values = args.map((arg) => arg());
      return built(context, message, null, fields, values);
    };
  });
}

/** Its arguments are a message, and a value for each path of keys. */
export function fieldReplacer(type: NamedType, paths: readonly (readonly string[])[]): ResolvedScalar {
  const variant = paths.map((path) => [...path]);
  return scalarOnDemand("REPLACE_FIELDS", variant, type, ([operand, ...args], context) => () => {
    const original = operand() as ProtoValue | null;
    const values = args.map((arg) => arg());
    return original && paths.reduce((current, path, at) => replaced(context, current, path, values[at]), original);
  });
}

function replaced(context: CallContext, base: ProtoValue, [key, ...rest]: readonly string[], value: Value): ProtoValue {
  const message = context.protos.message(base.type);
  const field = message.field(key);
  if (rest.length === 0) return built(context, message, base, [field], [value]);
  const inner = field.read(message.members(base)) as ProtoValue | null;
  if (inner === null) throw runtimeError(`REPLACE_FIELDS cannot change a field of ${field.name}, which is not set`);
  return built(context, message, base, [field], [replaced(context, inner, rest, value)]);
}

export function built(
  { budget }: CallContext,
  message: MessageType,
  base: ProtoValue | null,
  fields: readonly Field[],
  values: readonly Value[],
): ProtoValue {
  const parts = [base, values];
  budget.allowValue(sizeOf(parts));
  budget.step(codingSteps(parts) + message.fields.length);
  return message.build(base, fields, values);
}

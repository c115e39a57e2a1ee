import type { Budget } from "../../common/budget.ts";
import { badRequest, isRuntimeError } from "../../common/errors.ts";
import type { ElementRecord, Property } from "../element.ts";
import { sizeOf } from "../size.ts";
import { isList, isNamedValue, StructValue, type Value } from "../value.ts";
import type { ProtoRegistry } from "./registry.ts";

function holdsProtos(value: Value): boolean {
  if (typeof value !== "object") return false;
  if (isList(value)) return value.some(holdsProtos);
  return value instanceof StructValue ? holdsProtos(value.values) : isNamedValue(value);
}

/**
 * The exact form is read before the graph is known, so its messages and enums are only as the caller wrote them.
 * Parameters and imported properties pass through here before anything else reads them.
 */
export function withCheckedProtos(value: Value, protos: ProtoRegistry, subject: string): Value {
  if (!holdsProtos(value)) return value;
  const check = (part: Value): Value => {
    if (isList(part)) return part.map(check);
    if (part instanceof StructValue) return new StructValue(part.names, part.values.map(check));
    return isNamedValue(part) ? protos.check(part) : part;
  };
  try {
    return check(value);
  } catch (error) {
    throw isRuntimeError(error) ? badRequest(`${subject}: ${error.message}`, undefined, error.hint) : error;
  }
}

export function withCheckedProperties(record: ElementRecord, protos: ProtoRegistry, budget: Budget): ElementRecord {
  if (!record.properties.some((property) => holdsProtos(property[1]))) return record;
  const properties = record.properties.map(([name, value]): Property => {
    budget.step(codingSteps(value));
    return [name, withCheckedProtos(value, protos, `Property ${name}`)];
  });
  return { ...record, properties };
}

/** What it costs to take a value through the library, as parsing or printing a message does. */
export function codingSteps(value: Value): number {
  return 40 + (sizeOf(value) >> 3);
}

import type { Budget } from "../common/budget.ts";
import { isNamedType, type Type } from "./type.ts";
import { kindOf } from "./type-of.ts";
import { isList, isNamedValue, StructValue, type Value } from "./value.ts";

/** As the value is, with no conversion. NULL has every type, and a record's fields may come in any order. */
export function hasType(value: Value, type: Type, budget: Budget): boolean {
  budget.step();
  if (value === null || type.kind === "ANY") return true;
  if (type.kind === "ARRAY") return isList(value) && value.every((item) => hasType(item, type.element, budget));
  if (isNamedType(type)) return isNamedValue(value) && value.type === type.name;
  if (type.kind !== "STRUCT") return kindOf(value) === type.kind;
  if (!(value instanceof StructValue) || value.names.length !== type.fields.length) return false;
  return type.fields.every((field, index) => {
    const position = field.name === "" ? index : value.names.indexOf(field.name);
    return position >= 0 && hasType(value.values[position], field.type, budget);
  });
}

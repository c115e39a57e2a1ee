import type { Budget } from "../common/budget.ts";
import { BOOL, isNamedType, type Type, typeKey, typeName } from "../values/type.ts";
import { kindOf } from "../values/type-of.ts";
import { isList, isNamedValue, StructValue, type Value } from "../values/value.ts";
import type { ResolvedScalar } from "./callable.ts";

/** `IS TYPED`. It is made for each type rather than looked up. "RECORD" is a record with any fields. */
export function typeTest(type: Type | "RECORD", allowsNull: boolean): ResolvedScalar {
  const name = `IS TYPED ${type === "RECORD" ? type : typeName(type)}${allowsNull ? "" : " NOT NULL"}`;
  return {
    name,
    variant: type === "RECORD" ? type : typeKey(type),
    type: BOOL,
    argumentTypes: [{ kind: "ANY" }],
    volatile: false,
    infallible: true,
    compile:
      ([operand], { budget }) =>
      () => {
        const value = operand();
        if (value === null) return allowsNull;
        return type === "RECORD" ? value instanceof StructValue : hasType(value, type, budget);
      },
  };
}

function hasType(value: Value, type: Type, budget: Budget): boolean {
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

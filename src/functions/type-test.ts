import { hasType } from "../values/has-type.ts";
import { BOOL, type Type, typeKey, typeName } from "../values/type.ts";
import { StructValue } from "../values/value.ts";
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

import { invalidQuery, isRuntimeError } from "../../common/errors.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { collator, ordersByCodePoint } from "../../values/collation.ts";
import { STRING } from "../../values/type.ts";
import { constant } from "../coercion.ts";

export interface Collated {
  /** The operands, without the calls of COLLATE around them. */
  readonly operands: readonly Expr[];
  /** The name of the collation that holds for all of them. Null for the order of code points. */
  readonly collation: Expr | null;
}

/** Finds the collation of an operator: any operand may give it, and those that do must agree. */
export function splitCollation(operands: readonly Expr[]): Collated {
  let found = "";
  for (const call of operands.filter(isCollateCall)) {
    const name = collationName(call);
    if (name !== "" && found !== "" && name !== found) {
      throw invalidQuery(`The collations ${found} and ${name} conflict`, call.place);
    }
    found ||= name;
  }
  return { operands: operands.map(uncollated), collation: ordersByCodePoint(found) ? null : constant(found, STRING) };
}

function isCollateCall(expr: Expr): expr is ExprOf<"call"> {
  return expr.kind === "call" && expr.callee.name === "COLLATE";
}

/** An outer collation replaces an inner one. */
function uncollated(expr: Expr): Expr {
  return isCollateCall(expr) ? uncollated(expr.args[0]) : expr;
}

function collationName({ args: [, name], place }: ExprOf<"call">): string {
  if (name.kind !== "constant" || typeof name.value !== "string") {
    throw invalidQuery("The collation of COLLATE must be a string literal", name.place ?? place);
  }
  try {
    collator(name.value);
    return name.value;
  } catch (error) {
    throw isRuntimeError(error) ? invalidQuery(error.message, name.place, error.hint) : error;
  }
}

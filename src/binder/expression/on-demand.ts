import type { Place } from "../../common/errors.ts";
import type { ResolvedScalar } from "../../functions/callable.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";

/** A call of a function that is made on demand, with arguments that already have the types that it needs. */
export function callOf(callee: ResolvedScalar, args: readonly Expr[], place: Place | undefined): ExprOf<"call"> {
  return { kind: "call", callee, args, type: callee.type, place };
}

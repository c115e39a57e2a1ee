import { located, type Place } from "../../common/errors.ts";
import type { ValueArgument } from "../../functions/callable.ts";
import { resolveScalar } from "../../functions/index.ts";
import type { Expr } from "../../plan/expression.ts";
import { BOOL } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { constant, convert, originOf } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { type Collated, splitCollation, withResultCollation } from "./collation.ts";

export function describeArgument(expr: Expr, name?: string, alias?: string): ValueArgument {
  const argument = { kind: "value", type: expr.type, origin: originOf(expr), name, alias } as const;
  if (expr.kind !== "constant") return argument;
  return {
    ...argument,
    // A plan serves other literals only if it was made without reading this one.
    get constant(): Value | undefined {
      return expr.value;
    },
  };
}

/** Calls a scalar function or an operator with arguments that are already bound. */
export function callFunction(
  context: BindContext,
  name: string,
  args: readonly Expr[],
  place: Place | undefined,
): Expr {
  return name === "$like" ? like(context, splitCollation(args), place) : resolveCall(context, name, args, place);
}

/** `text LIKE pattern`, or one test of LIKE ANY or LIKE ALL. */
export function like(
  context: BindContext,
  { operands, collation }: Collated,
  place: Place | undefined,
  isQuantified = false,
): Expr {
  if (collation === null) return resolveCall(context, "$like", operands, place);
  return resolveCall(context, "$collated_like", [...operands, collation, constant(isQuantified, BOOL)], place);
}

function resolveCall(context: BindContext, name: string, args: readonly Expr[], place: Place | undefined): Expr {
  const described = args.map((arg) => describeArgument(arg));
  const callee = at(place, () => resolveScalar(name, described, context.dialect));
  const converted = args.map((arg, index) => convert(context, arg, callee.argumentTypes[index]));
  return withResultCollation(context, { kind: "call", callee, args: converted, type: callee.type, place });
}

/** Runs a step of a lower layer, whose errors know no place. */
export function at<Result>(place: Place | undefined, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw located(error, place);
  }
}

export function isNull(operand: Expr): Expr {
  return { kind: "isNull", operand, type: BOOL, place: operand.place };
}

export function not(operand: Expr): Expr {
  return { kind: "not", operand, type: BOOL, place: operand.place };
}

export function negatedIf(negated: boolean, condition: Expr): Expr {
  return negated ? not(condition) : condition;
}

export function connect(kind: "and" | "or", operands: readonly Expr[]): Expr {
  return operands.length === 1 ? operands[0] : { kind, operands, type: BOOL, place: operands[0].place };
}

/** `IF(when, result, otherwise)`, for branches of one type. */
export function choose(when: Expr, result: Expr, otherwise: Expr): Expr {
  return { kind: "case", branches: [{ when, result }], otherwise, type: otherwise.type, place: otherwise.place };
}

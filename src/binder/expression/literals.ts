import { invalidQuery, isRuntimeError, type Place } from "../../common/errors.ts";
import { extendedFormat } from "../../functions/temporal/iso-input.ts";
import { isMomentKind } from "../../functions/temporal/parameters.ts";
import type { Expression, ExpressionOf } from "../../language/ast.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { intervalFromParts } from "../../values/interval.ts";
import { literalValue } from "../../values/literal.ts";
import { int64 } from "../../values/numbers.ts";
import { namesZone } from "../../values/time/parse.ts";
import { FLOAT64, INT64, INTERVAL, TIMESTAMP } from "../../values/type.ts";
import { typeOf } from "../../values/type-of.ts";
import { float64, type Value } from "../../values/value.ts";
import type { WrittenExpr } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { callFunction } from "./operators.ts";
import { bindType } from "./types.ts";

export type WrittenConstant = ExprOf<"constant"> & WrittenExpr;

export function literal(value: Value, place: Place): WrittenConstant {
  return { kind: "constant", value, type: typeOf(value), place, untyped: true };
}

export function bindInteger({ value, place }: ExpressionOf<"integer">): WrittenConstant {
  return { kind: "constant", value: valid(place, () => int64(value)), type: INT64, place, untyped: true };
}

export function bindFloat({ text, place }: Pick<ExpressionOf<"float">, "text" | "place">): WrittenConstant {
  const float = Number(text);
  if (!Number.isFinite(float)) throw invalidQuery(`The number ${text} is out of range for FLOAT64`, place);
  return { kind: "constant", value: float64(float), type: FLOAT64, place, untyped: true, digits: text };
}

/** A string or a number, which means the same wherever it stands. Null for any other expression. */
export function bindPlainLiteral(syntax: Expression): WrittenConstant | null {
  if (syntax.kind === "integer") return bindInteger(syntax);
  if (syntax.kind === "float") return bindFloat(syntax);
  if (syntax.kind === "literal") return typeof syntax.value === "string" ? literal(syntax.value, syntax.place) : null;
  if (syntax.kind !== "unary" || syntax.operator !== "-") return null;
  const { operand, place } = syntax;
  const isNegativeLiteral = operand.kind === "float" && !operand.text.startsWith("-");
  return isNegativeLiteral ? bindFloat({ text: `-${operand.text}`, place }) : null;
}

export function bindTypedLiteral(context: BindContext, syntax: ExpressionOf<"typedLiteral">): Expr {
  const { basicTemporalLiterals, zonedDatetimeIsInstant } = context.rules;
  const written = bindType(syntax.type, context.protos);
  const { place } = syntax;
  const text =
    basicTemporalLiterals && isMomentKind(written.kind) ? extendedFormat(syntax.text, written.kind) : syntax.text;
  const type = zonedDatetimeIsInstant && written.kind === "DATETIME" && namesZone(text) ? TIMESTAMP : written;
  return { kind: "constant", value: valid(place, () => literalValue(type, text, context)), type, place };
}

export function bindInterval(context: BindContext, syntax: ExpressionOf<"interval">, scope: Scope): Expr {
  const { part, toPart, place } = syntax;
  const amount = context.bind.expression(context, syntax.value, scope);
  if (amount.kind === "constant" && typeof amount.value === "string") {
    const text = amount.value;
    return {
      kind: "constant",
      value: valid(place, () => intervalFromParts(text, part, toPart)),
      type: INTERVAL,
      place,
    };
  }
  if (toPart !== null) throw invalidQuery(`INTERVAL … ${part} TO ${toPart} needs a string literal`, place);
  return callFunction(context, "$interval", [amount, literal(part, place)], place);
}

/** A literal that stands for no value is a fault of the query, not of its run. */
function valid(place: Place, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw isRuntimeError(error) ? invalidQuery(error.message, place, error.hint) : error;
  }
}

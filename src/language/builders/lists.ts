import type { Place } from "../../common/errors.ts";
import type { Expression, Lambda, Name } from "../ast.ts";
import type { Token } from "../token.ts";
import { plainCall } from "./expressions.ts";

/** `item IN list`. */
export interface Iteration {
  readonly item: Name;
  readonly list: Expression;
}

function lambda(parameters: readonly Name[], body: Expression): Lambda {
  return { kind: "lambda", parameters, body, place: body.place };
}

export function comprehension(
  { item, list }: Iteration,
  filter: Expression | null,
  value: Expression | null,
  place: Place,
): Expression {
  const kept = filter === null ? list : plainCall("ARRAY_FILTER", [list, lambda([item], filter)], place);
  return value === null ? kept : plainCall("ARRAY_TRANSFORM", [kept, lambda([item], value)], place);
}

export function quantifier(
  [[word], , { item, list }, condition]: [[Token], Token, Iteration, Expression],
  place: Place,
): Expression {
  return plainCall(`$${word.text.toLowerCase()}`, [list, lambda([item], condition)], place);
}

export function reduce(
  [, , total, , initial, , { item, list }, , next]: [
    Token,
    Token,
    Name,
    Token,
    Expression,
    Token,
    Iteration,
    Token,
    Expression,
  ],
  place: Place,
): Expression {
  return plainCall("$reduce", [initial, list, lambda([total, item], next)], place);
}

export function slice(
  [list, { start, end }]: [Expression, Record<"start" | "end", Expression | null>],
  place: Place,
): Expression {
  const first = start ?? { kind: "integer", value: 0n, place };
  return plainCall("$slice", end === null ? [list, first] : [list, first, end], place);
}

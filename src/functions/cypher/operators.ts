import { runtimeError } from "../../common/errors.ts";
import { sameType } from "../../values/coercion.ts";
import { allowNesting } from "../../values/nesting.ts";
import { int64, toNumber } from "../../values/numbers.ts";
import { sizeOf } from "../../values/size.ts";
import { ANY, arrayOf, BOOL, FLOAT64, INT64, STRING, type Type } from "../../values/type.ts";
import { type Float64, float64, type Int64, isList, type Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ARRAY_OF_T, type FunctionDeclaration, type Overload, oneOf, overload, scalar, T } from "../declare.ts";
import { ADDED, PREFERRED } from "./options.ts";
import { cypherText } from "./text.ts";

type List = readonly Value[];

const PRINTABLE = oneOf("INT64", "FLOAT64", "NUMERIC", "BOOL");

/** As IEEE 754 has it: no result is an error. */
function onFloats(operate: (a: number, b: number) => number): Overload {
  const body = (_: CallContext, a: Float64, b: Float64): Value => float64(operate(toNumber(a), toNumber(b)));
  return overload([FLOAT64, FLOAT64], FLOAT64, body, PREFERRED);
}

function quotient(_: CallContext, a: Int64, b: Int64): Value {
  if (b === 0) throw runtimeError("division by zero");
  return typeof a === "number" && typeof b === "number" ? (a - (a % b)) / b + 0 : int64(BigInt(a) / BigInt(b));
}

function listWith(list: Type, item: Type): Type {
  const isUniform = list.kind === "ARRAY" && (list.element.kind === "NULL" || sameType(list.element, item));
  return arrayOf(isUniform ? item : ANY);
}

function checkedValue({ budget }: CallContext, value: Value): Value {
  budget.allowValue(sizeOf(value));
  allowNesting(value, budget.limits);
  return value;
}

function joinedText(context: CallContext, a: Value, b: Value): Value {
  return checkedValue(context, cypherText(context, a) + cypherText(context, b));
}

function joinedItems(context: CallContext, a: Value, b: Value): Value {
  return checkedValue(context, [...(isList(a) ? a : [a]), ...(isList(b) ? b : [b])]);
}

export const CYPHER_OPERATORS: readonly FunctionDeclaration[] = [
  scalar("+", "Also puts an item at either end of a list, and joins a string with a number or a BOOL.", [
    onFloats((a, b) => a + b),
    overload([ARRAY_OF_T, ANY], ([list, item]) => listWith(list, item), joinedItems, ADDED),
    overload([ANY, ARRAY_OF_T], ([item, list]) => listWith(list, item), joinedItems, ADDED),
    overload([STRING, PRINTABLE], STRING, joinedText, ADDED),
    overload([PRINTABLE, STRING], STRING, joinedText, ADDED),
  ]),
  scalar("-", "A FLOAT64 may overflow to an infinity.", [onFloats((a, b) => a - b)]),
  scalar("*", "A FLOAT64 may overflow to an infinity.", [onFloats((a, b) => a * b)]),
  scalar("/", "Integers give an integer, rounded towards zero. A FLOAT64 divided by zero is infinite or NaN.", [
    overload([INT64, INT64], INT64, quotient, PREFERRED),
    onFloats((a, b) => a / b),
  ]),
  scalar("%", "The remainder of a FLOAT64 divided by zero is NaN.", [onFloats((a, b) => a % b)]),
  scalar("POWER", "`a ^ b` may be infinite or NaN.", [onFloats((a, b) => a ** b)]),
  scalar("$subscript", "`list[i]` is NULL out of bounds.", [
    overload([ARRAY_OF_T, INT64], T, (_, list: List, index: Int64) => list.at(Number(index)) ?? null, PREFERRED),
  ]),
  scalar(["STARTS_WITH", "ENDS_WITH", "CONTAINS", "REGEXP_MATCH"], "NULL unless both operands are strings.", [
    overload([ANY, ANY], BOOL, () => null, ADDED),
  ]),
];

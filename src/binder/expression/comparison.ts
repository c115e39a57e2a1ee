import { invalidQuery, type Place } from "../../common/errors.ts";
import type { ComparisonOperator, Expr } from "../../plan/expression.ts";
import { supertype } from "../../values/coercion.ts";
import { ANY, arrayOf, BOOL, INT64, STRING, type Type, typeName } from "../../values/type.ts";
import { isNumberType } from "../../values/type-rules.ts";
import { categoryOf } from "../../values/types/index.ts";
import {
  coerce,
  commonType,
  constant,
  convert,
  listTypes,
  mergeCollations,
  originOf,
  requireGroupable,
  requireOrderable,
  type WrittenExpr,
} from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { type Collated, collationKey, isCollated, splitCollation } from "./collation.ts";
import { callFunction } from "./operators.ts";

export function compare(
  context: BindContext,
  operator: ComparisonOperator,
  left: Expr,
  right: Expr,
  place: Place | undefined,
): Expr {
  return compareCollated(context, operator, splitCollation([left, right]), place);
}

export function compareCollated(
  context: BindContext,
  operator: ComparisonOperator,
  { operands: [left, right], collation }: Collated,
  place: Place | undefined,
): Expr {
  const use = `The operator ${operator}`;
  if (collation !== null) {
    const texts = [left, right].map((operand) => coerce(context, operand, STRING, "What COLLATE compares", place));
    const order = callFunction(context, "$collated_order", [...texts, collation], place);
    return { kind: "compare", operator, left: order, right: constant(0, INT64), type: BOOL, place };
  }
  const orders = operator !== "=" && operator !== "<>";
  const operands = comparable(context, [left, right], use, place, orders);
  if (orders) requireOrderable(context, operands[0], use, place);
  return { kind: "compare", operator, left: operands[0], right: operands[1], type: BOOL, place };
}

export function isDistinctFrom(context: BindContext, left: Expr, right: Expr, place: Place): Expr {
  const operands = comparable(context, [left, right], "IS DISTINCT FROM", place);
  return callFunction(context, "$is_distinct_from", operands, place);
}

/** `operand IN (item, …)`. */
export function inItems(context: BindContext, operand: Expr, items: readonly Expr[], place: Place): Expr {
  const [sought, ...converted] = comparable(context, [operand, ...items], "IN", place);
  const uniform = converted.every((item) => item.type.kind === converted[0].type.kind);
  const list: Expr = { kind: "array", items: converted, type: arrayOf((uniform && converted[0]?.type) || ANY) };
  return { kind: "in", operand: sought, list, type: BOOL, place };
}

/** `operand IN array`. */
export function inArray(context: BindContext, operand: Expr, array: WrittenExpr, place: Place): Expr {
  if (array.kind === "array" && array.untyped) return inItems(context, operand, array.items, place);
  if (array.type.kind === "ANY" || array.type.kind === "NULL") {
    return { kind: "in", operand, list: array, type: BOOL, place };
  }
  if (array.type.kind !== "ARRAY") throw invalidQuery(`IN needs an array, not ${typeName(array.type)}`, place);
  const candidate = standIn(array, array.type.element);
  const [sought, item] = comparable(context, [operand, candidate], "IN", place);
  const list = convert(context, array, arrayOf(item.type));
  const collated = context.usesCollation ? mergeCollations(item.type, [candidate, operand]) : item.type;
  return { kind: "in", operand: sought, list: collationKey(context, list, arrayOf(collated)), type: BOOL, place };
}

/** An expression that coerces as the items of the array do. It is never run. */
function standIn(array: Expr, type: Type): Expr {
  return originOf(array) === "parameter" ? { kind: "parameter", name: "", type } : { kind: "column", slot: -1, type };
}

/** Converts the operands no more than comparing them needs, so that the planner still sees columns and properties. */
function comparable(
  context: BindContext,
  operands: readonly Expr[],
  use: string,
  place: Place | undefined,
  orders = false,
): Expr[] {
  const known = operands.filter(({ type }) => type.kind !== "ANY");
  const { mixedTypes } = context.rules;
  const hasCollations = known.some((operand) => isCollated(context, operand));
  if (known.length === 0 || (mixedTypes && !hasCollations && known.every(isComposite))) return [...operands];
  const isTemporal = ({ type }: Expr): boolean => categoryOf(type.kind) === "temporal";
  if (!context.rules.comparesAcrossTemporalTypes && known.some(isTemporal)) return [...operands];
  const type = mixedTypes && !hasCollations ? strictSupertype(known) : commonType(context, known);
  if (type === null) {
    // Where types may mix, values of unrelated types are simply unequal.
    if (mixedTypes && (!orders || context.rules.unrelatedOrder === "null")) return [...operands];
    throw invalidQuery(`${use} cannot compare values of the types ${listTypes(operands)}`, place);
  }
  const converted = operands.map((operand) => {
    const { kind } = operand.type;
    // Numbers compare exactly. GoogleSQL rounds to FLOAT64 first, which is left out only where it would hide a property.
    const rounds = type.kind === "FLOAT64" && !mixedTypes && operand.kind !== "property";
    const comparesAsItIs = isNumberType(type) && !rounds && !(type.kind === "NUMERIC" && kind === "FLOAT64");
    const value = kind === "ANY" || comparesAsItIs ? operand : convert(context, operand, type);
    return hasCollations && !orders ? collationKey(context, value, type) : value;
  });
  for (const operand of converted) requireGroupable(context, operand, use, place);
  return converted;
}

function isComposite({ type }: Expr): boolean {
  return type.kind === "ARRAY" || type.kind === "STRUCT" || type.kind === "NULL";
}

function strictSupertype(operands: readonly Expr[]): Type | null {
  const items = operands.map((operand) => ({ type: operand.type, origin: originOf(operand) }));
  return supertype(items, "googlesql");
}

import { invalidQuery, isRuntimeError, located, type Place, unsupported } from "../common/errors.ts";
import type { Expr, ExprOf } from "../plan/expression.ts";
import { caster } from "../values/cast.ts";
import { canCoerce, commonStruct, fieldSources, type Origin, sameType, supertype } from "../values/coercion.ts";
import { hasCollation, withCollationsOf } from "../values/collated-types.ts";
import { ANY, arrayOf, BOOL, STRING, type StructType, type Type, typeName } from "../values/type.ts";
import { isGroupable, isOrderable, replaceNullTypes } from "../values/type-rules.ts";
import type { Value } from "../values/value.ts";
import type { BindContext } from "./context.ts";

/** What the binder remembers of how an expression was written. */
interface Written {
  /** A literal, or an array constructor, whose type the query does not state. Its use may change it. */
  readonly untyped?: boolean;
  /** A floating-point literal's digits, which become a NUMERIC without passing through a FLOAT64. */
  readonly digits?: string;
}

export type WrittenExpr = Expr & Written;

export function constant(value: Value, type: Type): Expr {
  return { kind: "constant", value, type };
}

export function originOf(expr: WrittenExpr): Origin {
  if (expr.kind === "parameter") return "parameter";
  if (expr.kind === "constant") return expr.untyped ? "literal" : "expression";
  if (!expr.untyped) return "expression";
  const parts = expr.kind === "array" ? expr.items : expr.kind === "struct" ? expr.values : [];
  return parts.every((part) => part.kind === "constant" || originOf(part) === "literal") ? "literal" : "expression";
}

export function coercible(context: BindContext, expr: WrittenExpr, to: Type): boolean {
  const fields = writtenFields(context, expr, to);
  if (fields !== null && to.kind === "STRUCT") {
    return fields.every((value, index) => coercible(context, value, to.fields[index].type));
  }
  if (expr.kind === "array" && to.kind === "ARRAY" && originOf(expr) === "literal") {
    return expr.items.every((item) => coercible(context, item, to.element));
  }
  return canCoerce(expr.type, to, originOf(expr), context.dialect);
}

/** Converts an expression that must have a type. `subject` starts the error, as in "LIMIT must be INT64, not …". */
export function coerce(context: BindContext, expr: Expr, to: Type, subject: string, place?: Place): Expr {
  if (coercible(context, expr, to)) return convert(context, expr, to);
  throw invalidQuery(`${subject} must be ${typeName(to)}, not ${typeName(expr.type)}`, place ?? expr.place);
}

export function asCondition(context: BindContext, expr: Expr, subject: string, place?: Place): Expr {
  return coerce(context, expr, BOOL, subject, place);
}

/** Converts an expression that is known to coerce. Literals are converted now, and ANY asks for no conversion. */
export function convert(context: BindContext, expr: WrittenExpr, to: Type): Expr {
  if (to.kind === "ANY" || sameType(expr.type, to)) return expr;
  const { place } = expr;
  if (expr.kind === "constant") return { kind: "constant", value: convertConstant(context, expr, to), type: to, place };
  if (expr.kind === "array" && to.kind === "ARRAY" && expr.untyped) {
    return { kind: "array", items: expr.items.map((item) => convert(context, item, to.element)), type: to, place };
  }
  const fields = writtenFields(context, expr, to);
  if (fields !== null && to.kind === "STRUCT") {
    const values = fields.map((value, index) => convert(context, value, to.fields[index].type));
    return { kind: "struct", names: to.fields.map((field) => field.name), values, type: to, place };
  }
  return { kind: "cast", operand: expr, mode: "coerce", type: to, place };
}

function convertConstant(context: BindContext, expr: ExprOf<"constant"> & Written, to: Type): Value {
  if (expr.value === null) return null;
  try {
    if (expr.digits !== undefined && to.kind === "NUMERIC") return caster(STRING, to, "cast", context)(expr.digits);
    return caster(expr.type, to, "cast", context)(expr.value);
  } catch (error) {
    throw isRuntimeError(error) ? invalidQuery(error.message, expr.place, error.hint) : error;
  }
}

/** A struct constructor's fields in the order of `to`. They coerce one by one, each as freely as it would alone. */
function writtenFields(context: BindContext, expr: WrittenExpr, to: Type): Expr[] | null {
  if (expr.kind !== "struct" || !expr.untyped || expr.type.kind !== "STRUCT" || to.kind !== "STRUCT") return null;
  return fieldSources(expr.type, to, "coerce", context.dialect)?.map((source) => expr.values[source]) ?? null;
}

/** The type that all of the expressions coerce to, if there is one. */
export function commonType(context: BindContext, exprs: readonly Expr[]): Type | null {
  const type = commonPlainType(context, exprs);
  return type !== null && context.usesCollation ? mergeCollations(type, exprs) : type;
}

/** `type` with the collations of the sources, which must agree. */
export function mergeCollations(type: Type, sources: readonly Pick<Expr, "type" | "place">[]): Type {
  try {
    const types = sources.map((source) => source.type);
    return withCollationsOf(type, types);
  } catch (error) {
    throw located(error, sources.at(-1)?.place);
  }
}

function commonPlainType(context: BindContext, exprs: readonly Expr[]): Type | null {
  const typed = exprs.filter((expr) => expr.type.kind !== "NULL");
  const first = typed[0]?.type;
  if (first?.kind === "STRUCT" && !context.rules.mixedTypes) return commonStructType(context, first, typed);
  if (first?.kind === "ARRAY" && typed.every((expr) => expr.kind === "array" && originOf(expr) === "literal")) {
    const items = typed.flatMap((expr) => (expr.kind === "array" ? expr.items : []));
    const element = items.length === 0 ? first.element : commonType(context, items);
    return element && arrayOf(element);
  }
  const items = exprs.map((expr) => ({ type: expr.type, origin: originOf(expr) }));
  return supertype(items, context.dialect);
}

function commonStructType(context: BindContext, first: StructType, structs: readonly WrittenExpr[]): Type | null {
  if (structs.some(({ type }) => type.kind === "ANY")) return ANY;
  const fieldOf = (struct: WrittenExpr, position: number): Expr =>
    struct.kind === "struct" && struct.untyped ? struct.values[position] : fieldAt(struct, position);
  return commonStruct(first, structs, context.dialect, (sources) =>
    commonType(
      context,
      structs.map((struct, index) => fieldOf(struct, sources[index])),
    ),
  );
}

export function fieldAt(operand: Expr, index: number): Expr {
  const type = operand.type.kind === "STRUCT" ? operand.type.fields[index].type : ANY;
  return { kind: "field", operand, index, type };
}

/** Converts expressions to their common type. `subject` is a plural, as in "The branches of CASE". */
export function unify(
  context: BindContext,
  exprs: readonly Expr[],
  subject: string,
  place: Place | undefined,
): { readonly type: Type; readonly exprs: Expr[] } {
  const type = commonType(context, exprs) ?? (context.rules.mixedTypes ? ANY : null);
  if (type === null) throw invalidQuery(`${subject} have no common type: ${listTypes(exprs)}`, place);
  return { type, exprs: exprs.map((expr) => convert(context, expr, type)) };
}

export function listTypes(exprs: readonly Expr[]): string {
  return [...new Set(exprs.map((expr) => typeName(expr.type)))].join(", ");
}

/** Gives a type to whatever NULL or empty array still has none. */
export function typeNulls(context: BindContext, expr: Expr): Expr {
  const kind = expr.kind === "parameter" ? "ANY" : context.rules.untypedNull;
  const type = replaceNullTypes(expr.type, kind);
  // Only NULLs are retyped, so the value needs no conversion.
  return type === expr.type ? expr : { ...expr, type };
}

/** `use` is what the query does with the value, as in "GROUP BY". */
export function requireGroupable(context: BindContext, expr: Expr, use: string, place?: Place): void {
  refuseCollation(context, expr, use, place);
  if (!context.rules.checksTypeProperties || isGroupable(expr.type)) return;
  throw invalidQuery(`${use} cannot compare values of type ${typeName(expr.type)}`, place ?? expr.place);
}

export function requireOrderable(context: BindContext, expr: Expr, use: string, place?: Place): void {
  refuseCollation(context, expr, use, place);
  if (!context.rules.checksTypeProperties || isOrderable(expr.type)) return;
  throw invalidQuery(`${use} cannot order values of type ${typeName(expr.type)}`, place ?? expr.place);
}

/** Whoever compares values under their collation takes it off their type first, so no other use can ignore it. */
function refuseCollation(context: BindContext, expr: Expr, use: string, place?: Place): void {
  if (!context.usesCollation || !hasCollation(expr.type)) return;
  throw unsupported(
    `${use} with a collation in ${typeName(expr.type)}`,
    place ?? expr.place,
    "COLLATE(text, '') takes it off.",
  );
}

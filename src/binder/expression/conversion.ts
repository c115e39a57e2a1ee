import { invalidQuery, isRuntimeError } from "../../common/errors.ts";
import { typeTest } from "../../functions/type-test.ts";
import type { ExpressionOf, TypeName } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import { caster } from "../../values/cast.ts";
import { canCast, sameType } from "../../values/coercion.ts";
import { BOOL, STRING, type Type, typeName } from "../../values/type.ts";
import type { WrittenExpr } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { literal } from "./literals.ts";
import { callFunction } from "./operators.ts";
import { bindType } from "./types.ts";

const READ_BY_FORMAT: readonly Type["kind"][] = ["BYTES", "DATE", "TIME", "DATETIME", "TIMESTAMP"];
const PRINTED_BY_FORMAT: readonly Type["kind"][] = [...READ_BY_FORMAT, "INT64", "NUMERIC", "FLOAT64"];

export function bindCast(context: BindContext, syntax: ExpressionOf<"cast">, scope: Scope): Expr {
  const { place, safe } = syntax;
  const operand = context.bind.expression(context, syntax.operand, scope);
  const type = bindType(syntax.type, context.protos);
  if (!canCast(operand.type, type, context.dialect)) {
    throw invalidQuery(`Cannot cast ${typeName(operand.type)} to ${typeName(type)}`, place);
  }
  if (operand.type.kind === "STRING" && type.kind === "JSON" && !context.rules.castsStringToJson) {
    throw invalidQuery("Cannot cast STRING to JSON", place, "PARSE_JSON reads JSON text, and TO_JSON quotes a string.");
  }
  if (syntax.format !== null) {
    checkFormatClause(syntax, operand.type, type);
    const options = [syntax.format, ...(syntax.timeZone ? [syntax.timeZone] : [])];
    const bound = options.map((option) => context.bind.expression(context, option, scope));
    const call = callFunction(context, "$cast_format", [operand, literal(typeName(type), place), ...bound], place);
    return call.kind === "call" ? { ...call, safe } : call;
  }
  if (sameType(operand.type, type) && operand.kind === "column") return { ...operand, type };
  return foldCast(context, operand, type) ?? { kind: "cast", operand, mode: safe ? "safe" : "cast", type, place };
}

function checkFormatClause({ timeZone, place }: ExpressionOf<"cast">, from: Type, to: Type): void {
  const isOpen = from.kind === "ANY" || from.kind === "NULL";
  const reads = (isOpen || from.kind === "STRING") && READ_BY_FORMAT.includes(to.kind);
  const prints = to.kind === "STRING" && (isOpen || PRINTED_BY_FORMAT.includes(from.kind));
  const cast = `A cast from ${typeName(from)} to ${typeName(to)}`;
  if (!reads && !prints) throw invalidQuery(`${cast} takes no FORMAT`, place);
  const mayBeInstant = reads ? to.kind === "TIMESTAMP" : isOpen || from.kind === "TIMESTAMP";
  if (timeZone && !mayBeInstant) throw invalidQuery(`${cast} takes no AT TIME ZONE`, timeZone.place);
}

/** Null leaves the cast to the run, since one that fails may never be reached. */
function foldCast(context: BindContext, operand: WrittenExpr, type: Type): Expr | null {
  if (operand.kind !== "constant") return null;
  const exact = operand.digits !== undefined && type.kind === "NUMERIC";
  try {
    const value = caster(exact ? STRING : operand.type, type, "cast", context)(exact ? operand.digits : operand.value);
    return { kind: "constant", value, type, place: operand.place };
  } catch (error) {
    if (isRuntimeError(error)) return null;
    throw error;
  }
}

export function bindIsTyped(context: BindContext, syntax: ExpressionOf<"isTyped">, scope: Scope): Expr {
  const operand = context.bind.expression(context, syntax.operand, scope);
  const callee = typeTest(isAnyRecord(syntax.type) ? "RECORD" : bindType(syntax.type, context.protos), !syntax.notNull);
  return { kind: "call", callee, args: [operand], type: BOOL, place: syntax.place };
}

function isAnyRecord(type: TypeName): boolean {
  return type.kind === "namedType" && /^(ANY )?RECORD$|^STRUCT$/.test(type.name);
}

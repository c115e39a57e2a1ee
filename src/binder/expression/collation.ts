import { invalidQuery, isRuntimeError, type Place, unsupported } from "../../common/errors.ts";
import type { ResolvedAggregate } from "../../functions/callable.ts";
import { collationKeyFunction, distinctUnder, extremeUnder } from "../../functions/operators/collation-keys.ts";
import type { Expr, ExprOf } from "../../plan/expression.ts";
import { sameType } from "../../values/coercion.ts";
import { collationOf, hasCollation, withCollationsOf } from "../../values/collated-types.ts";
import { collator } from "../../values/collation.ts";
import { arrayOf, STRING, type Type } from "../../values/type.ts";
import { constant, mergeCollations } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { callOf } from "./on-demand.ts";

/** The functions that compare no strings. Any other refuses a collation, rather than give a result that ignores it. */
const PASSES_ON = new RegExp(
  `^(?:${[
    "IF|IFNULL|COALESCE|IFERROR|NULLIFERROR",
    "\\|\\||CONCAT|UPPER|LOWER|INITCAP|SUBSTR(ING)?|LEFT|RIGHT|[LR]PAD|[LR]?TRIM|REPEAT|REVERSE|NORMALIZE(_AND_CASEFOLD)?",
    "\\$(subscript|(safe_)?(offset|ordinal))|ARRAY_(CONCAT|REVERSE|FIRST|LAST|SLICE|TO_STRING|FILTER)",
    "ANY_VALUE|ARRAY_AGG|ARRAY_CONCAT_AGG|STRING_AGG|LAG|LEAD|(FIRST|LAST|NTH)_VALUE",
  ].join("|")})$`,
);
const IGNORES = /^(?:(?:CHAR_|CHARACTER_|BYTE_|ARRAY_)?LENGTH|COUNT|TYPEOF|FORMAT|TO_JSON(?:_STRING)?|(?:IS)?ERROR)$/;
/** Their result's type is that of their lambda's body, with its collation. */
const MAPS = /^(?:APPLY|ARRAY_TRANSFORM|ARRAY_ZIP)$/;

export interface Collated {
  /** The operands, those that are strings with no collation of their own. */
  readonly operands: readonly Expr[];
  /** The name of the collation that holds for all of them. Null for the order of code points. */
  readonly collation: Expr | null;
}

export function isCollated(context: BindContext, { type }: Expr): boolean {
  return context.usesCollation && hasCollation(type);
}

/** Finds the collation of an operator on strings: any operand may give it, and those that do must agree. */
export function splitCollation(operands: readonly Expr[]): Collated {
  const collated = operands.filter(({ type }) => type.kind === "STRING" && type.collation);
  if (collated.length === 0) return { operands, collation: null };
  const name = collationOf(mergeCollations(STRING, collated));
  const plain = operands.map((operand) => (collated.includes(operand) ? { ...operand, type: STRING } : operand));
  return { operands: plain, collation: name === null ? null : constant(name, STRING) };
}

/** What to hash or test for equality in place of a value. `type` has the collations that apply. */
export function collationKey(context: BindContext, value: Expr, type = value.type): Expr {
  if (!context.usesCollation || !hasCollation(type)) return value;
  return callOf(collationKeyFunction(type), [value], value.place);
}

/** A call whose result has the collation that follows from its arguments'. */
export function withResultCollation(context: BindContext, call: ExprOf<"call">): Expr {
  if (call.callee.name === "COLLATE") return collate(context, call);
  if (!context.usesCollation) return call;
  return { ...call, type: resultType(call.callee.name, call.type, call.args, call.place) };
}

/** As `withResultCollation`, for an aggregate or a window function. */
export function collatedCallee<Callee extends { readonly name: string; readonly type: Type }>(
  context: BindContext,
  callee: Callee,
  args: readonly Expr[],
  place: Place,
): Callee {
  return context.usesCollation ? { ...callee, type: resultType(callee.name, callee.type, args, place) } : callee;
}

export function collatedAggregate(
  context: BindContext,
  callee: ResolvedAggregate,
  args: readonly Expr[],
  { distinct, place }: { readonly distinct: boolean; readonly place: Place },
): ResolvedAggregate {
  if (!args.some((arg) => isCollated(context, arg))) return callee;
  const [{ type }] = args;
  const collation = collationOf(type);
  if (collation !== null && /^(?:MIN|MAX)$/.test(callee.name)) return extremeUnder(collation, { ...callee, type });
  const typed = collatedCallee(context, callee, args, place);
  return distinct ? distinctUnder(type, typed) : typed;
}

function resultType(name: string, type: Type, args: readonly Expr[], place: Place | undefined): Type {
  if (MAPS.test(name)) return type;
  if (PASSES_ON.test(name)) {
    const shapes = args.flatMap((arg) => [
      arg.type,
      arrayOf(arg.type),
      ...(arg.type.kind === "ARRAY" ? [arg.type.element] : []),
    ]);
    const sources = shapes.filter((shape) => sameType(shape, type)).map((shape) => ({ type: shape, place }));
    return mergeCollations(type, sources);
  }
  if (IGNORES.test(name) || !args.some((arg) => hasCollation(arg.type))) return withCollationsOf(type, []);
  throw unsupported(`A collation in ${name}`, place, "COLLATE(text, '') takes it off.");
}

/** An outer collation replaces an inner one. */
function collate(context: BindContext, call: ExprOf<"call">): Expr {
  const [, name] = call.args;
  if (name.kind !== "constant" || typeof name.value !== "string") {
    throw invalidQuery("The collation of COLLATE must be a string literal", name.place ?? call.place);
  }
  try {
    collator(name.value);
  } catch (error) {
    throw isRuntimeError(error) ? invalidQuery(error.message, name.place, error.hint) : error;
  }
  context.usesCollation = true;
  return { ...call, type: { kind: "STRING", collation: name.value } };
}

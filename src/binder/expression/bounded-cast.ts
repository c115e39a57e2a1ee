import { invalidQuery } from "../../common/errors.ts";
import {
  type Bound,
  boundCheck,
  digitsBound,
  fieldsBound,
  itemsBound,
  lengthBound,
  widthBound,
} from "../../functions/type-bounds.ts";
import type { ExpressionOf, TypeName } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import { NUMERIC_DECIMALS } from "../../values/numeric.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import { bindCast } from "./conversion.ts";

type NamedType = TypeName & { readonly kind: "namedType" };

/** A type as the engine has it, and what the written one asks besides. */
interface Bounded {
  readonly type: TypeName;
  readonly bound: Bound | null;
}

const WITH_LENGTH = /^(STRING|VARCHAR|BYTES|VARBINARY)$/;
const WITH_DIGITS = /^(NUMERIC|DECIMAL|DEC)$/;
const NARROW_INTEGER = /^(U?)INT(?:EGER)?(8|16|32)$/;
const MOST_WHOLE_DIGITS = 29;

/** A cast whose type may have a length, a precision or a width. The result has the plain type. */
export function bindBoundedCast(context: BindContext, syntax: ExpressionOf<"cast">, scope: Scope): Expr {
  const { type, bound } = split(context, syntax.type);
  const cast = bindCast(context, { ...syntax, type }, scope);
  if (bound === null) return cast;
  const callee = boundCheck(spelled(syntax.type), cast.type, bound);
  return { kind: "call", callee, args: [cast], safe: syntax.safe, type: cast.type, place: syntax.place };
}

function split(context: BindContext, written: TypeName): Bounded {
  if (written.kind === "namedType") return splitNamed(context, written);
  if (written.kind === "arrayType") {
    const element = written.element && split(context, written.element);
    return {
      type: { ...written, element: element?.type ?? null },
      bound: element?.bound ? itemsBound(element.bound) : null,
    };
  }
  const parts = written.fields.map((field) => split(context, field.type));
  const fields = written.fields.map(({ name }, index) => ({ name, type: parts[index].type }));
  const bounds = parts.map(({ bound }) => bound);
  return { type: { ...written, fields }, bound: bounds.some((bound) => bound !== null) ? fieldsBound(bounds) : null };
}

function splitNamed(context: BindContext, written: NamedType): Bounded {
  const { name, parameters, place } = written;
  const plain = { ...written, parameters: [] };
  const text = spelled(written);
  if (WITH_LENGTH.test(name) && parameters.length === 1) {
    if (parameters[0] === 0) throw invalidQuery(`The length of ${name} must be 1 or more`, place);
    return { type: plain, bound: lengthBound(text, parameters[0]) };
  }
  if (WITH_DIGITS.test(name) && parameters.length > 0) {
    const [precision, scale = 0] = parameters;
    const fits = scale <= NUMERIC_DECIMALS && precision >= Math.max(1, scale) && precision <= scale + MOST_WHOLE_DIGITS;
    if (fits && parameters.length <= 2) return { type: plain, bound: digitsBound(text, precision, scale) };
    const hint = `It holds up to ${MOST_WHOLE_DIGITS} digits before the point, and ${NUMERIC_DECIMALS} after it.`;
    throw invalidQuery(`${text} has no valid precision and scale`, place, hint);
  }
  // GoogleSQL's narrow integers have operators of their own, for which an INT64 cannot stand in.
  const narrow = context.rules.narrowIntegers ? NARROW_INTEGER.exec(name) : null;
  if (narrow === null) return { type: written, bound: null };
  return { type: { ...written, name: "INT64" }, bound: widthBound(text, Number(narrow[2]), narrow[1] === "") };
}

function spelled(type: TypeName): string {
  if (type.kind === "arrayType") return `ARRAY<${type.element === null ? "ANY" : spelled(type.element)}>`;
  if (type.kind === "structType") return `STRUCT<${type.fields.map((field) => spelled(field.type)).join(", ")}>`;
  return type.parameters.length === 0 ? type.name : `${type.name}(${type.parameters.join(", ")})`;
}

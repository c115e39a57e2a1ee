import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Expression, ExpressionOf } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import { arrayOf, NULL, structOf } from "../../values/type.ts";
import { typeSize } from "../../values/type-rules.ts";
import { coerce, unify, type WrittenExpr } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import type { Scope } from "../scope.ts";
import type { Column } from "../table.ts";
import { bindType } from "./types.ts";

export function bindArray(context: BindContext, syntax: ExpressionOf<"array">, scope: Scope): WrittenExpr {
  const { place } = syntax;
  const items = syntax.items.map((item) => context.bind.expression(context, item, scope));
  if (syntax.elementType !== null) {
    const element = bindType(syntax.elementType, context.protos);
    const converted = items.map((item) => coerce(context, item, element, "An item of this array"));
    return { kind: "array", items: converted, type: arrayOf(element), place };
  }
  if (items.length === 0) return { kind: "array", items, type: arrayOf(NULL), place, untyped: true };
  const { type, exprs } = unify(context, items, "The items of the array", place);
  return { kind: "array", items: exprs, type: arrayOf(type), place, untyped: true };
}

export function bindStruct(context: BindContext, syntax: ExpressionOf<"struct">, scope: Scope): Expr {
  const { place } = syntax;
  const fields = syntax.fields.map(({ value, alias }) => ({
    name: alias?.text ?? (syntax.tuple ? "" : implicitName(value)),
    value: context.bind.expression(context, value, scope),
  }));
  const type = syntax.type && bindType(syntax.type, context.protos);
  if (type?.kind !== "STRUCT") return structOfColumns(context, fields, place);
  const alias = syntax.fields.find((field) => field.alias !== null)?.alias;
  if (alias) throw invalidQuery("The fields of a typed STRUCT take their names from the type", alias.place);
  if (type.fields.length !== fields.length) {
    const wanted = `${type.fields.length} field${type.fields.length === 1 ? "" : "s"}`;
    throw invalidQuery(`The STRUCT type has ${wanted}, not ${fields.length}`, place);
  }
  const values = fields.map(({ value }, index) => coerce(context, value, type.fields[index].type, "This field"));
  return { kind: "struct", names: type.fields.map((field) => field.name), values, type, place };
}

export function bindRecord(context: BindContext, syntax: ExpressionOf<"record">, scope: Scope): Expr {
  const seen = new Set<string>();
  const fields = syntax.fields.map(({ name, value }) => {
    const key = context.nameKey(name.text);
    if (seen.has(key)) throw invalidQuery(`The field ${name.text} is given twice`, name.place);
    seen.add(key);
    return { name: name.text, value: context.bind.expression(context, value, scope) };
  });
  return structOfColumns(context, fields, syntax.place, true);
}

export function structOfColumns(
  context: BindContext,
  columns: readonly Column[],
  place: Place,
  isRecord = false,
): WrittenExpr {
  const fields = columns.map(({ name, value }) => ({ name, type: value.type }));
  const type = structOf(fields, isRecord);
  context.grow(typeSize(type));
  const names = columns.map((column) => column.name);
  return { kind: "struct", names, values: columns.map((column) => column.value), type, place, untyped: true };
}

/** The name that an expression gives to its column or field: the last of a path, and otherwise none. */
export function implicitName(syntax: Expression): string {
  if (syntax.kind === "name") return syntax.name;
  return syntax.kind === "dot" && !syntax.name.isExtension ? syntax.name.text : "";
}

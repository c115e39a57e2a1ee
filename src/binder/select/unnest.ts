import { invalidQuery } from "../../common/errors.ts";
import { zipForUnnest } from "../../functions/array/zip.ts";
import type { Expression, FromItemOf, Name } from "../../language/ast.ts";
import { SINGLE } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { arrayOf, INT64, STRING, structOf } from "../../values/type.ts";
import { coerce, constant, fieldAt, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindArrayPath, itemType, requireArray } from "../expression/access.ts";
import { implicitName } from "../expression/constructors.ts";
import { callOf } from "../expression/on-demand.ts";
import type { Scope } from "../scope.ts";
import { joinedNames } from "./join.ts";
import { type Source, sourceOf } from "./sources.ts";

export function bindUnnest(
  context: BindContext,
  syntax: Expression,
  alias: string | null,
  offset: Name | null,
  scope: Scope,
): Source {
  return unnesting(context, bindArray(context, syntax, scope), offset, (plan, item) => {
    if (alias && item.kind === "column") context.slotNames.set(item.slot, alias);
    return itemSource(context, plan, item, alias);
  });
}

/** `UNNEST(a AS x, b AS y, mode => 'PAD')`: a row for each position, in which each array is a value table. */
export function bindZippedUnnest(context: BindContext, syntax: FromItemOf<"zippedUnnest">, scope: Scope): Source {
  const { args, offset, place } = syntax;
  if (syntax.alias) throw invalidQuery("This UNNEST takes its aliases inside its parentheses", syntax.alias.place);
  const written = args.map(({ name, value, alias, path }, index) => {
    const isMode = name?.text.toLowerCase() === "mode" && index === args.length - 1;
    if (value.kind === "lambda" || path || (name !== null && !isMode)) {
      throw invalidQuery("UNNEST takes arrays, each with an optional alias, and then mode => …", value.place);
    }
    return { value, isMode, alias: alias?.text ?? (implicitName(value) || null) };
  });
  const arrays = written.filter(({ isMode }) => !isMode);
  const mode = written.find(({ isMode }) => isMode)?.value;
  if (arrays.length === 1) {
    if (mode) throw invalidQuery("UNNEST takes a mode only with several arrays", mode.place);
    return bindUnnest(context, arrays[0].value, arrays[0].alias, offset, scope);
  }
  const values = arrays.map(({ value }) => bindArray(context, value, scope));
  const type = arrayOf(structOf(values.map((array) => ({ name: "", type: itemType(array.type) }))));
  const zipped = callOf(zipForUnnest(type), [bindMode(context, mode, scope), ...values], place);
  return unnesting(context, zipped, offset, (plan, row) =>
    arrays
      .map(({ alias }, index) => itemSource(context, plan, fieldAt(row, index), alias))
      .reduce((left, right) => ({ ...joinedNames(context, { type: "inner", left, right, place }), plan })),
  );
}

function bindMode(context: BindContext, syntax: Expression | undefined, scope: Scope): Expr {
  if (syntax === undefined) return constant("PAD", STRING);
  const mode = coerce(context, context.bind.expression(context, syntax, scope.in("UNNEST")), STRING, "The mode");
  const word = mode.kind === "constant" && typeof mode.value === "string" ? mode.value : "PAD";
  if (/^(?:PAD|TRUNCATE|STRICT)$/i.test(word)) return mode;
  throw invalidQuery("The mode of UNNEST must be PAD, TRUNCATE or STRICT", syntax.place);
}

function bindArray(context: BindContext, syntax: Expression, scope: Scope): Expr {
  const array = typeNulls(context, bindArrayPath(context, syntax, scope.in("UNNEST")));
  requireArray(array, "The argument of UNNEST", syntax.place);
  return array;
}

function itemSource(context: BindContext, plan: LogicalPlan, value: Expr, alias: string | null): Source {
  return sourceOf(context, { plan, columns: [{ name: "", value }], isValueTable: true }, alias);
}

function unnesting(
  context: BindContext,
  array: Expr,
  offsetName: Name | null,
  sourceOfItem: (plan: LogicalPlan, item: Expr) => Source,
): Source {
  const item = context.newColumn("", itemType(array.type));
  const offset = offsetName && { name: offsetName.text, value: context.newColumn(offsetName.text, INT64) };
  const offsetSlot = offset?.value.slot ?? null;
  const source = sourceOfItem({ kind: "unnest", input: SINGLE, array, slot: item.slot, offsetSlot }, item);
  if (offset === null) return source;
  const clash = source.ranges.find(({ name }) => context.sameName(name, offset.name));
  if (clash) throw invalidQuery(`The alias ${clash.name} is used twice in one FROM clause`, offsetName?.place);
  return { ...source, columns: [...source.columns, offset] };
}

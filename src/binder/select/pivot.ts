import { invalidQuery } from "../../common/errors.ts";
import { functionKind } from "../../functions/index.ts";
import type { Aliased, ExpressionOf, FromItemOf } from "../../language/ast.ts";
import { conjunction, conjuncts } from "../../plan/build.ts";
import { slotsRead } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import type { LogicalPlan } from "../../plan/plan.ts";
import { caster } from "../../values/cast.ts";
import { STRING, typeName } from "../../values/type.ts";
import { EnumValue } from "../../values/value.ts";
import { requireGroupable, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindAggregateCall, operandsOf } from "../expression/aggregate.ts";
import { isDistinctFrom } from "../expression/comparison.ts";
import { not } from "../expression/operators.ts";
import { bindConstant } from "../ordering.ts";
import type { Scope } from "../scope.ts";
import type { Column, Table } from "../table.ts";
import { type Source, scopeOver } from "./sources.ts";

/** A call's filter and resolved functions, which no expression of the query accounts for. */
const PARTS_OF_A_CALL = 8;

/** An aggregation with a filtered call for each value and aggregate, grouped by the columns that it does not read. */
export function bindPivot(context: BindContext, pivot: FromItemOf<"pivot">, source: Source, outer: Scope): Table {
  const aggregates = pivot.aggregates.map((aggregate) => checkAggregate(aggregate, pivot.aggregates.length));
  // Columns are told apart by their slots, which two columns of the input may share.
  const copies = new Map(source.columns.map((column) => [column, context.newColumn(column.name, column.value.type)]));
  const copied = (columns: readonly Column[]): Column[] =>
    columns.map((column) => ({ name: column.name, value: copies.get(column) ?? column.value }));
  const ranges = source.ranges.map(({ name, binding }) => ({
    name,
    binding: binding.kind === "row" ? { ...binding, columns: copied(binding.columns) } : binding,
  }));
  const scope = scopeOver({ columns: copied(source.columns), ranges }, outer).in("PIVOT");
  const keyValue = typeNulls(context, context.bind.expression(context, pivot.key, scope));
  requireGroupable(context, keyValue, "PIVOT");
  const key = context.newColumn("", keyValue.type);

  const calls: AggregateCall[] = [];
  const pivoted = pivot.values.flatMap(({ value: syntax, alias }) => {
    const value = bindConstant(context, syntax, key.type, "A value of PIVOT", scope);
    const suffix = alias?.text ?? nameOfValue(context, value);
    return aggregates.map(({ call: callSyntax, prefix }): Column => {
      context.grow(PARTS_OF_A_CALL);
      const call = bindAggregateCall(context, callSyntax, scope);
      const matches = not(isDistinctFrom(context, key, value, syntax.place));
      calls.push({ ...call, where: conjunction([matches, ...conjuncts(call.where ?? null)]) ?? matches });
      const name = prefix === null ? suffix.replace(/^(?=\d)/, alias ? "" : "_") : `${prefix}_${suffix}`;
      return { name, value: { kind: "column", slot: call.slot, type: call.callee.type } };
    });
  });

  const read = slotsRead([keyValue, ...calls.flatMap(operandsOf)]);
  const groups = [...copies].flatMap(([{ name }, copy]) => {
    if (read.has(copy.slot)) return [];
    requireGroupable(context, copy, "PIVOT", pivot.place);
    return [{ name, value: context.newColumn(name, copy.type), copy }];
  });
  const assignments = [...copies].map(([{ value }, { slot }]) => ({ slot, value }));
  const input: LogicalPlan = {
    kind: "extend",
    input: source.plan,
    assignments: [...assignments, { slot: key.slot, value: keyValue }],
  };
  const keys = groups.map(({ value, copy }) => ({ slot: value.slot, value: copy }));
  return { plan: { kind: "aggregate", input, keys, calls }, columns: [...groups, ...pivoted] };
}

function checkAggregate(
  { value, alias }: Aliased,
  count: number,
): { call: ExpressionOf<"call">; prefix: string | null } {
  if (value.kind !== "call" || functionKind(value.name) !== "aggregate" || value.over !== null) {
    throw invalidQuery("PIVOT needs a call of an aggregate function here", value.place);
  }
  if (alias === null && count > 1)
    throw invalidQuery("Each of several aggregates in PIVOT needs an alias", value.place);
  return { call: value, prefix: alias?.text ?? null };
}

/** The column's name for a value with no alias, such as `minus_1_point_5` or `2020_01_31`. */
function nameOfValue(context: BindContext, expr: Expr): string {
  if (expr.kind === "struct") {
    const parts = expr.values.map((value, index) => [expr.names[index], nameOfValue(context, value)]);
    return parts.flatMap((part) => part.filter((text) => text !== "")).join("_");
  }
  if (expr.kind === "constant") {
    const { value, type } = expr;
    if (value === null) return "NULL";
    if (value instanceof EnumValue) return String(value.json);
    if (typeof value === "boolean") return String(value);
    if (typeof value === "string") return value === "" ? "empty_string_value" : value;
    if (type.kind === "INT64" || type.kind === "NUMERIC" || type.kind === "DATE") {
      const text = String(caster(type, STRING, "cast", context)(value));
      return text.replace(/^-/, "minus_").replace(".", "_point_").replaceAll("-", "_");
    }
  }
  throw invalidQuery(`This ${typeName(expr.type)} value of PIVOT needs an alias to name its column`, expr.place);
}

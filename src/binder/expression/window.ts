import { invalidQuery } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import type { ResolvedAggregate, ResolvedWindow } from "../../functions/callable.ts";
import { resolveAggregate, resolveWindow } from "../../functions/index.ts";
import { filteredAggregate } from "../../functions/on-demand.ts";
import type { ExpressionOf, Select, WindowBound, WindowFrame, WindowSpecification } from "../../language/ast.ts";
import { exprDependencies } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { SortKey } from "../../plan/operators/sort.ts";
import type { FrameBound, WindowCall } from "../../plan/operators/window.ts";
import { isNumber, toNumber } from "../../values/numbers.ts";
import { BOOL, INT64, type Type } from "../../values/type.ts";
import { isNumberType } from "../../values/type-rules.ts";
import type { Clause, NamedWindow, WindowGroup, Windows } from "../clause.ts";
import { asCondition, constant, requireGroupable } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindConstant, bindSortKeys } from "../ordering.ts";
import { sameExpression, sameExpressions } from "../projection/same-expression.ts";
import type { Scope } from "../scope.ts";
import { checkModifiers, requireConstantSettings, requireNoLocals } from "./aggregate.ts";
import { bindArguments, groupModifier } from "./arguments.ts";
import { collatedAggregate, collatedCallee, collationKey } from "./collation.ts";
import { choose } from "./operators.ts";

type WindowParts = Omit<NamedWindow, "name">;

const BOUND_ORDER: readonly WindowBound["kind"][] = [
  "unboundedPreceding",
  "preceding",
  "currentRow",
  "following",
  "unboundedFollowing",
];

/** Their first argument is a count, where any other function's is the value that it looks at. */
const COUNTS_ROWS = /^(NTILE|IS_FIRST|IS_LAST)$/;

/** The windows of a WINDOW clause. Each may extend one before it. */
export function nameWindows(context: BindContext, definitions: Select["windows"]): NamedWindow[] {
  const named: NamedWindow[] = [];
  for (const { name, window } of definitions) {
    if (named.some((earlier) => context.sameName(earlier.name, name.text))) {
      throw invalidQuery(`The window ${name.text} is defined twice`, name.place);
    }
    named.push({ ...inherit(context, window, named), name: name.text });
  }
  return named;
}

function inherit(context: BindContext, window: WindowSpecification, named: readonly NamedWindow[]): WindowParts {
  if (window.base === null) return window;
  const { text, place } = window.base;
  const base = named.find(({ name }) => context.sameName(name, text));
  if (base === undefined) {
    const names = named.map(({ name }) => name);
    throw invalidQuery(`Unknown window ${text}`, place, didYouMean(text, names));
  }
  if (window.partitionBy.length > 0) throw invalidQuery(`PARTITION BY cannot be added to the window ${text}`, place);
  const ordersAgain = window.orderBy.length > 0;
  if (ordersAgain && base.orderBy.length > 0) throw invalidQuery(`The window ${text} already has ORDER BY`, place);
  if (base.frame && (ordersAgain || window.frame)) throw invalidQuery(`The window ${text} already has a frame`, place);
  return { ...base, orderBy: ordersAgain ? window.orderBy : base.orderBy, frame: window.frame ?? base.frame };
}

export function bindWindowCall(
  context: BindContext,
  syntax: ExpressionOf<"call">,
  over: WindowSpecification,
  kind: "aggregate" | "window",
  outer: Scope,
): Expr {
  const { name, place, distinct } = syntax;
  const { windows, aggregates } = outer.clause;
  if (windows === undefined) {
    throw invalidQuery(`The window function ${name} is not allowed in ${outer.clause.name}`, place);
  }
  const modifier =
    groupModifier(kind === "aggregate" ? { ...syntax, where: null } : syntax) ??
    (distinct && kind === "window" ? "DISTINCT" : null);
  if (modifier !== null) throw invalidQuery(`${name} with OVER does not take ${modifier}`, place);
  const scope = outer.in({ name: "another window function", aggregates });
  const window = inherit(context, over, windows.named);

  return windows.bindingCall(() => {
    const resolve = kind === "window" ? resolveWindow : resolveAggregate;
    const { callee, args } = bindArguments<WindowCall["callee"]>(context, syntax, scope, resolve);
    // All that such a function can refuse is an argument that is the same for every row, which SAFE. does not cover.
    const safe = syntax.safe && kind === "aggregate";
    checkModifiers(context, syntax, args);
    if ("order" in callee) {
      checkWindowFunction(callee, window, syntax);
      requireSameForAllRows(context, args.slice(COUNTS_ROWS.test(name) ? 0 : 1), name, outer.clause);
    } else {
      requireConstantSettings(context, callee, args);
    }
    if (name.startsWith("PERCENTILE_") && (window.orderBy.length > 0 || window.frame)) {
      throw invalidQuery(`The window of ${name} takes only PARTITION BY`, place);
    }
    if (distinct && window.orderBy.length > 0) throw invalidQuery("A window with ORDER BY cannot take DISTINCT", place);
    const partitionBy = window.partitionBy.map((key) =>
      collationKey(context, context.bind.expression(context, key, scope)),
    );
    for (const key of partitionBy) requireGroupable(context, key, "PARTITION BY");
    const orderBy = bindSortKeys(context, window.orderBy, scope);
    const where = syntax.where && asCondition(context, context.bind.expression(context, syntax.where, scope), "WHERE");
    requireNoLocals(
      [...args, ...partitionBy, ...orderBy.map((key) => key.value), ...(where ? [where] : [])],
      syntax,
      outer,
    );

    const frame = window.frame ? bindFrame(context, window.frame, orderBy, scope) : defaultFrame(orderBy);
    const ignoreNulls =
      syntax.nulls === null ? "ignoresNulls" in callee && callee.ignoresNulls : syntax.nulls === "ignore";
    const applied =
      "order" in callee
        ? { callee: collatedCallee(context, callee, args, place), args }
        : filteredBy(where, collatedAggregate(context, callee, args, syntax), args, ignoreNulls);
    const result = context.newColumn(name, applied.callee.type);
    const call = { slot: result.slot, ...applied, distinct, ignoreNulls, safe, frame, place };
    context.grow(windows.groups.length >> 2);
    groupFor(windows, partitionBy, orderBy).calls.push(call);
    return { ...result, place };
  });
}

/** A row that the call's WHERE rejects gives it a NULL. Where NULLs count, the condition is an argument as well. */
function filteredBy(
  where: Expr | null,
  callee: ResolvedAggregate,
  args: readonly Expr[],
  ignoreNulls: boolean,
): Pick<WindowCall, "callee" | "args"> {
  if (where === null) return { callee, args };
  const [first = constant(true, BOOL), ...rest] = args;
  const guarded = [first, ...rest].map((arg, position) =>
    callee.constantArguments.includes(position) ? arg : choose(where, arg, constant(null, arg.type)),
  );
  return ignoreNulls ? { callee, args: guarded } : { callee: filteredAggregate(callee), args: [...guarded, where] };
}

function checkWindowFunction(callee: ResolvedWindow, window: WindowParts, { name, place }: ExpressionOf<"call">): void {
  const ordered = window.orderBy.length > 0;
  if (callee.order === "required" && !ordered) throw invalidQuery(`${name} needs a window with ORDER BY`, place);
  if (callee.order === "forbidden" && ordered) throw invalidQuery(`${name} needs a window without ORDER BY`, place);
  if (!callee.allowsFrame && window.frame) throw invalidQuery(`${name} does not take a window frame`, place);
}

/** An offset, a default or a count may read an outer query's row, but not the window's own. */
function requireSameForAllRows(context: BindContext, settings: readonly Expr[], name: string, clause: Clause): void {
  for (const setting of settings.filter(({ kind }) => kind !== "constant")) {
    const rowSlots = new Set(clause.windows?.rowSlots(clause.aggregates));
    context.grow(rowSlots.size >> 4);
    const { slots, volatile } = exprDependencies(setting);
    if (volatile || !slots.isDisjointFrom(rowSlots)) {
      throw invalidQuery(`This argument of ${name} must be a constant, the same for all rows`, setting.place);
    }
  }
}

function defaultFrame(orderBy: readonly SortKey[]): WindowCall["frame"] {
  const start = { kind: "unboundedPreceding" } as const;
  if (orderBy.length === 0) return { unit: "rows", start, end: { kind: "unboundedFollowing" } };
  return { unit: "range", start, end: { kind: "currentRow" } };
}

function bindFrame(
  context: BindContext,
  { unit, start, end, place }: WindowFrame,
  orderBy: readonly SortKey[],
  scope: Scope,
): WindowCall["frame"] {
  const runsBackwards = BOUND_ORDER.indexOf(start.kind) > BOUND_ORDER.indexOf(end.kind);
  if (runsBackwards || start.kind === "unboundedFollowing" || end.kind === "unboundedPreceding") {
    throw invalidQuery("A window frame cannot start after its end", place);
  }
  const offsetType = (): Type => {
    if (unit === "rows") return INT64;
    const type = orderBy.length === 1 ? orderBy[0].value.type : null;
    if (type?.kind === "NULL") return INT64;
    if (type !== null && (isNumberType(type) || type.kind === "ANY")) return type;
    throw invalidQuery("A RANGE frame with an offset needs exactly one numeric ORDER BY key", place);
  };
  const bindBound = (bound: WindowBound): FrameBound => {
    if (!("offset" in bound)) return bound;
    const offset = bindConstant(context, bound.offset, offsetType(), "The offset of a frame", scope);
    const isLiteral = bound.offset.kind !== "cast" && offset.kind === "constant";
    if (isLiteral && !(isNumber(offset.value) && toNumber(offset.value) >= 0)) {
      throw invalidQuery("The offset of a frame must be 0 or more", bound.offset.place);
    }
    return { kind: bound.kind, offset };
  };
  return { unit, start: bindBound(start), end: bindBound(end) };
}

function groupFor(windows: Windows, partitionBy: readonly Expr[], orderBy: readonly SortKey[]): WindowGroup {
  const matches = (group: WindowGroup): boolean =>
    sameExpressions(group.partitionBy, partitionBy) &&
    group.orderBy.length === orderBy.length &&
    group.orderBy.every((key, index) => sameSortKey(key, orderBy[index]));
  let group = windows.groups.find(matches);
  if (group === undefined) {
    group = { partitionBy, orderBy, calls: [] };
    windows.groups.push(group);
  }
  return group;
}

function sameSortKey(left: SortKey, right: SortKey): boolean {
  return (
    left.descending === right.descending &&
    left.nullsFirst === right.nullsFirst &&
    left.collation === right.collation &&
    sameExpression(left.value, right.value)
  );
}

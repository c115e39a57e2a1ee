import { invalidQuery, type Place, unsupported } from "../../common/errors.ts";
import type { ResolvedAggregate } from "../../functions/callable.ts";
import { resolveAggregate } from "../../functions/index.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import { column } from "../../plan/build.ts";
import { exprDependencies, slotsRead } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expression.ts";
import type { AggregateCall } from "../../plan/operators/aggregate.ts";
import { ANY, INT64, STRING, structOf } from "../../values/type.ts";
import { float64 } from "../../values/value.ts";
import { Aggregates, type Clause, type InnerLevel } from "../clause.ts";
import { asCondition, constant, fieldAt, requireGroupable, requireOrderable, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { bindCount, bindSortKeys, requireConstant } from "../ordering.ts";
import { sameExpression, sameExpressions } from "../projection/same-expression.ts";
import type { Scope } from "../scope.ts";
import { isPlain } from "../table.ts";
import { bindArguments, plainArguments } from "./arguments.ts";
import { collatedAggregate, collationKey, isCollated } from "./collation.ts";
import { callFunction, choose, describeArgument, isNull, not } from "./operators.ts";

const INSIDE_A_CALL: Clause = { name: "another aggregate function" };

const TAKES_NULL_HANDLING =
  /^(ARRAY_AGG|COLLECT(_LIST)?|ANY_VALUE|APPROX_(QUANTILES|TOP_\w+)|PERCENTILE_(CONT|DISC)|(FIRST|LAST|NTH)_VALUE)$/;

/** A call that aggregates the rows of the projection that it stands in. */
export function bindAggregate(context: BindContext, syntax: ExpressionOf<"call">, scope: Scope): Expr {
  const aggregates = collectorFor(syntax, scope);
  const { privacy } = aggregates;
  const released = privacy && aggregates.bindingCall(() => privacy.bindCall(syntax, scope));
  if (released) return released;
  if (syntax.name.startsWith("ANON_"))
    throw invalidQuery(`${syntax.name} needs SELECT WITH ANONYMIZATION`, syntax.place);
  if (syntax.groupBy) return aggregates.bindingCall(() => bindMultiLevel(context, syntax, aggregates, scope));
  const bound = aggregates.bindingCall(() => bindAggregateCall(context, syntax, scope));
  const operands = operandsOf(bound);
  requireNoLocals(operands, syntax, scope);
  if (context.rules.strictAggregates) requireRepeatable(operands, syntax, scope);
  const mayFail = syntax.name === "SUM" || !operands.every(isPlain);
  const call = scope.clause.isConditional && mayFail ? { ...bound, defersErrors: true } : bound;
  context.grow(aggregates.calls.length >> 4);
  const earlier = aggregates.calls.find((other) => sameCall(other, call) && !aggregates.levels.has(other.slot));
  if (earlier === undefined) aggregates.calls.push(call);
  const result = resultOf(context, earlier ?? call, syntax.place);
  return syntax.name === "SUM" && context.rules.emptySum === 0 ? orZero(result) : result;
}

function requireRepeatable(operands: readonly Expr[], { name, place }: ExpressionOf<"call">, scope: Scope): void {
  if (scope.locals.length > 0)
    throw invalidQuery(`${name} is not allowed in an expression that goes through a list`, place);
  if (operands.some((operand) => exprDependencies(operand).volatile)) {
    throw invalidQuery(`${name} cannot aggregate a random value`, place, "Compute it in an earlier WITH.");
  }
}

function orZero(sum: Expr): Expr {
  const { kind } = sum.type;
  const type = kind === "INT64" || kind === "FLOAT64" ? sum.type : ANY;
  return { ...choose(isNull(sum), constant(kind === "FLOAT64" ? float64(0) : 0, type), sum), type };
}

/** A call with GROUP BY inside. Its WHERE and its keys read the rows, and all else reads their groups. */
function bindMultiLevel(context: BindContext, syntax: ExpressionOf<"call">, outer: Aggregates, scope: Scope): Expr {
  const { keys: writtenKeys = [], having: test } = syntax.groupBy ?? {};
  const { isConditional } = scope.clause;
  const aggregates = new Aggregates(null, outer.levels);
  const clause = { name: "another aggregate function", aggregates, isConditional };
  const keys = writtenKeys.map((key) => {
    const value = typeNulls(context, context.bind.expression(context, key, scope.in("the GROUP BY inside a call")));
    if (value.kind === "constant") throw invalidQuery("The GROUP BY inside a call cannot take a literal", key.place);
    requireGroupable(context, collationKey(context, value), "GROUP BY");
    return value;
  });
  const bound = bindAggregateCall(context, { ...syntax, groupBy: undefined }, scope, clause);
  const having = test ? asCondition(context, context.bind.expression(context, test, scope.in(clause)), "HAVING") : null;
  if (aggregates.groupings.length > 0) throw invalidQuery(`GROUPING is not allowed in ${syntax.name}`, syntax.place);
  const level = { keys, calls: aggregates.calls, having };
  requireNoLocals([...operandsOf(bound), ...operandsOfLevel(level)], syntax, scope);
  const call = { ...bound, defersErrors: isConditional };
  outer.calls.push(call);
  outer.levels.set(call.slot, level);
  return resultOf(context, call, syntax.place);
}

export function operandsOfLevel({ keys, calls, having }: InnerLevel): Expr[] {
  return [...keys, ...calls.flatMap(operandsOf), ...(having ? [having] : [])];
}

/** A call that the binder adds of its own accord, with arguments that need no conversion. */
export function aggregateCall(context: BindContext, name: string, args: readonly Expr[]): AggregateCall {
  const described = args.map((arg) => describeArgument(arg));
  return callOfAggregate(context, resolveAggregate(name, described, context.dialect), args);
}

export function callOfAggregate(context: BindContext, callee: ResolvedAggregate, args: readonly Expr[]): AggregateCall {
  return { slot: context.newSlot(callee.name), callee, args, distinct: false, ignoreNulls: callee.ignoresNulls };
}

function resultOf(context: BindContext, { slot, callee: { type }, defersErrors }: AggregateCall, place: Place): Expr {
  if (!defersErrors) return { ...column(slot, type), place };
  const outcome = column(
    slot,
    structOf([
      { name: "result", type },
      { name: "error", type: STRING },
    ]),
  );
  const message = fieldAt(outcome, 1);
  return choose(
    not(isNull(message)),
    { ...callFunction(context, "ERROR", [message], place), type },
    fieldAt(outcome, 0),
  );
}

export function bindGroupingCall(context: BindContext, syntax: ExpressionOf<"call">, scope: Scope): Expr {
  const aggregates = collectorFor(syntax, scope);
  const [argument] = plainArguments(syntax, 1);
  const key = aggregates.bindingCall(() => context.bind.expression(context, argument, scope.in("GROUPING")));
  const earlier = aggregates.groupings.find((other) => sameExpression(other.key, key));
  const grouping = earlier ?? { slot: context.newSlot("GROUPING"), key, place: syntax.place };
  if (earlier === undefined) aggregates.groupings.push(grouping);
  return { ...column(grouping.slot, INT64), place: syntax.place };
}

function collectorFor({ name, place }: ExpressionOf<"call">, { clause }: Scope): Aggregates {
  if (clause.aggregates !== undefined) return clause.aggregates;
  throw invalidQuery(`The aggregate function ${name} is not allowed in ${clause.name}`, place);
}

/** Binds an aggregate's arguments and modifiers, for whoever puts it in an `aggregate` operator. */
export function bindAggregateCall(
  context: BindContext,
  syntax: ExpressionOf<"call">,
  outer: Scope,
  clause: Clause = INSIDE_A_CALL,
): AggregateCall {
  const { name, place, distinct } = syntax;
  if (syntax.groupBy) throw invalidQuery(`${name} takes no GROUP BY here`, place);
  const scope = outer.in(clause);
  const bind = context.bind.expression;
  const { callee, args } = bindArguments(context, syntax, scope, resolveAggregate);
  checkModifiers(context, syntax, args);
  requireConstantSettings(context, callee, args);
  const sequencing = syntax.orderBy.length > 0 ? "ORDER BY" : syntax.limit && "LIMIT";
  if (sequencing && !callee.keepsOrder) throw invalidQuery(`${name} does not take ${sequencing}`, place);
  const orderBy = bindSortKeys(context, syntax.orderBy, scope);
  const unlisted = orderBy.find((key) => distinct && !args.some((arg) => sameExpression(arg, key.value)));
  if (unlisted) throw invalidQuery(`With DISTINCT, ${name} can be ordered only by its argument`, unlisted.value.place);
  const having = syntax.having && { keep: syntax.having.keep, value: bind(context, syntax.having.value, scope) };
  if (having) requireOrderable(context, having.value, `HAVING ${having.keep.toUpperCase()}`);
  const limit = syntax.limit && bindCount(context, syntax.limit, "LIMIT", scope);
  if (limit && distinct && isCollated(context, args[0]))
    throw unsupported("LIMIT with DISTINCT and a collation", place);
  if (limit) requireConstant(limit, `The LIMIT of ${name}`);
  return {
    slot: context.newSlot(name),
    callee: collatedAggregate(context, callee, args, syntax),
    args,
    distinct,
    ignoreNulls: syntax.nulls === null ? callee.ignoresNulls : syntax.nulls === "ignore",
    safe: syntax.safe,
    where: syntax.where
      ? asCondition(context, bind(context, syntax.where, outer.in(INSIDE_A_CALL)), "WHERE")
      : undefined,
    having: having ?? undefined,
    orderBy: orderBy.length > 0 ? orderBy : undefined,
    limit: limit ?? undefined,
    place,
  };
}

/** The rules that aggregate and window calls share. */
export function checkModifiers(context: BindContext, syntax: ExpressionOf<"call">, args: readonly Expr[]): void {
  const { name, place } = syntax;
  if (syntax.star && name !== "COUNT") throw invalidQuery(`Only COUNT takes *, not ${name}`, place);
  if (syntax.clamp) throw invalidQuery(`${name} does not take CLAMPED BETWEEN`, place);
  if (name === "COUNT" && !syntax.star && args.length === 0) throw invalidQuery("COUNT needs * or an argument", place);
  if (syntax.distinct && args.length === 0) throw invalidQuery("DISTINCT needs an argument", place);
  if (syntax.distinct) requireGroupable(context, collationKey(context, args[0]), "DISTINCT", place);
  if (syntax.nulls !== null && !TAKES_NULL_HANDLING.test(name)) {
    throw invalidQuery(`${name} does not take ${syntax.nulls.toUpperCase()} NULLS`, place);
  }
}

/** Such as a delimiter. Where one may be a variable, the run checks that the rows agree. */
export function requireConstantSettings(context: BindContext, callee: ResolvedAggregate, args: readonly Expr[]): void {
  if (context.rules.variableAggregateSettings) return;
  const settings = args.filter((_, position) => callee.constantArguments.includes(position));
  for (const setting of settings) requireConstant(setting, `This argument of ${callee.name}`);
}

/** The call runs in an operator of its own, before the lambda or LET around it gives its variables any value. */
export function requireNoLocals(operands: readonly Expr[], call: { name: string; place: Place }, scope: Scope): void {
  if (scope.locals.length === 0) return;
  const read = slotsRead(operands);
  if (!scope.locals.some((slot) => read.has(slot))) return;
  throw invalidQuery(`${call.name} cannot read a variable of the lambda, LET or WITH expression around it`, call.place);
}

export function operandsOf({ args, where, having, orderBy = [] }: AggregateCall): Expr[] {
  return [...args, ...orderBy.map((key) => key.value), ...(where ? [where] : []), ...(having ? [having.value] : [])];
}

function sameCall(left: AggregateCall, right: AggregateCall): boolean {
  const isBare = (call: AggregateCall): boolean => !(call.where || call.having || call.orderBy || call.limit);
  return (
    left.callee.name === right.callee.name &&
    left.distinct === right.distinct &&
    left.ignoreNulls === right.ignoreNulls &&
    left.safe === right.safe &&
    left.defersErrors === right.defersErrors &&
    isBare(left) &&
    isBare(right) &&
    sameExpressions(left.args, right.args)
  );
}

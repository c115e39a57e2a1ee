import { invalidQuery } from "../../common/errors.ts";
import { didYouMean } from "../../common/suggest.ts";
import { functionKind, functionNames, resolveScalar } from "../../functions/index.ts";
import type { ExpressionOf } from "../../language/ast.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr } from "../../plan/expression.ts";
import { ANY, BOOL, typeName } from "../../values/type.ts";
import { constant } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { withShared } from "../materialize.ts";
import { isAnonymizingFunction } from "../privacy/release.ts";
import { PROTO_FUNCTIONS } from "../proto/functions.ts";
import type { Scope } from "../scope.ts";
import { bindArrayPath, requireArray } from "./access.ts";
import { bindAggregate, bindGroupingCall } from "./aggregate.ts";
import { aggregateModifier, bindArguments, plainArguments } from "./arguments.ts";
import { withResultCollation } from "./collation.ts";
import { undeleted } from "./deleted.ts";
import { choose, isNull, not } from "./operators.ts";
import { bindScore, bindSearch } from "./search.ts";
import { bindWindowCall } from "./window.ts";

type CallBinder = (context: BindContext, call: ExpressionOf<"call">, scope: Scope) => Expr;

/** Written as calls, though their arguments are no ordinary values. */
const SPECIAL_FORMS: ReadonlyMap<string, CallBinder> = new Map([
  ["FLATTEN", bindFlatten],
  ["GROUPING", bindGroupingCall],
  ["PROPERTY_EXISTS", bindPropertyExists],
  ["SCORE", bindScore],
  ["SEARCH", bindSearch],
  ...PROTO_FUNCTIONS,
]);

const READS_ELEMENT = /^(LABELS|PROPERTIES|KEYS|\$with_fields)$/;
const CONDITIONAL = /^(IF|IFNULL|COALESCE|IFERROR|ISERROR|NULLIFERROR)$/;

export function bindCall(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  const { name, place, over } = call;
  checkAliases(call);
  if (isAnonymizingFunction(name) && over === null) return bindAggregate(context, call, scope);
  const special = SPECIAL_FORMS.get(name);
  const kind = special ? "scalar" : functionKind(name);
  if (kind === "aggregate" || kind === "window") {
    if (over !== null) return bindWindowCall(context, call, over, kind, scope);
    if (kind === "window") throw invalidQuery(`The window function ${name} needs an OVER clause`, place);
    const horizontal =
      scope.inGql && context.rules.horizontalAggregates ? context.bind.horizontalAggregate(context, call, scope) : null;
    return horizontal ?? bindAggregate(context, call, scope);
  }
  if (kind === null) {
    const names = [...functionNames(), ...SPECIAL_FORMS.keys()];
    const isChained = name.includes(".") && functionKind(name.slice(name.lastIndexOf(".") + 1)) !== null;
    const hint = isChained ? "To chain a call onto a name, put the name in parentheses." : didYouMean(name, names);
    throw invalidQuery(`Unknown function ${name}`, place, hint);
  }
  const modifier = over === null ? aggregateModifier(call) : "OVER";
  if (modifier !== null) throw invalidQuery(`${name} is not an aggregate function, and takes no ${modifier}`, place);
  if (special) return markedSafe(special(context, call, scope), call);
  const { callee, args } = bindArguments(
    context,
    call,
    CONDITIONAL.test(name) ? scope.conditional() : scope,
    resolveScalar,
  );
  const operands = READS_ELEMENT.test(name) ? args.map((arg) => undeleted(context, arg)) : args;
  return withResultCollation(context, {
    kind: "call",
    callee,
    args: operands,
    safe: call.safe,
    type: callee.type,
    place,
  });
}

/** `SAFE.` on a special form covers the function that the form makes for itself, which has its name. */
function markedSafe(bound: Expr, { name, safe }: ExpressionOf<"call">): Expr {
  return safe && bound.kind === "call" && bound.callee.name === name ? { ...bound, safe } : bound;
}

/** An alias names a field of the structs that ARRAY_ZIP makes, or one that REPLACE_FIELDS sets. */
function checkAliases({ name, args }: ExpressionOf<"call">): void {
  const alias = args.find((argument) => argument.alias !== undefined)?.alias;
  if (alias === undefined || name === "REPLACE_FIELDS") return;
  if (name !== "ARRAY_ZIP" || args.some(({ path }) => path))
    throw invalidQuery(`An argument of ${name} takes no AS`, alias.place);
  if (args.some(({ value }) => value.kind === "lambda")) {
    throw invalidQuery("With a lambda, an argument of ARRAY_ZIP takes no AS", alias.place);
  }
}

function bindFlatten(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  const [path] = plainArguments(call, 1);
  const array = bindArrayPath(context, path, scope);
  requireArray(array, "The argument of FLATTEN", path.place);
  return array;
}

function bindPropertyExists(context: BindContext, call: ExpressionOf<"call">, scope: Scope): Expr {
  const [subject, property] = plainArguments(call, 2);
  const element = context.bind.expression(context, subject, scope);
  if (!isElementType(element.type) && element.type.kind !== "ANY" && element.type.kind !== "NULL") {
    throw invalidQuery(`PROPERTY_EXISTS needs a node or an edge, not ${typeName(element.type)}`, subject.place);
  }
  const name = property.kind === "name" ? property.name : property.kind === "literal" && property.value;
  if (typeof name !== "string") throw invalidQuery("PROPERTY_EXISTS needs the name of a property", property.place);
  return withShared(context, element, (operand) => {
    // A member rather than a property, since asking about a name that the graph has never had is no mistake.
    const value: Expr = { kind: "member", operand, name, type: ANY, place: call.place };
    return choose(isNull(operand), constant(null, BOOL), not(isNull(value)));
  });
}

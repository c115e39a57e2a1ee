import { invalidQuery, type Place } from "../../common/errors.ts";
import type { Bounds } from "../../functions/privacy/bounds.ts";
import { type Release, readsRows, type Statistic } from "../../functions/privacy/index.ts";
import type { Expression, ExpressionOf, PrivacyClause } from "../../language/ast.ts";
import type { Expr } from "../../plan/expression.ts";
import { isInt64, isNumber, toNumber } from "../../values/numbers.ts";
import { FLOAT64, INT64 } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import { coerce, typeNulls } from "../coercion.ts";
import type { BindContext } from "../context.ts";
import { aggregateModifier } from "../expression/arguments.ts";
import type { Scope } from "../scope.ts";
import { knownValue } from "./options.ts";

type Call = ExpressionOf<"call">;
export type NoisyMethod = Exclude<PrivacyClause["method"], "AGGREGATION_THRESHOLD">;

const STATISTICS: readonly Statistic[] = [
  "COUNT",
  "SUM",
  "AVG",
  "VAR_POP",
  "STDDEV_POP",
  "PERCENTILE_CONT",
  "QUANTILES",
];
const MOST_QUANTILES = 10_000;

function functionName(method: NoisyMethod, statistic: Statistic): string {
  if (method === "ANONYMIZATION") return `ANON_${statistic}`;
  return statistic === "QUANTILES" ? "APPROX_QUANTILES" : statistic;
}

export function isAnonymizingFunction(name: string): boolean {
  return name.startsWith("ANON_") && STATISTICS.some((statistic) => functionName("ANONYMIZATION", statistic) === name);
}

/** What a call asks to release, and of which value of each row. That is null for `COUNT(*)`. */
export function bindRelease(
  context: BindContext,
  method: NoisyMethod,
  call: Call,
  scope: Scope,
): [Release, Expr | null] {
  const { name, place, star } = call;
  const statistic = STATISTICS.find((each) => functionName(method, each) === name);
  if (statistic === undefined) {
    const names = STATISTICS.map((each) => functionName(method, each));
    throw invalidQuery(`${name} is not allowed with ${method}`, place, `Its aggregates are ${names.join(", ")}.`);
  }
  const modifier = call.safe
    ? "SAFE."
    : aggregateModifier({ ...call, star: star && statistic !== "COUNT", clamp: undefined });
  if (modifier !== null) throw invalidQuery(`With ${method}, ${name} does not take ${modifier}`, place);

  const wanted = statistic === "PERCENTILE_CONT" || statistic === "QUANTILES" ? 2 : 1;
  const positional = call.args.flatMap(({ name, value }) => (name === null && value.kind !== "lambda" ? [value] : []));
  if (positional.length + Number(star) !== wanted || positional.length < call.args.filter(({ name }) => !name).length) {
    throw invalidQuery(
      `${name} takes ${wanted === 1 ? "one value" : "a value and a number"}, and then its bounds`,
      place,
    );
  }
  const [value = null, setting] = positional.map((syntax) => context.bind.expression(context, syntax, scope));
  const bounds = bindBounds(context, boundsOf(method, statistic, call), scope);
  if (statistic === "QUANTILES" && bounds === null) throw invalidQuery(`${name} needs bounds`, place);
  if (statistic === "COUNT" && bounds !== null && !bounds.areIntegers) {
    throw invalidQuery(`The bounds of ${name} must be integers`, place);
  }
  const typed = value && typeNulls(context, value);
  const isIntegerSum = statistic === "SUM" && typed?.type.kind === "INT64" && bounds?.areIntegers !== false;
  const valueType = statistic === "COUNT" || isIntegerSum ? INT64 : FLOAT64;
  const release = {
    statistic,
    valueType,
    bounds,
    setting: setting ? settingOf(context, statistic, setting, place) : 0,
  };
  return [
    release,
    typed && statistic !== "COUNT" ? coerce(context, typed, valueType, `The argument of ${name}`) : typed,
  ];
}

function settingOf(context: BindContext, statistic: Statistic, setting: Expr, place: Place): number {
  const subject = statistic === "QUANTILES" ? "The number of quantiles" : "The percentile";
  const value = knownValue(context, setting, subject, setting.place ?? place);
  const number = isNumber(value) ? toNumber(value) : Number.NaN;
  const [least, most] = statistic === "QUANTILES" ? [1, MOST_QUANTILES] : [0, 1];
  if (number >= least && number <= most && (statistic !== "QUANTILES" || isInt64(value))) return number;
  throw invalidQuery(`${subject} must be from ${least} to ${most}`, setting.place ?? place);
}

/** The lower and the upper bound, as written. */
function boundsOf(
  method: NoisyMethod,
  statistic: Statistic,
  { name, args, clamp, place }: Call,
): readonly Expression[] | null {
  const [argument, ...others] = args.filter((each) => each.name !== null);
  if (method === "ANONYMIZATION") {
    if (argument !== undefined)
      throw invalidQuery(`${name} takes its bounds after CLAMPED BETWEEN`, argument.value.place);
    return clamp ?? null;
  }
  const wanted = `contribution_bounds_per_${readsRows(statistic) ? "row" : "group"}`;
  if (argument === undefined && clamp === undefined) return null;
  const pair = argument?.name?.text.toLowerCase() === wanted && others.length === 0 && !clamp ? argument.value : null;
  if (pair?.kind === "struct" && pair.fields.length === 2) return pair.fields.map(({ value }) => value);
  throw invalidQuery(`${name} takes its bounds as ${wanted} => (lower, upper)`, place);
}

function bindBounds(
  context: BindContext,
  written: readonly Expression[] | null,
  scope: Scope,
): (Bounds & { readonly areIntegers: boolean }) | null {
  if (written === null) return null;
  const values = written.map((syntax): Value => {
    const value = knownValue(context, context.bind.expression(context, syntax, scope), "A bound", syntax.place);
    if (isNumber(value) && Number.isFinite(toNumber(value))) return value;
    throw invalidQuery("A bound must be a finite number", syntax.place);
  });
  const [lower, upper] = values.map((value) => (isInt64(value) ? value : toNumber(value)));
  if (lower > upper) throw invalidQuery("The lower bound is above the upper bound", written[0].place);
  return { lower, upper, areIntegers: values.every(isInt64) };
}

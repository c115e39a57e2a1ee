import type { Dialect } from "../../common/dialect.ts";
import { GqlError, runtimeError } from "../../common/errors.ts";
import { caster } from "../../values/cast.ts";
import { sameType } from "../../values/coercion.ts";
import { ANY, arrayOf, structOf, type Type } from "../../values/type.ts";
import { kindOf, typeOf, type ValueKind } from "../../values/type-of.ts";
import type { Value } from "../../values/value.ts";
import type {
  ArgumentInfo,
  CallContext,
  Evaluator,
  LambdaEvaluator,
  ResolvedScalar,
  ValueArgument,
} from "../callable.ts";
import type { Overload } from "../declare.ts";
import { candidates, typing } from "./choose.ts";
import type { Match } from "./match.ts";

/** Choosing an overload costs about as much as this many steps. */
const RESOLUTION_STEPS = 200;

/** Picks the overload now if the types settle it, and otherwise for each row by the values' own types. */
export function resolveOverloads(
  name: string,
  forms: readonly Overload[],
  args: readonly ArgumentInfo[],
  dialect: Dialect,
): ResolvedScalar {
  const matches = candidates(name, forms, args, dialect);
  const isOpen = args.some((arg) => arg.kind === "value" && arg.type.kind === "ANY");
  const isSettled = matches.length === 1 && !matches[0].parameters.some(({ kinds }) => kinds !== undefined);
  if (!isOpen || isSettled || args.some((arg) => arg.kind === "lambda"))
    return resolved(name, matches[0], args, dialect);
  const [type, ...others] = matches.map((match) => typing(name, match, args, dialect).type);
  return {
    name,
    type: others.every((other) => sameType(other, type)) ? type : ANY,
    argumentTypes: args.map(() => ANY),
    volatile: matches.some(({ form }) => form.volatile),
    compile: (evaluators, context) => dispatcher(name, forms, args as ValueArgument[], evaluators, context),
  };
}

function resolved(
  name: string,
  match: Match<Overload>,
  args: readonly ArgumentInfo[],
  dialect: Dialect,
): ResolvedScalar {
  const { type, types, argumentTypes } = typing(name, match, args, dialect);
  const words = wordsOf(match, args);
  const arranged = (evaluators: readonly LambdaEvaluator[]): LambdaEvaluator[] =>
    match.parameters.map(({ fallback, parts }, i) => {
      const source = match.sources[i];
      if (source >= 0 && parts === undefined) return evaluators[source];
      const fixed = source < 0 ? (fallback as Value) : words[i];
      return () => fixed;
    });
  return {
    name,
    type,
    argumentTypes,
    volatile: match.form.volatile ?? false,
    compile: (evaluators, context) => match.form.compile(arranged(evaluators), context, types, type),
  };
}

/** For each parameter that takes a word, such as a date part, the one written. */
function wordsOf({ parameters, sources }: Match<Overload>, args: readonly ArgumentInfo[]): string[] {
  return parameters.map(({ parts }, i) => {
    const word = parts === undefined ? undefined : (args[sources[i]] as ValueArgument | undefined)?.constant;
    return typeof word === "string" ? word.toUpperCase() : "";
  });
}

/** Rows mostly have the kinds of the row before, so the last choice is checked first. */
function dispatcher(
  name: string,
  forms: readonly Overload[],
  args: readonly ValueArgument[],
  evaluators: readonly Evaluator[],
  context: CallContext,
): Evaluator {
  const values: Value[] = args.map(() => null);
  const kinds = args.map((): ValueKind => "NULL");
  const isOpen = args.map((arg) => arg.type.kind === "ANY");
  const choices = new Map<string, Evaluator>();
  let chosen: Evaluator | undefined;

  const choose = (): Evaluator => {
    context.budget.step(RESOLUTION_STEPS);
    const seen = args.map(
      (arg, i): ValueArgument => (isOpen[i] ? { ...arg, type: shallowTypeOf(values[i]), origin: "parameter" } : arg),
    );
    const callee = atRunTime(() => resolveOverloads(name, forms, seen, context.dialect));
    const converted = seen.map(({ type }, i): Evaluator => {
      const convert = caster(type, callee.argumentTypes[i], isOpen[i] ? "coerce" : "cast", context);
      return () => convert(values[i]);
    });
    return callee.compile(converted, context);
  };

  return () => {
    for (let i = 0; i < values.length; i++) {
      values[i] = evaluators[i]();
      const kind = isOpen[i] ? kindOf(values[i]) : kinds[i];
      if (kind !== kinds[i]) chosen = undefined;
      kinds[i] = kind;
    }
    if (chosen === undefined) {
      const key = kinds.join();
      chosen = choices.get(key) ?? choose();
      choices.set(key, chosen);
    }
    return chosen();
  };
}

function shallowTypeOf(value: Value): Type {
  const kind = kindOf(value);
  if (kind === "ARRAY") return arrayOf(ANY);
  return kind === "STRUCT" ? structOf([]) : typeOf(value);
}

/** A type error that only the data could show is an error of the run. */
function atRunTime(resolve: () => ResolvedScalar): ResolvedScalar {
  try {
    return resolve();
  } catch (error) {
    throw error instanceof GqlError && error.code === "invalid_query" ? runtimeError(error.message, error.hint) : error;
  }
}

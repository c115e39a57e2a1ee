import { CAUGHT_ERROR_STEPS } from "../common/budget.ts";
import { isRuntimeError, runtimeError } from "../common/errors.ts";
import { compareValues, equalValues, orderValues } from "../values/compare.ts";
import { groupKey } from "../values/hash.ts";
import { toNumber } from "../values/numbers.ts";
import { sizeOf } from "../values/size.ts";
import { ANY, BOOL, FLOAT64, INT64, NULL, NUMERIC, STRING, type Type, typeName } from "../values/type.ts";
import { typeOf } from "../values/type-of.ts";
import { containsType } from "../values/type-rules.ts";
import { float64, isList, Numeric, type Value } from "../values/value.ts";
import type { CallContext, Evaluator } from "./callable.ts";
import { type FunctionDeclaration, lazy, overload, repeated, scalar, T } from "./declare.ts";

const LONGEST_MESSAGE = 1000;

const NUMBER_ZEROS = [
  [INT64, 0],
  [NUMERIC, new Numeric(0n)],
  [FLOAT64, float64(0)],
] as const;

function firstPresent(args: readonly Evaluator[]): Evaluator {
  return () => {
    for (let i = 0; i < args.length; i++) {
      const value = args[i]();
      if (value !== null) return value;
    }
    return null;
  };
}

function recovering(attempt: Evaluator, fallback: Evaluator, { budget }: CallContext): Evaluator {
  return () => {
    try {
      return attempt();
    } catch (error) {
      if (!isRuntimeError(error)) throw error;
      budget.step(CAUGHT_ERROR_STEPS);
    }
    return fallback();
  };
}

function shownMessage(message: string): string {
  return message.replace(/\s+/g, " ").trim().slice(0, LONGEST_MESSAGE).toWellFormed();
}

/** Pays for one look at all of a value. */
export function charge({ budget }: CallContext, value: Value): void {
  budget.step(sizeOf(value) >> 5);
}

function extreme(name: string, summary: string, sign: 1 | -1): FunctionDeclaration {
  const pick = (context: CallContext, ...values: Value[]): Value =>
    values.reduce((best, value) => {
      charge(context, value);
      // Arrays go by the order of ORDER BY, in which a NULL element has a place.
      const order =
        isList(value) && isList(best)
          ? orderValues(value, best)
          : (compareValues(value, best, context.dialect, context.timeZone) as number);
      return Number.isNaN(value) || order * sign > 0 ? value : best;
    });
  return scalar(name, summary, [overload([repeated([T], 1)], T, pick, { needs: "order" })]);
}

/** As a query writes it, with a message's or an enum's name alone. */
function sqlTypeName(type: Type): string {
  return typeName(type).replace(/\b(?:PROTO|ENUM)<([\w.]+)>/g, "$1");
}

export const CONDITIONAL_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar("IF", "The second argument if the first is TRUE, and otherwise the third. Only that one is evaluated.", [
    lazy(
      [BOOL, T, T],
      T,
      ([condition, result, otherwise]) =>
        () =>
          condition() === true ? result() : otherwise(),
    ),
  ]),
  scalar("COALESCE", "The first argument that is not NULL.", [lazy([repeated([T], 1)], T, firstPresent)]),
  scalar("IFNULL", "The first argument, or the second if that is NULL.", [lazy([T, T], T, firstPresent)]),
  scalar("NULLIF", "NULL if the arguments are equal, and otherwise the first.", [
    overload(
      [T, T],
      T,
      (context, a: Value, b: Value) => {
        charge(context, a);
        return equalValues(a, b, context.dialect, context.timeZone) ? null : a;
      },
      { takesNulls: true, needs: "equality" },
    ),
  ]),
  scalar(
    "NULLIFZERO",
    "NULL in place of zero.",
    NUMBER_ZEROS.map(([type]) => overload([type], type, (_, value: Value) => (toNumber(value) === 0 ? null : value))),
  ),
  scalar(
    "ZEROIFNULL",
    "Zero in place of NULL.",
    NUMBER_ZEROS.map(([type, zero]) =>
      lazy(
        [type],
        type,
        ([value]) =>
          () =>
            value() ?? zero,
      ),
    ),
  ),
  extreme("GREATEST", "The greatest argument; NULL or NaN if any is.", 1),
  extreme("LEAST", "The least argument; NULL or NaN if any is.", -1),
  scalar("$is_distinct_from", "`a IS DISTINCT FROM b` is `<>` with NULL and NaN each equal to itself.", [
    overload(
      [ANY, ANY],
      BOOL,
      (context, a: Value, b: Value) => {
        charge(context, [a, b]);
        const { dialect, timeZone } = context;
        return !Object.is(groupKey(a, dialect), groupKey(b, dialect)) && equalValues(a, b, dialect, timeZone) !== true;
      },
      { takesNulls: true },
    ),
  ]),
  scalar("IFERROR", "The first argument, or the second if evaluating the first fails.", [
    lazy([T, T], T, ([attempt, fallback], context) => recovering(attempt, fallback, context)),
  ]),
  scalar("NULLIFERROR", "The argument, or NULL if evaluating it fails.", [
    lazy([T], T, ([attempt], context) => recovering(attempt, () => null, context)),
  ]),
  scalar("ISERROR", "Whether evaluating the argument fails.", [
    lazy([ANY], BOOL, ([attempt], context) => {
      const succeeds = (): Value => {
        attempt();
        return false;
      };
      return recovering(succeeds, () => true, context);
    }),
  ]),
  scalar("ERROR", "Fails with a message, in which each run of white space becomes one space.", [
    overload(
      [STRING],
      NULL,
      (_, message: string | null) => {
        throw runtimeError(message === null ? "ERROR was called with NULL" : shownMessage(message));
      },
      { takesNulls: true, volatile: true },
    ),
  ]),
  scalar("TYPEOF", "The name of the argument's type. The argument is evaluated only if its type is ANY.", [
    lazy([ANY], STRING, ([arg], context, [type]) => () => {
      if (!containsType(type, ({ kind }) => kind === "ANY")) return sqlTypeName(type);
      const value = arg();
      charge(context, value);
      return sqlTypeName(typeOf(value));
    }),
  ]),
  scalar("APPLY", "What a lambda gives for a value. It lets a chain of calls use any expression.", [
    lazy(
      [T, { type: ANY, lambda: { least: 1, parameterTypes: (_, generic) => [generic] } }],
      ([, body]) => body,
      ([value, transform]) =>
        () =>
          transform(value()),
    ),
  ]),
];

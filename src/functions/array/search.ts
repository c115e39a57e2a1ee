import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { compareValues, equalValues } from "../../values/compare.ts";
import { sizeOf } from "../../values/size.ts";
import { excerpt } from "../../values/strings.ts";
import { ANY, arrayOf, BOOL, INT64, STRING, type Type, typeName } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { CallContext, LambdaEvaluator, ValueArgument } from "../callable.ts";
import { charge } from "../conditional.ts";
import {
  ARRAY_OF_T,
  datePart,
  type FunctionDeclaration,
  lambda,
  lazy,
  type Overload,
  optional,
  overload,
  type Parameter,
  scalar,
  T,
  type TypeRule,
} from "../declare.ts";

type List = readonly Value[];
type Test = (item: Value, index: number) => boolean;
type Search = (list: List, test: Test, mode: Value) => Value;

/** Which match is meant: a bare word, or any string. */
const WHICH = [[optional(datePart(["FIRST", "LAST"]), "FIRST")], [{ type: STRING }]];
const EQUALITY = { needs: "equality" } as const;

function equalTo(context: CallContext, target: Value): Test {
  const steps = 1 + (sizeOf(target) >> 5);
  return (item) => {
    context.budget.step(steps);
    return equalValues(item, target, context.dialect, context.timeZone) === true;
  };
}

function byCondition(returns: Type, search: Search, rest: readonly Parameter[] = []): Overload {
  return lazy([ARRAY_OF_T, lambda(BOOL), ...rest], returns, ([array, condition, mode]) => () => {
    const list = array() as List | null;
    const which = mode?.();
    return list === null || which === null
      ? null
      : search(list, (item, index) => condition(item, index) === true, which);
  });
}

/** A search for the elements that equal a value, or that pass a lambda. */
function searching(
  name: string,
  summary: string,
  returns: Type,
  search: Search,
  endings: readonly (readonly Parameter[])[] = [[]],
): FunctionDeclaration {
  const overloads = endings.flatMap((rest) => [
    overload(
      [ARRAY_OF_T, T, ...rest],
      returns,
      (context, list: List, target: Value, mode: Value) => search(list, equalTo(context, target), mode),
      EQUALITY,
    ),
    byCondition(returns, search, rest),
  ]);
  return scalar(name, summary, overloads);
}

function offsetOf(list: List, test: Test, mode: Value): number {
  const which = (mode as string).toUpperCase();
  if (which !== "FIRST" && which !== "LAST")
    throw runtimeError(`The mode must be FIRST or LAST, not '${excerpt(which)}'`);
  return which === "LAST" ? list.findLastIndex(test) : list.findIndex(test);
}

function including(name: string, quantifier: "some" | "every", summary: string): FunctionDeclaration {
  const includes = (context: CallContext, list: List, targets: List): boolean => {
    charge(context, targets);
    return targets[quantifier]((target) => list.some(equalTo(context, target)));
  };
  return scalar(name, summary, [overload([ARRAY_OF_T, ARRAY_OF_T], BOOL, includes, EQUALITY)]);
}

/** Checks the size of the result as it grows. */
export function transformed(list: List, transform: LambdaEvaluator, { budget }: CallContext): Value {
  let bytes = 0;
  const result = list.map((item, index) => {
    const value = transform(item, index);
    bytes += sizeOf(value);
    if (bytes > budget.limits.valueBytes) budget.allowValue(bytes);
    return value;
  });
  budget.allowValue(bytes);
  return result;
}

/** In GoogleSQL the point may widen to the type of the boundaries, but not they to the point's. */
const bucketType: TypeRule = ([point], _, [, written]) => {
  const { type } = written as ValueArgument;
  const kinds = [point.kind, type.kind === "ARRAY" ? type.element.kind : "ANY"];
  if (kinds[0] === kinds[1] || kinds.includes("ANY") || kinds.includes("NULL")) return INT64;
  const hint = `Cast the boundaries to ${typeName(arrayOf(point))}.`;
  throw invalidQuery(`RANGE_BUCKET does not take (${typeName(point)}, ${typeName(type)})`, undefined, hint);
};

function rangeBucket(context: CallContext, point: Value, boundaries: List): Value {
  charge(context, boundaries);
  const compare = (a: Value, b: Value): number => compareValues(a, b, context.dialect, context.timeZone) ?? Number.NaN;
  if (Number.isNaN(point)) return null;
  if (!boundaries.every((boundary, i) => compare(boundaries[Math.max(0, i - 1)], boundary) <= 0)) {
    throw runtimeError("The boundaries of RANGE_BUCKET must be in ascending order, with no NULL or NaN");
  }
  return boundaries.findLastIndex((boundary) => compare(boundary, point) <= 0) + 1;
}

export const SEARCHES: readonly FunctionDeclaration[] = [
  scalar("ARRAY_FILTER", "The elements for which a lambda, as `e -> e > 1` or `(e, i) -> …`, is TRUE.", [
    byCondition(ARRAY_OF_T, (list, test) => list.filter(test)),
  ]),
  scalar("ARRAY_TRANSFORM", "What a lambda gives for each element.", [
    lazy(
      [ARRAY_OF_T, lambda(ANY)],
      ([, body]) => arrayOf(body),
      ([array, transform], context) =>
        () => {
          const list = array() as List | null;
          return list === null ? null : transformed(list, transform, context);
        },
    ),
  ]),
  searching("ARRAY_INCLUDES", "Whether an element equals a value, or passes a lambda.", BOOL, (list, test) =>
    list.some(test),
  ),
  including("ARRAY_INCLUDES_ANY", "some", "Whether the first array holds any element of the second."),
  including("ARRAY_INCLUDES_ALL", "every", "Whether the first array holds every element of the second."),
  searching(
    "ARRAY_FIND",
    "The first or last element that matches, or NULL.",
    T,
    (list, test, mode) => list[offsetOf(list, test, mode)] ?? null,
    WHICH,
  ),
  searching("ARRAY_FIND_ALL", "All elements that match.", ARRAY_OF_T, (list, test) => list.filter(test)),
  searching(
    "ARRAY_OFFSET",
    "The offset of the first or last element that matches, or NULL.",
    INT64,
    (list, test, mode) => {
      const offset = offsetOf(list, test, mode);
      return offset < 0 ? null : offset;
    },
    WHICH,
  ),
  searching("ARRAY_OFFSETS", "The offsets of all elements that match.", arrayOf(INT64), (list, test) =>
    [...list.keys()].filter((i) => test(list[i], i)),
  ),
  scalar("LIST_CONTAINS", "Whether an element equals a value.", [
    overload(
      [ARRAY_OF_T, T],
      BOOL,
      (context, list: List, target: Value) => list.some(equalTo(context, target)),
      EQUALITY,
    ),
  ]),
  scalar("RANGE_BUCKET", "How many of the sorted boundaries are at or below a value.", [
    overload([T, ARRAY_OF_T], bucketType, rangeBucket, { needs: "order", when: (rules) => rules.checksTypeProperties }),
    overload([T, ARRAY_OF_T], INT64, rangeBucket, { when: (rules) => !rules.checksTypeProperties }),
  ]),
];

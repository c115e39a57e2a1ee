import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { sizeOf } from "../../values/size.ts";
import { ANY, INT64, STRING, type Type, typeName } from "../../values/type.ts";
import type { Int64, StructValue, Value } from "../../values/value.ts";
import { Extreme } from "../aggregate/accumulators.ts";
import { averageType, SUMMABLE_KINDS, Sum } from "../aggregate/sum.ts";
import type { Accumulator, CallContext } from "../callable.ts";
import {
  ANY_STRUCT,
  ARRAY_OF_T,
  type FunctionDeclaration,
  type Overload,
  overload,
  repeated,
  scalar,
  T,
} from "../declare.ts";
import { atLeast } from "../string/text.ts";
import { GENERATORS } from "./generate.ts";
import { SEARCHES } from "./search.ts";
import { SETS } from "./sets.ts";
import { LIST_SORT } from "./sort.ts";
import { ARRAY_ZIP } from "./zip.ts";

type List = readonly Value[];

/** `indexAt` turns a position as written into an index from 0. */
function element(indexAt: (position: number, list: List) => number, isSafe: boolean): Overload {
  return overload([ARRAY_OF_T, INT64], T, (_, list: List, position: Int64) => {
    const item = list[indexAt(Number(position), list)];
    if (item !== undefined || isSafe) return item ?? null;
    throw runtimeError(
      `Array index ${position} is out of bounds: the array has ${list.length} elements`,
      "SAFE_OFFSET and SAFE_ORDINAL give NULL instead.",
    );
  });
}

const fromZero = (position: number): number => position;
const fromOne = (position: number): number => position - 1;
const fromEitherEnd = (position: number, list: List): number => (position < 0 ? list.length + position : position);

function joined({ budget }: CallContext, ...lists: List[]): Value {
  budget.allowValue(sizeOf(lists));
  return ([] as Value[]).concat(...(lists as Value[][]));
}

function end(name: string, described: string, index: 0 | -1): FunctionDeclaration {
  return scalar(name, `The ${described} element. An empty array is an error.`, [
    overload([ARRAY_OF_T], T, (_, list: List) => {
      if (list.length === 0) throw runtimeError(`${name} cannot get the ${described} element of an empty array`);
      return list.at(index) as Value;
    }),
  ]);
}

function copied({ budget }: CallContext, list: List): List {
  budget.step(list.length >> 3);
  return list;
}

function cut(name: string, summary: string, slice: (list: List, count: number) => List): FunctionDeclaration {
  return scalar(name, summary, [
    overload([ARRAY_OF_T, INT64], ARRAY_OF_T, (context, list: List, count: Int64) =>
      copied(context, slice(list, Math.min(list.length, atLeast(0, count, `The count of ${name}`)))),
    ),
  ]);
}

function folded({ budget }: CallContext, list: List, accumulator: Accumulator): Value {
  budget.step(list.length);
  for (const item of list) if (item !== null) accumulator.add(item, []);
  return accumulator.result();
}

function summableElement([array]: readonly Type[]): Type {
  const type = array.kind === "ARRAY" ? array.element : ANY;
  if (type.kind === "NULL") return INT64;
  if (["ANY", ...SUMMABLE_KINDS].includes(type.kind)) return type;
  throw invalidQuery(`Only numbers and intervals can be summed or averaged, not ${typeName(array)}`);
}

export const ARRAY_FUNCTIONS: readonly FunctionDeclaration[] = [
  scalar("$subscript", "`array[i]` counts from 0, and in ISO from the end if negative. Out of bounds is an error.", [
    { ...element(fromZero, false), when: (rules) => !rules.negativeIndexes },
    { ...element(fromEitherEnd, false), when: (rules) => rules.negativeIndexes },
  ]),
  scalar("$offset", "`array[OFFSET(i)]` counts from 0.", [element(fromZero, false)]),
  scalar("$ordinal", "`array[ORDINAL(i)]` counts from 1.", [element(fromOne, false)]),
  scalar("$safe_offset", "`array[SAFE_OFFSET(i)]` is NULL out of bounds.", [element(fromZero, true)]),
  scalar("$safe_ordinal", "`array[SAFE_ORDINAL(i)]` is NULL out of bounds.", [element(fromOne, true)]),
  scalar("$subscript", "`record['name']`: a field, or NULL.", [
    overload(
      [ANY_STRUCT, STRING],
      ANY,
      (_, { names, values }: StructValue, name: string) => values[names.indexOf(name)] ?? null,
    ),
  ]),
  scalar(["ARRAY_LENGTH", "SIZE", "CARDINALITY"], "The number of elements.", [
    overload([ARRAY_OF_T], INT64, (_, list: List) => list.length),
  ]),
  scalar("CARDINALITY", "The number of a record's fields.", [
    overload([ANY_STRUCT], INT64, (_, record: StructValue) => record.values.length),
  ]),
  scalar(["ARRAY_CONCAT", "||"], "Joins arrays end to end.", [
    overload([repeated([ARRAY_OF_T], 1)], ARRAY_OF_T, joined),
  ]),
  scalar("+", "Joins lists.", [
    overload([ARRAY_OF_T, ARRAY_OF_T], ARRAY_OF_T, joined, { when: (rules) => rules.plusJoins }),
  ]),
  scalar("APPEND", "The array with one more element, which may be NULL, at its end.", [
    overload(
      [ARRAY_OF_T, T],
      ARRAY_OF_T,
      (context, list: List | null, item: Value) => list && joined(context, list, [item]),
      { takesNulls: true },
    ),
  ]),
  scalar(["ARRAY_REVERSE", "REVERSE"], "The elements in reverse order.", [
    overload([ARRAY_OF_T], ARRAY_OF_T, (context, list: List) => copied(context, list.toReversed())),
  ]),
  end("ARRAY_FIRST", "first", 0),
  end("ARRAY_LAST", "last", -1),
  scalar(
    "ARRAY_SLICE",
    "The elements from one offset to another, both included. A negative offset counts from the end.",
    [
      overload([ARRAY_OF_T, INT64, INT64], ARRAY_OF_T, (context, list: List, ...offsets: Int64[]) => {
        const [first, last] = offsets.map((offset) => Number(offset) + (offset < 0 ? list.length : 0));
        return copied(context, list.slice(Math.max(first, 0), Math.max(last + 1, 0)));
      }),
    ],
  ),
  cut("ARRAY_FIRST_N", "The first so many elements.", (list, count) => list.slice(0, count)),
  cut("ARRAY_LAST_N", "The last so many elements.", (list, count) => list.slice(list.length - count)),
  cut("ARRAY_REMOVE_FIRST_N", "All but the first so many elements.", (list, count) => list.slice(count)),
  cut("ARRAY_REMOVE_LAST_N", "All but the last so many elements.", (list, count) => list.slice(0, list.length - count)),
  cut("TRIM", "ISO's name for ARRAY_REMOVE_LAST_N.", (list, count) => list.slice(0, list.length - count)),
  scalar("HEAD", "The first element, or NULL.", [overload([ARRAY_OF_T], T, (_, list: List) => list[0] ?? null)]),
  scalar("LAST", "The last element, or NULL.", [overload([ARRAY_OF_T], T, (_, list: List) => list.at(-1) ?? null)]),
  scalar("TAIL", "All but the first element.", [
    overload([ARRAY_OF_T], ARRAY_OF_T, (context, list: List) => copied(context, list.slice(1))),
  ]),
  scalar("ARRAY_MIN", "The least element.", [
    overload([ARRAY_OF_T], T, (context, list: List) => folded(context, list, new Extreme(-1, context.budget)), {
      needs: "order",
    }),
  ]),
  scalar("ARRAY_MAX", "The greatest element.", [
    overload([ARRAY_OF_T], T, (context, list: List) => folded(context, list, new Extreme(1, context.budget)), {
      needs: "order",
    }),
  ]),
  scalar("ARRAY_SUM", "The sum of the elements.", [
    overload([ARRAY_OF_T], summableElement, (context, list: List) => folded(context, list, new Sum(false))),
  ]),
  scalar("ARRAY_AVG", "The mean of the elements.", [
    overload(
      [ARRAY_OF_T],
      (types) => averageType(summableElement(types)),
      (context, list: List) => folded(context, list, new Sum(true)),
    ),
  ]),
  ...GENERATORS,
  LIST_SORT,
  ARRAY_ZIP,
  ...SEARCHES,
  ...SETS,
];

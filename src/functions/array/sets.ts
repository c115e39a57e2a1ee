import { type GroupKey, groupKey } from "../../values/hash.ts";
import { sizeOf } from "../../values/size.ts";
import { BOOL } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ARRAY_OF_T, type FunctionDeclaration, overload, scalar } from "../declare.ts";

type List = readonly Value[];
/** The first of each group of elements that DISTINCT finds alike, in order. */
type Members = ReadonlyMap<GroupKey, Value>;

const EQUALITY = { needs: "equality" } as const;

function membersOf({ budget, dialect }: CallContext, list: List): Members {
  budget.step(sizeOf(list) >> 3);
  const members = new Map<GroupKey, Value>();
  for (const item of list) {
    const key = groupKey(item, dialect);
    if (!members.has(key)) members.set(key, item);
  }
  return members;
}

function union(context: CallContext, first: List, second: List): Value {
  context.budget.allowValue(sizeOf([first, second]));
  return [...membersOf(context, first.concat(second)).values()];
}

function filtering(name: string, summary: string, keepsShared: boolean): FunctionDeclaration {
  const filter = (context: CallContext, first: List, second: List): Value => {
    const others = membersOf(context, second);
    return [...membersOf(context, first)].filter(([key]) => others.has(key) === keepsShared).map(([, item]) => item);
  };
  return scalar(name, summary, [overload([ARRAY_OF_T, ARRAY_OF_T], ARRAY_OF_T, filter, EQUALITY)]);
}

export const SETS: readonly FunctionDeclaration[] = [
  scalar("ARRAY_IS_DISTINCT", "Whether no element repeats.", [
    overload([ARRAY_OF_T], BOOL, (context, list: List) => membersOf(context, list).size === list.length, EQUALITY),
  ]),
  scalar("ARRAY_DISTINCT", "The elements, each once, in the order in which they first come.", [
    overload([ARRAY_OF_T], ARRAY_OF_T, (context, list: List) => [...membersOf(context, list).values()], EQUALITY),
  ]),
  scalar("LIST_UNION", "The elements of either array, each once.", [
    overload([ARRAY_OF_T, ARRAY_OF_T], ARRAY_OF_T, union, EQUALITY),
  ]),
  filtering("INTERSECTION", "The elements of the first array that the second holds, each once.", true),
  filtering("DIFFERENCE", "The elements of the first array that the second lacks, each once.", false),
];

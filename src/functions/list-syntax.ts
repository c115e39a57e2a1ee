import { allowNesting } from "../values/nesting.ts";
import { sizeOf } from "../values/size.ts";
import { ANY, BOOL, INT64 } from "../values/type.ts";
import type { Int64, Value } from "../values/value.ts";
import type { CallContext } from "./callable.ts";
import {
  ARRAY_OF_T,
  type FunctionDeclaration,
  lambda,
  lazy,
  optional,
  overload,
  type Parameter,
  scalar,
} from "./declare.ts";

type List = readonly Value[];

/** A question about how many items give an outcome, which holds for a count from `least` to `most`. */
interface Quantifier {
  readonly counts: boolean;
  readonly least: number;
  readonly most: number;
}

/** An item whose condition is NULL could go either way, so the answer is NULL unless it is the same for both. */
function quantifier(name: string, holds: string, { counts, least, most }: Quantifier): FunctionDeclaration {
  const summary = `\`${name}(x IN list WHERE condition)\`: whether the condition holds for ${holds}.`;
  return scalar(`$${name.toLowerCase()}`, summary, [
    lazy([ARRAY_OF_T, lambda(BOOL)], BOOL, ([array, condition]) => () => {
      const list = array() as List | null;
      if (list === null) return null;
      let [certain, possible] = [0, list.length];
      for (let index = 0; ; index++) {
        if (certain > most || possible < least) return false;
        if (certain >= least && possible <= most) return true;
        if (index === list.length) return null;
        const outcome = condition(list[index]);
        if (outcome === counts) certain++;
        else if (outcome !== null) possible--;
      }
    }),
  ]);
}

/** The total may change its type from one item to the next. */
const NEXT_TOTAL: Parameter = { type: ANY, lambda: { least: 2, parameterTypes: (_, item) => [ANY, item] } };

/** Each step may wrap or double the total, which no type then bounds. */
function checked({ budget }: CallContext, total: Value): Value {
  budget.allowValue(sizeOf(total));
  allowNesting(total, budget.limits);
  return total;
}

function slice({ budget }: CallContext, list: List, start: Int64, end: Int64): List {
  const items = list.slice(Number(start), Number(end));
  budget.step(items.length >> 3);
  return items;
}

/** What GQL's expressions over lists become. */
export const LIST_SYNTAX: readonly FunctionDeclaration[] = [
  quantifier("ALL", "every item", { counts: false, least: 0, most: 0 }),
  quantifier("ANY", "an item", { counts: true, least: 1, most: Number.POSITIVE_INFINITY }),
  quantifier("NONE", "no item", { counts: true, least: 0, most: 0 }),
  quantifier("SINGLE", "exactly one item", { counts: true, least: 1, most: 1 }),
  scalar("$reduce", "`REDUCE(total = initial, x IN list | next)`: the total after the last item.", [
    lazy([ANY, ARRAY_OF_T, NEXT_TOTAL], ANY, ([initial, array, next], context) => () => {
      const list = array() as List | null;
      if (list === null) return null;
      return list.reduce((total, item) => checked(context, next(total, item)), initial());
    }),
  ]),
  scalar("$slice", "`list[start:end]`, without the end. A negative position counts from the end of the list.", [
    overload([ARRAY_OF_T, INT64, optional(INT64, Number.MAX_SAFE_INTEGER)], ARRAY_OF_T, slice),
  ]),
];

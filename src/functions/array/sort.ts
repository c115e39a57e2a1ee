import { DIALECT_RULES } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import { orderValues } from "../../values/compare.ts";
import { sizeOf } from "../../values/size.ts";
import { excerpt } from "../../values/strings.ts";
import { STRING } from "../../values/type.ts";
import type { Value } from "../../values/value.ts";
import type { CallContext } from "../callable.ts";
import { ARRAY_OF_T, type FunctionDeclaration, optional, overload, scalar } from "../declare.ts";

/** Whether a word is the first of the two that may stand there. */
function isFirstOf(word: string, first: string, second: string): boolean {
  const lowered = word.toLowerCase();
  if (lowered === first || lowered === second) return lowered === first;
  throw runtimeError(`LIST_SORT takes '${first}' or '${second}' here, not '${excerpt(word)}'`);
}

function sort({ budget, dialect }: CallContext, list: readonly Value[], direction: string, nulls?: string): Value {
  const ascends = isFirstOf(direction, "asc", "desc");
  const nullsFirst =
    nulls === undefined ? ascends === DIALECT_RULES[dialect].nullsFirst : isFirstOf(nulls, "first", "last");
  budget.step((sizeOf(list) >> 4) * Math.ceil(Math.log2(list.length + 1)));
  return list.toSorted((a, b) => {
    if (a === null || b === null) return (nullsFirst ? -1 : 1) * (Number(a === null) - Number(b === null));
    return ascends ? orderValues(a, b) : orderValues(b, a);
  });
}

export const LIST_SORT: FunctionDeclaration = scalar(
  "LIST_SORT",
  "The elements in order, `'asc'` or `'desc'`. NULLs go `'first'` or `'last'`, by default as in ORDER BY.",
  [overload([ARRAY_OF_T, optional(STRING, "asc"), optional(STRING)], ARRAY_OF_T, sort, { needs: "order" })],
);

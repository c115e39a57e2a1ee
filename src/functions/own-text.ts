import { detached } from "../values/strings.ts";
import type { Type } from "../values/type.ts";
import { isList, StructValue, type Value } from "../values/value.ts";
import type { Evaluator } from "./callable.ts";

/** V8 copies a shorter part of a string by itself. */
const SHORTEST_SLICE = 13;
/** Keeping a string of this length alive takes little more than a copy of a part of it would. */
const SHORT_SOURCE = 64;

function mayBeText({ kind }: Type): boolean {
  return kind === "STRING" || kind === "ANY";
}

/** Whether a function of these types could give a part of one of its arguments. */
export function mayCutText(types: readonly Type[], result: Type | undefined): boolean {
  if (result === undefined || !types.some(mayBeText) || types.some(({ kind }) => kind === "ARRAY")) return false;
  return mayBeText(result) || result.kind === "STRUCT" || (result.kind === "ARRAY" && mayBeText(result.element));
}

/**
 * A part of a string keeps the whole alive, and memory is counted by length. So whatever a function gives that is
 * shorter than one of its arguments is copied: `LEFT(body, 40)` must take 40 characters, and not the body.
 */
export function givingOwnText(call: (args: readonly Evaluator[]) => Evaluator, args: readonly Evaluator[]): Evaluator {
  let longest = 0;
  const evaluate = call(
    args.map((arg) => () => {
      const value = arg();
      if (typeof value === "string" && value.length > longest) longest = value.length;
      return value;
    }),
  );
  return () => {
    longest = 0;
    const result = evaluate();
    return longest <= SHORT_SOURCE ? result : withOwnText(result, longest);
  };
}

function withOwnText(result: Value, longest: number): Value {
  const own = (value: Value): Value =>
    typeof value === "string" && value.length >= SHORTEST_SLICE && value.length < longest ? detached(value) : value;
  if (result instanceof StructValue) return new StructValue(result.names, result.values.map(own));
  return isList(result) ? result.map(own) : own(result);
}

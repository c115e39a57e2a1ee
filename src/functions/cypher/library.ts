import { toNumber } from "../../values/numbers.ts";
import { ANY, BOOL, EDGE, FLOAT64, INT64, STRING } from "../../values/type.ts";
import { type EdgeRef, type Float64, float64, type Int64, type StructValue, type Value } from "../../values/value.ts";
import type { Accumulator, CallContext } from "../callable.ts";
import {
  ANY_STRUCT,
  ARRAY_OF_T,
  accumulating,
  aggregate,
  type FunctionDeclaration,
  optional,
  overload,
  scalar,
} from "../declare.ts";
import { atLeast, characterCount, offsetOf } from "../string/text.ts";
import { ADDED, PREFERRED, SOLE } from "./options.ts";
import { CYPHER_ROUND } from "./rounding.ts";

const UNFAILING: readonly (readonly [name: string, compute: (x: number) => number])[] = [
  ["SQRT", Math.sqrt],
  ["EXP", Math.exp],
  ["LOG", Math.log],
  ["LOG10", Math.log10],
  ["ASIN", Math.asin],
  ["ACOS", Math.acos],
  ["COT", (x) => 1 / Math.tan(x)],
];

function ofFloat(compute: (x: number) => number): (context: CallContext, value: Float64) => Value {
  return (_, value) => float64(compute(toNumber(value)));
}

function substringFromZero(_: CallContext, text: string, start: Int64, length?: Int64): string {
  const rest = text.slice(offsetOf(text, atLeast(0, start, "The start of substring")));
  return length === undefined ? rest : rest.slice(0, offsetOf(rest, atLeast(0, length, "The length of substring")));
}

/** Welford's method. `lost` is the degrees of freedom that a sample gives up. */
function deviation(lost: 0 | 1): () => Accumulator {
  return () => {
    let [count, mean, squares] = [0, 0, 0];
    return {
      add(value: Value): void {
        const x = toNumber(value);
        const distance = x - mean;
        mean += distance / ++count;
        squares += distance * (x - mean);
      },
      result: () => float64(count < 2 ? 0 : Math.sqrt(squares / (count - lost))),
    };
  };
}

export const CYPHER_LIBRARY: readonly FunctionDeclaration[] = [
  ...UNFAILING.map(([name, compute]) =>
    scalar(name, "Gives an infinity or NaN in place of an error.", [
      overload([FLOAT64], FLOAT64, ofFloat(compute), PREFERRED),
    ]),
  ),
  CYPHER_ROUND,
  scalar("SIGN", "Always an INT64.", [
    overload([FLOAT64], INT64, (_, value: Float64) => Math.sign(toNumber(value)) || 0, PREFERRED),
  ]),
  scalar("HAVERSIN", "Half of the versine.", [
    overload(
      [FLOAT64],
      FLOAT64,
      ofFloat((x) => (1 - Math.cos(x)) / 2),
    ),
  ]),
  scalar("SIZE", "The number of characters.", [
    overload([STRING], INT64, (_, text: string) => characterCount(text), ADDED),
  ]),
  scalar("ISEMPTY", "Whether a string, a list or a record has nothing in it.", [
    overload([STRING], BOOL, (_, text: string) => text === ""),
    overload([ARRAY_OF_T], BOOL, (_, list: readonly Value[]) => list.length === 0),
    overload([ANY_STRUCT], BOOL, (_, { names }: StructValue) => names.length === 0),
  ]),
  scalar("SUBSTRING", "The part from a position, counted from 0, of at most a given length.", [
    overload([STRING, INT64, optional(INT64)], STRING, substringFromZero, SOLE),
  ]),
  scalar("TYPE", "An edge's label. A node has no type.", [
    overload([EDGE], STRING, ({ elements }, { edge }: EdgeRef) => elements.labels("edge", edge)[0] ?? null, SOLE),
  ]),
  scalar("PROPERTIES", "A record, as it is.", [overload([ANY_STRUCT], ANY, (_, record: StructValue) => record, ADDED)]),
  aggregate("STDEV", "The standard deviation of a sample; 0 for fewer than two values.", [
    accumulating([FLOAT64], FLOAT64, deviation(1)),
  ]),
  aggregate("STDEVP", "The standard deviation of a population; 0 for no values.", [
    accumulating([FLOAT64], FLOAT64, deviation(0)),
  ]),
];

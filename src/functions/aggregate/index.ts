import type { Budget } from "../../common/budget.ts";
import { runtimeError } from "../../common/errors.ts";
import { fromLatin1, toLatin1 } from "../../values/bytes.ts";
import { sortingOrder } from "../../values/order.ts";
import { sizeOf } from "../../values/size.ts";
import { ANY, BOOL, BYTES, INT64, STRING } from "../../values/type.ts";
import type { Int64, Value } from "../../values/value.ts";
import type { Accumulator, CallContext } from "../callable.ts";
import {
  ARRAY_OF_T,
  accumulating,
  aggregate,
  constant,
  type FunctionDeclaration,
  named,
  oneOf,
  optional,
  T,
} from "../declare.ts";
import { AND, type BitOperation, combineBytes, combineIntegers, OR, XOR } from "../operators/bitwise.ts";
import { BufferingAccumulator, Counter, Extreme, Fold, type Mergeable } from "./accumulators.ts";
import { DISTRIBUTIONS } from "./distribution.ts";
import { STATISTICS } from "./statistics.ts";
import { averageType, SUMMABLE_KINDS, Sum } from "./sum.ts";
import { Tallies } from "./tallies.ts";

const IDEMPOTENT = { ignoresDuplicates: true };
const ORDERED = { keepsOrder: true };

/** An aggregate whose result holds all its values. `empty` is its result for no rows. */
function gathering(empty: Value, build: (values: readonly Value[]) => Value): (context: CallContext) => Accumulator {
  return ({ budget }) =>
    new BufferingAccumulator(budget, (values, _, bytes) => {
      budget.allowValue(bytes);
      return values.length === 0 ? empty : build(values);
    });
}

function distinctValues(context: CallContext): Accumulator {
  return new Tallies(context, (tallies) => {
    const values = tallies.map(({ value }) => value);
    context.budget.allowValue(sizeOf(values));
    return values;
  });
}

function joining(
  textOf: (value: Value) => string,
  valueOfText: (text: string) => Value,
): (context: CallContext) => Accumulator {
  return ({ budget }) =>
    new BufferingAccumulator(budget, (values, delimiter) => {
      if (delimiter === null) throw runtimeError("The delimiter of STRING_AGG cannot be NULL");
      const [texts, between] = [values.map(textOf), delimiter === undefined ? "," : textOf(delimiter)];
      budget.allowValue(texts.reduce((length, text) => length + text.length + between.length, 0));
      return values.length === 0 ? null : valueOfText(texts.join(between));
    });
}

/** With the mode PAD, shorter values get zeros at their ends. Otherwise all must have one length. */
class BytesFold implements Mergeable {
  readonly #fold: Fold<Uint8Array>;
  #pads = false;

  constructor(operation: BitOperation, budget: Budget) {
    this.#fold = new Fold<Uint8Array>((a, b) => {
      const length = Math.max(a.length, b.length);
      budget.step(length >> 3);
      const padded = (bytes: Uint8Array): Uint8Array => {
        const longer = new Uint8Array(length);
        longer.set(bytes);
        return longer;
      };
      return this.#pads ? combineBytes(operation, padded(a), padded(b)) : combineBytes(operation, a, b);
    });
  }

  add(value: Value, [mode = "STRICT"]: readonly Value[]): void {
    const word = String(mode).toUpperCase();
    if (word !== "PAD" && word !== "STRICT") throw runtimeError("The mode must be STRICT or PAD");
    this.#pads = word === "PAD";
    this.#fold.add(value);
  }

  merge(later: this): void {
    this.#pads ||= later.#pads;
    this.#fold.merge(later.#fold);
  }

  result(): Value {
    return this.#fold.result();
  }
}

function bitwise(name: string, operation: BitOperation): FunctionDeclaration {
  const options = { ignoresDuplicates: operation !== XOR };
  return aggregate(`BIT_${name}`, `The bitwise ${name} of the values.`, [
    accumulating([INT64], INT64, () => new Fold<Int64>((a, b) => combineIntegers(operation, a, b)), options),
    accumulating(
      [BYTES, constant(named("mode", STRING, "STRICT"))],
      BYTES,
      ({ budget }) => new BytesFold(operation, budget),
      options,
    ),
  ]);
}

function extremes(name: string, described: string, sign: 1 | -1): FunctionDeclaration[] {
  const start = ({ budget, dialect }: CallContext): Accumulator => new Extreme(sign, budget, sortingOrder(dialect));
  return [
    aggregate(name, `The ${described} value, or NaN if there is one.`, [
      accumulating([T], T, start, { ...IDEMPOTENT, needs: "order" }),
    ]),
    aggregate(`${name}_BY`, `The first argument, in the row where the second is ${described}.`, [
      accumulating([ANY, T], ([type]) => type, start, { ...IDEMPOTENT, needs: "order", respectsNulls: true }),
    ]),
  ];
}

export const AGGREGATE_FUNCTIONS: readonly FunctionDeclaration[] = [
  aggregate("COUNT", "The number of values that are not NULL, or with `*` of rows.", [
    accumulating([optional(ANY)], INT64, () => new Counter(() => true)),
  ]),
  aggregate("COUNTIF", "The number of values that are TRUE.", [
    accumulating([BOOL], INT64, () => new Counter((value) => value === true)),
  ]),
  aggregate("SUM", "The sum, or NULL for no values.", [
    accumulating(
      [oneOf(...SUMMABLE_KINDS)],
      ([type]) => type,
      () => new Sum(false),
    ),
  ]),
  aggregate("AVG", "The mean, or NULL for no values.", [
    accumulating(
      [oneOf(...SUMMABLE_KINDS)],
      ([type]) => averageType(type),
      () => new Sum(true),
    ),
  ]),
  ...extremes("MIN", "least", -1),
  ...extremes("MAX", "greatest", 1),
  aggregate("ANY_VALUE", "One of the values.", [accumulating([T], T, () => new Fold((first) => first), IDEMPOTENT)]),
  aggregate("LOGICAL_AND", "Whether all values are TRUE.", [
    accumulating([BOOL], BOOL, () => new Fold<boolean>((a, b) => a && b), IDEMPOTENT),
  ]),
  aggregate("LOGICAL_OR", "Whether any value is TRUE.", [
    accumulating([BOOL], BOOL, () => new Fold<boolean>((a, b) => a || b), IDEMPOTENT),
  ]),
  bitwise("AND", AND),
  bitwise("OR", OR),
  bitwise("XOR", XOR),
  aggregate("ARRAY_AGG", "An array of the values, NULLs included; NULL for no rows.", [
    accumulating(
      [T],
      ARRAY_OF_T,
      gathering(null, (values) => values.slice()),
      { ...ORDERED, respectsNulls: true },
    ),
  ]),
  aggregate(["COLLECT_LIST", "COLLECT"], "A list of the values that are not NULL; empty for no rows.", [
    accumulating(
      [T],
      ARRAY_OF_T,
      gathering([], (values) => values.slice()),
      ORDERED,
    ),
  ]),
  aggregate("COLLECT_DISTINCT", "`COLLECT_LIST(DISTINCT …)`.", [
    accumulating([T], ARRAY_OF_T, distinctValues, { ...IDEMPOTENT, ...ORDERED, needs: "equality" }),
  ]),
  aggregate("ARRAY_CONCAT_AGG", "The arrays, joined end to end.", [
    accumulating(
      [ARRAY_OF_T],
      ARRAY_OF_T,
      gathering(null, (arrays) => (arrays as Value[][]).flat(1)),
      ORDERED,
    ),
  ]),
  aggregate("STRING_AGG", "The values, joined by a delimiter or a comma.", [
    accumulating(
      [STRING, constant(optional(STRING))],
      STRING,
      joining(
        (value) => value as string,
        (text) => text,
      ),
      ORDERED,
    ),
    accumulating(
      [BYTES, constant(optional(BYTES))],
      BYTES,
      joining((value) => toLatin1(value as Uint8Array), fromLatin1),
      ORDERED,
    ),
  ]),
  ...STATISTICS,
  ...DISTRIBUTIONS,
];

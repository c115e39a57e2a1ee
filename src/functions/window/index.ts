import type { Dialect } from "../../common/dialect.ts";
import { invalidQuery, runtimeError } from "../../common/errors.ts";
import { canCoerce, supertype } from "../../values/coercion.ts";
import { isInt64 } from "../../values/numbers.ts";
import { BOOL, FLOAT64, INT64, type Type, typeName } from "../../values/type.ts";
import { float64, type Value } from "../../values/value.ts";
import type { ArgumentInfo, ResolvedWindow, WindowPartition } from "../callable.ts";

/** `value` is of any type, and shares it with the result. */
type Parameter = "value" | "count";

interface WindowFunction {
  readonly parameters: readonly Parameter[];
  readonly required: number;
  readonly type?: Type;
  readonly order: ResolvedWindow["order"];
  readonly allowsFrame: boolean;
  /** Gives the function of a row's position. It is called for each row in order. */
  readonly start: (partition: WindowPartition, argumentCount: number) => (row: number) => Value;
}

function numbering(
  type: Type,
  start: WindowFunction["start"],
  order: WindowFunction["order"] = "required",
): WindowFunction {
  return { parameters: [], required: 0, type, order, allowsFrame: false, start };
}

function denseRank(partition: WindowPartition): (row: number) => Value {
  let rank = 0;
  return (row) => (partition.peers(row)[0] === row ? ++rank : rank);
}

function ntile(partition: WindowPartition): (row: number) => Value {
  const buckets = count(partition.argument(0, 0), 1, "The number of buckets of NTILE");
  const small = Math.floor(partition.size / buckets);
  const largeBuckets = partition.size % buckets;
  const inLarge = largeBuckets * (small + 1);
  return (row) =>
    1 + (row < inLarge ? Math.floor(row / (small + 1)) : largeBuckets + Math.floor((row - inLarge) / small));
}

function isWithin(name: string, distance: (row: number, size: number) => number): WindowFunction {
  const start: WindowFunction["start"] = (partition) => {
    const rows = count(partition.argument(0, 0), 0, `The argument of ${name}`);
    return (row) => distance(row, partition.size) < rows;
  };
  return { ...numbering(BOOL, start, "optional"), parameters: ["count"], required: 1 };
}

function neighbour(name: string, direction: 1 | -1): WindowFunction {
  const start: WindowFunction["start"] = (partition, argumentCount) => {
    const offset = argumentCount > 1 ? count(partition.argument(0, 1), 0, `The offset of ${name}`) : 1;
    return (row) => {
      const other = row + direction * offset;
      if (other >= 0 && other < partition.size) return partition.argument(other, 0);
      return argumentCount > 2 ? partition.argument(row, 2) : null;
    };
  };
  return { parameters: ["value", "count", "value"], required: 1, order: "required", allowsFrame: false, start };
}

/** What `picker` gives chooses among the values that a frame counts, which are those at `first` up to `end`. */
function fromFrame(
  parameters: readonly Parameter[],
  picker: (partition: WindowPartition) => (first: number, end: number) => number,
): WindowFunction {
  const start: WindowFunction["start"] = (partition) => {
    const pick = picker(partition);
    return (row) => {
      const [first, end] = partition.frame(row);
      const position = pick(first, end);
      return position >= first && position < end ? partition.framedArgument(position, 0) : null;
    };
  };
  return { parameters, required: parameters.length, order: "required", allowsFrame: true, start };
}

function nth(partition: WindowPartition): (first: number) => number {
  const n = count(partition.argument(0, 1), 1, "The N of NTH_VALUE");
  return (first) => first + n - 1;
}

function count(value: Value, least: number, subject: string): number {
  if (isInt64(value) && value >= least) return Number(value);
  throw runtimeError(`${subject} must be ${least} or more, not ${value ?? "NULL"}`);
}

const WINDOW_FUNCTIONS: ReadonlyMap<string, WindowFunction> = new Map([
  ["ROW_NUMBER", numbering(INT64, () => (row) => row + 1, "optional")],
  ["RANK", numbering(INT64, (partition) => (row) => partition.peers(row)[0] + 1)],
  ["DENSE_RANK", numbering(INT64, denseRank)],
  [
    "PERCENT_RANK",
    numbering(
      FLOAT64,
      ({ peers, size }) =>
        (row) =>
          float64(peers(row)[0] / Math.max(size - 1, 1)),
    ),
  ],
  [
    "CUME_DIST",
    numbering(
      FLOAT64,
      ({ peers, size }) =>
        (row) =>
          float64(peers(row)[1] / size),
    ),
  ],
  ["NTILE", { ...numbering(INT64, ntile), parameters: ["count"], required: 1 }],
  ["IS_FIRST", isWithin("IS_FIRST", (row) => row)],
  ["IS_LAST", isWithin("IS_LAST", (row, size) => size - 1 - row)],
  ["LAG", neighbour("LAG", -1)],
  ["LEAD", neighbour("LEAD", 1)],
  ["FIRST_VALUE", fromFrame(["value"], () => (first) => first)],
  ["LAST_VALUE", fromFrame(["value"], () => (_, end) => end - 1)],
  ["NTH_VALUE", fromFrame(["value", "count"], nth)],
]);

export const WINDOW_FUNCTION_NAMES: readonly string[] = [...WINDOW_FUNCTIONS.keys()];

/** The numbering and navigation functions. */
export function resolveWindow(name: string, written: readonly ArgumentInfo[], dialect: Dialect): ResolvedWindow {
  const definition = WINDOW_FUNCTIONS.get(name);
  if (definition === undefined) throw invalidQuery(`${name} is not a window function`);
  const { parameters, required, order, allowsFrame, start } = definition;
  const args = written.flatMap((arg) => (arg.kind === "value" && arg.name === undefined ? [arg] : []));
  const values = args.filter((_, index) => parameters[index] === "value");
  const common = definition.type ?? supertype(values, dialect);
  const type = common?.kind === "NULL" ? INT64 : common;
  const fits =
    args.length === written.length &&
    args.length >= required &&
    args.length <= parameters.length &&
    args.every((arg, index) => parameters[index] === "value" || canCoerce(arg.type, INT64, arg.origin, dialect));
  if (!fits || type === null) {
    const wanted = parameters.map((parameter) => (parameter === "value" ? "T" : "INT64")).join(", ");
    const given = args.map((arg) => typeName(arg.type)).join(", ");
    throw invalidQuery(`${name} does not take (${given})`, undefined, `It takes (${wanted}).`);
  }
  return {
    name,
    type,
    argumentTypes: args.map((_, index) => (parameters[index] === "value" ? type : INT64)),
    order,
    allowsFrame,
    start: (partition) => start(partition, args.length),
  };
}

import {
  type AnyNumber,
  compareNumbers,
  floatToInt64,
  formatFloat64,
  int64,
  parseFloat64,
  parseInt64,
  toNumber,
} from "../numbers.ts";
import {
  compareNumericWithFloat,
  divideRounded,
  formatNumeric,
  NUMERIC_SCALE,
  numericFromFloat,
  numericFromInt64,
  numericToNumber,
  parseNumeric,
} from "../numeric.ts";
import { type Float64, float64, type Int64, Numeric, type Value, WholeFloat } from "../value.ts";
import { BOX_BYTES, boxSize, HEADER_BYTES, SLOT_BYTES, type TextualType, type ValueType } from "./value-type.ts";

/** The three kinds share a rank, so 1, 1.0 and NUMERIC 1 are equal and have one key. */
const NUMBER = { category: "number", rank: 1, comparison: "order", order: orderNumbers, readsStrings: false } as const;

export const INT64_TYPE: ValueType<Int64> = {
  ...NUMBER,
  names: [
    "INT64",
    "INT",
    "INTEGER",
    "INTEGER64",
    "BIGINT",
    "SMALLINT",
    "TINYINT",
    "BYTEINT",
    "SIGNED INTEGER",
    "BIG INTEGER",
    "SMALL INTEGER",
  ],
  key: (value) => `${value};`,
  size: (value) => (typeof value === "number" ? SLOT_BYTES : 2 * SLOT_BYTES + HEADER_BYTES),
  coercesTo: ["NUMERIC", "FLOAT64"],
  casts: {
    BOOL: (value) => value !== 0,
    FLOAT64: toFloat,
    NUMERIC: numericFromInt64,
    STRING: (value) => String(value),
  },
  parse: parseInt64,
};

export const FLOAT64_TYPE: ValueType<Float64> = {
  ...NUMBER,
  names: ["FLOAT64", "FLOAT", "DOUBLE", "DOUBLE PRECISION", "REAL"],
  key: (value) => `${equalPrimitive(value) ?? value};`,
  size: (value) => (typeof value === "number" ? SLOT_BYTES : BOX_BYTES),
  coercesTo: [],
  casts: {
    INT64: (value) => floatToInt64(toNumber(value)),
    NUMERIC: (value) => numericFromFloat(toNumber(value)),
    STRING: (value) => formatFloat64(toNumber(value)),
  },
  parse: parseFloat64,
};

export const NUMERIC_TYPE: TextualType<Numeric> = {
  ...NUMBER,
  names: ["NUMERIC", "DECIMAL", "DEC"],
  key: (value) => `${equalPrimitive(value) ?? `#${value.billionths}`};`,
  size: boxSize,
  coercesTo: ["FLOAT64"],
  casts: {
    INT64: (value) => int64(divideRounded(value.billionths, NUMERIC_SCALE)),
    FLOAT64: toFloat,
    STRING: formatNumeric,
  },
  parse: parseNumeric,
  wire: { print: formatNumeric, parse: parseNumeric },
};

/** NaN comes first. */
function orderNumbers(a: AnyNumber, b: AnyNumber): number {
  const order = compareNumbers(a, b);
  return Number.isNaN(order) ? Number(Number.isNaN(b)) - Number(Number.isNaN(a)) : order;
}

function toFloat(value: AnyNumber): Float64 {
  return float64(toNumber(value));
}

/** The primitive that a boxed number equals, if there is one. */
export function equalPrimitive(value: Value): number | bigint | undefined {
  if (value instanceof WholeFloat) return Number.isSafeInteger(value.float) ? value.float + 0 : BigInt(value.float);
  if (!(value instanceof Numeric)) return undefined;
  const nearest = numericToNumber(value);
  if (value.billionths % NUMERIC_SCALE === 0n) {
    return Number.isSafeInteger(nearest) ? nearest : value.billionths / NUMERIC_SCALE;
  }
  return !Number.isInteger(nearest) && compareNumericWithFloat(value, nearest) === 0 ? nearest : undefined;
}

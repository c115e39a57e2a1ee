import { DIALECT_RULES, type Dialect } from "../common/dialect.ts";
import { compareStrings } from "./strings.ts";
import { kindOf } from "./type-of.ts";
import { VALUE_TYPES, valueType } from "./types/index.ts";
import type { Value, ValueKind } from "./value.ts";

/** Whether values of the two kinds can be equal. */
export function sameFamily(a: ValueKind, b: ValueKind): boolean {
  return VALUE_TYPES[a].rank === VALUE_TYPES[b].rank;
}

/** A total order over all values, for sorts and indexes: NULL, then NaN, then the other numbers, then each family. */
export function orderValues(a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number") {
    if (a < b) return -1;
    if (a > b) return 1;
    if (a === b) return 0;
  } else if (typeof a === "string" && typeof b === "string") {
    return compareStrings(a, b);
  }
  const kind = kindOf(a);
  const other = kindOf(b);
  return (kind === other ? 0 : VALUE_TYPES[kind].rank - VALUE_TYPES[other].rank) || orderWithin(kind, a, b);
}

/** Orders two values of one family. */
export function orderWithin(kind: ValueKind, a: Value, b: Value): number {
  return valueType(kind).order(a, b, orderValues);
}

/** The kinds that Cypher has. Any other goes between the durations and the strings. */
const CYPHER_RANKS: Readonly<Partial<Record<ValueKind, number>>> = {
  STRUCT: -9,
  NODE: -8,
  EDGE: -7,
  ARRAY: -6,
  PATH: -5,
  TIMESTAMP: -4,
  DATETIME: -3,
  DATE: -2,
  TIME: -1,
  INTERVAL: 0,
  STRING: 2,
  BOOL: 3,
  INT64: 4,
  FLOAT64: 4,
  NUMERIC: 4,
  NULL: 5,
};
const OTHER_RANK = 1;

/** Maps come first, and the numbers, NaN and NULL last, inside lists too. */
function orderAsCypher(a: Value, b: Value): number {
  if (typeof a === "number" && typeof b === "number" && (a < b || a >= b)) return a < b ? -1 : a > b ? 1 : 0;
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  const kind = kindOf(a);
  const rank = CYPHER_RANKS[kind] ?? OTHER_RANK;
  const lead = rank - (CYPHER_RANKS[kindOf(b)] ?? OTHER_RANK) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (lead !== 0) return lead;
  return rank === OTHER_RANK ? orderValues(a, b) : valueType(kind).order(a, b, orderAsCypher);
}

/** The total order of a dialect's ORDER BY, MIN and MAX. */
export function sortingOrder(dialect: Dialect): (a: Value, b: Value) => number {
  return DIALECT_RULES[dialect].sortOrder === "stored" ? orderValues : orderAsCypher;
}

import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { RowBuffer } from "../../src/executor/row-buffer.ts";
import { sortRows } from "../../src/executor/sorting/sort-rows.ts";
import { orderValues } from "../../src/values/compare.ts";
import { int64 } from "../../src/values/numbers.ts";
import { DateValue, float64, Timestamp } from "../../src/values/value.ts";
import { storableValues } from "../values/arbitraries.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 150) };

/** Characters on both sides of each place where their code or their order changes. */
const letters = fc.constantFrom("\0", "a", "b", "}", "~", "\x7f", "é", "\ud7ff", "\ue000", "\uffff", "😀", "😁");
const texts = fc.string({ unit: letters, maxLength: 6 });
const nearLimit = fc.bigInt(-4n, 4n).map((offset) => int64(2n ** 53n + offset));
const awkwardFloats = fc.constantFrom(
  Number.NaN,
  Infinity,
  -Infinity,
  5e-324,
  -5e-324,
  1.7e308,
  -1.7e308,
  0,
  -0,
  2 ** 53,
);

const families = fc.constantFrom(
  fc.integer({ min: -3, max: 3 }),
  fc.oneof(fc.integer(), fc.double().map(float64)),
  fc.oneof(nearLimit, awkwardFloats.map(float64)),
  nearLimit,
  fc.constantFrom(Number.NaN, Infinity),
  fc.constantFrom(5e-324, 1e-323),
  texts,
  texts.map((text) => `a long start that all of them share ${text}`),
  fc.boolean(),
  fc.integer({ min: 0, max: 9 }).map((days) => new DateValue(days)),
  fc.bigInt(0n, 9n).map((micros) => new Timestamp(2n ** 57n + micros)),
  storableValues,
);

/** A key draws its rows from a pool, so that ties are common. */
const keys = fc.record({
  pool: families.chain((values) =>
    fc.array(fc.option(values, { freq: 12 }), { minLength: 1, maxLength: 40, size: "max" }),
  ),
  descending: fc.boolean(),
  nullsFirst: fc.boolean(),
});

function comparing({ descending, nullsFirst }) {
  return (a, b) => {
    if (a === null || b === null) return (Number(b === null) - Number(a === null)) * (nullsFirst ? 1 : -1);
    return orderValues(a, b) * (descending ? -1 : 1);
  };
}

test("sorting by buckets gives the order of a stable sort by comparison", () => {
  const sizes = fc.constantFrom(0, 1, 60, 97, 700, 4500);
  fc.assert(
    fc.property(fc.array(keys, { minLength: 1, maxLength: 3 }), sizes, (sortKeys, size) => {
      const budget = new Budget(DEFAULT_LIMITS);
      const orders = sortKeys.map((key) => ({ ...key, compare: comparing(key), isCollated: false }));
      const rows = Array.from({ length: size }, (_, row) =>
        sortKeys.map(({ pool }, key) => pool[(Math.imul(row + 1, 0x9e3779b1 + 2 * key) >>> (8 + key)) % pool.length]),
      );
      const buffer = new RowBuffer(orders.length, budget);
      for (const row of rows) buffer.add(row);
      const expected = [...rows.keys()].sort((a, b) =>
        orders.reduce((order, { compare }, key) => order || compare(rows[a][key], rows[b][key]), 0),
      );
      expect(Array.from(sortRows(buffer.columns, size, orders, budget)).join()).toBe(expected.join());
      budget.close();
    }),
    RUNS,
  );
});

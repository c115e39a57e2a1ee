import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collator } from "../../src/values/collation.ts";
import { compareValues, equalValues, orderValues } from "../../src/values/compare.ts";
import { groupKey, rowKey } from "../../src/values/hash.ts";
import { sizeOf } from "../../src/values/size.ts";
import { parseDate, parseTimestamp } from "../../src/values/time/parse.ts";
import { UTC } from "../../src/values/time/zone.ts";
import { Numeric } from "../../src/values/value.ts";
import { CLOSE_VALUES, closeValues, SEEDED, storableValues, struct } from "./arbitraries.ts";

const sameKey = (a, b) => new Set([a, b]).size === 1;
const pairs = CLOSE_VALUES.flatMap((a) => CLOSE_VALUES.map((b) => [a, b]));

describe("orderValues", () => {
  test("is a total order: after a sort, every pair is in order both ways round", () => {
    const check = (values) => {
      const sorted = values.toSorted(orderValues);
      const wrong = sorted.flatMap((a, i) =>
        sorted
          .slice(i)
          .filter((b) => !(orderValues(a, b) <= 0 && Math.sign(orderValues(b, a)) === -Math.sign(orderValues(a, b)))),
      );
      expect(wrong).toEqual([]);
    };
    check(CLOSE_VALUES);
    fc.assert(fc.property(fc.array(fc.oneof(closeValues, storableValues)), check), SEEDED);
  });

  test("puts NULL and then NaN first", () => {
    const sorted = ["a", Number.NEGATIVE_INFINITY, Number.NaN, null].sort(orderValues);
    expect(sorted).toEqual([null, Number.NaN, Number.NEGATIVE_INFINITY, "a"]);
  });

  test("orders strings as their UTF-8 does", () => {
    const text = fc.string({ unit: fc.constantFrom("a", "\ud7ff", "\ue000", "\uffff", "😀", "𐀀"), maxLength: 3 });
    const agrees = (a, b) => Math.sign(orderValues(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b));
    fc.assert(fc.property(text, text, agrees), SEEDED);
  });
});

describe("group keys", () => {
  test("are the same exactly when values tie", () => {
    const agrees = (a, b) => sameKey(groupKey(a, "iso"), groupKey(b, "iso")) === (orderValues(a, b) === 0);
    expect(pairs.filter(([a, b]) => !agrees(a, b))).toEqual([]);
    expect(pairs.filter(([a, b]) => !agrees([a], [b]))).toEqual([]);
    fc.assert(fc.property(closeValues, closeValues, agrees), SEEDED);
  });

  test("of rows are the same exactly when all columns tie", () => {
    const agrees = (a, b) => sameKey(rowKey(a, "iso"), rowKey(b, "iso")) === (orderValues(a, b) === 0);
    expect(
      pairs.filter(([a, b]) => !(agrees([a, 0], [b, 0]) && agrees([0, a], [1, b]) && agrees([a, b], [b, a]))),
    ).toEqual([]);
  });

  test("agree with = wherever that is known", () => {
    const known = pairs.filter(([a, b]) => equalValues(a, a, "iso") && equalValues(b, b, "iso"));
    const wrong = known.filter(
      ([a, b]) => equalValues(a, b, "iso") !== sameKey(groupKey(a, "iso"), groupKey(b, "iso")),
    );
    expect(known.length).toBeGreaterThan(1000);
    expect(wrong).toEqual([]);
  });
});

describe("equalValues and compareValues", () => {
  test("records go by name in ISO and by position in GoogleSQL", () => {
    const fields = Object.entries({ a: 1, b: 2 });
    const [ab, ba, cd] = [fields, fields.toReversed(), Object.entries({ c: 1, d: 2 })].map(struct);
    expect([equalValues(ab, ba, "iso"), equalValues(ab, cd, "iso")]).toEqual([true, false]);
    expect([equalValues(ab, ba, "googlesql"), equalValues(ab, cd, "googlesql")]).toEqual([false, true]);
    expect(groupKey(ab, "iso")).toBe(groupKey(ba, "iso"));
    expect(groupKey(ab, "iso")).not.toBe(groupKey(cd, "iso"));
  });

  test("a NULL inside a list decides only if nothing else does", () => {
    expect(equalValues([1, null], [1, null], "iso")).toBeNull();
    expect(equalValues([null, 1], [null, 2], "iso")).toBe(false);
    expect(compareValues([1, null], [2, null], "iso")).toBeLessThan(0);
    expect(compareValues([null, 1], [null, 2], "iso")).toBeNull();
  });

  test("NaN equals nothing and has no order", () => {
    expect(equalValues(Number.NaN, new Numeric(0n), "iso")).toBe(false);
    expect(compareValues(2n ** 60n, Number.NaN, "iso")).toBeNaN();
    expect(compareValues(Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY, "iso")).toBe(0);
  });

  test("a string beside a temporal value is read as one, in the query's zone", () => {
    const noon = parseTimestamp("2020-01-01 12:00:00", UTC);
    expect(equalValues("2020-1-2", parseDate("2020-01-02"), "googlesql")).toBe(true);
    expect(compareValues(noon, "2020-01-01 13:00:00", "iso")).toBeLessThan(0);
    expect(compareValues(noon, "2020-01-01 13:00:00", "iso", "Europe/Paris")).toBe(0);
    expect(equalValues(noon, "soon", "iso")).toBe(false);
    expect(() => equalValues(noon, "soon", "googlesql")).toThrow("Invalid TIMESTAMP");
  });

  test("unrelated types are unequal in ISO, and have no order", () => {
    expect(equalValues(1, "1", "iso")).toBe(false);
    expect(() => equalValues(1, "1", "googlesql")).toThrow("Cannot compare INT64 with STRING");
    expect(() => compareValues(true, 1, "iso")).toThrow("Cannot compare BOOL with INT64");
  });
});

test("collations order by language, and can ignore case but not accents", () => {
  expect(["ch", "h", "ci"].sort(collator("cs"))).toEqual(["ci", "h", "ch"]);
  expect(["b", "B", "a"].sort(collator("binary"))).toEqual(["B", "a", "b"]);
  expect(collator("und:ci")("a", "A")).toBe(0);
  expect(collator("und:ci")("a", "á")).toBeLessThan(0);
  expect(() => collator("en:xx")).toThrow("Invalid collation");
});

test("sizeOf ends on a list that doubles a hundred times", () => {
  let list = ["x".repeat(10_000)];
  for (let i = 0; i < 100; i++) list = [list, list];
  expect(sizeOf(list)).toBeGreaterThan(100_000_000);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { PageMap } from "../../src/storage/catalog/page-map.ts";
import { checksum } from "../../src/storage/durable/checksum.ts";
import { fingerprint } from "../../src/storage/fingerprint.ts";
import { SegmentPage } from "../../src/storage/pages/segment-page.ts";
import { sortedPositions } from "../../src/storage/radix-sort.ts";
import { float64, StructValue, Timestamp } from "../../src/values/value.ts";
import { unlimited } from "./support.ts";

const SEEDED = { seed: 1, numRuns: 200 };

const text = fc.string({ unit: fc.constantFrom("a", "b", "é", "😀", "😁", "\ufeff"), size: "medium" });
const float = fc.double().map(float64);
const COLUMN_KINDS = [
  ...[1, 2, 3, 4, 5, 6, 7].map((bytes) =>
    fc.integer({ min: -(2 ** Math.min(53, 8 * bytes - 1)) + 1, max: 2 ** Math.min(53, 8 * bytes - 1) - 1 }),
  ),
  float,
  fc.float().map(float64),
  fc.oneof(fc.integer(), float),
  text,
  text.map((rest) => `user:😀${rest}`),
  text.map((rest) => `user:\ufeff${rest}`),
  fc.constantFrom("de", "\ufeffen", ""),
  fc.oneof(
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.integer({ min: -200, max: 70_000 }),
    fc.nat(300).map((length) => "x".repeat(length * length)),
    fc.nat(300).map((length) => new Uint8Array(length)),
    fc.array(fc.oneof(text, fc.nat()), { maxLength: 20 }),
    fc.array(float, { minLength: 8 }),
    fc.bigInt({ min: -(2n ** 57n), max: 2n ** 57n }).map((micros) => new Timestamp(micros)),
    text.map((name) => new StructValue([name], [[name]])),
  ),
];

test.each([false, true])("a segment gives back each of its values, and NULL elsewhere (unpacked: %s)", (unpacks) => {
  const reading = { budget: unlimited(DEFAULT_LIMITS), shouldUnpack: () => unpacks };
  const cells = (kind) =>
    fc.array(fc.tuple(fc.constantFrom(1, 1, 1, 2, 30), kind), { minLength: 1, maxLength: 100, size: "max" });
  fc.assert(
    fc.property(fc.oneof(...COLUMN_KINDS.map(cells)), fc.boolean(), (gapsAndValues, isDense) => {
      let slot = 4;
      const slots = gapsAndValues.map(([gap]) => (slot += isDense ? 1 : gap));
      const values = gapsAndValues.map(([, value]) => value);
      const page = new SegmentPage(SegmentPage.of({ slots, values }).encode());
      const read = Array.from({ length: slot + 10 }, (_, at) => page.get(at, reading));
      expect(read).toEqual(read.map((_, at) => values[slots.indexOf(at)] ?? null));
      expect(page.cells()).toEqual({ slots, values });
    }),
    SEEDED,
  );
});

test("the radix sort agrees with a stable sort by comparison", () => {
  const word = fc.oneof(fc.nat(3), fc.nat(5000), fc.nat(2 ** 31 - 1));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(4), word, word), { maxLength: 300, size: "max" }), (rows) => {
      const keys = [0, 1, 2].map((at) => Int32Array.from(rows, (row) => row[at]));
      const inOrder = (a, b) => rows[a][0] - rows[b][0] || rows[a][1] - rows[b][1] || rows[a][2] - rows[b][2];
      expect([...sortedPositions(rows.length, keys)]).toEqual([...rows.keys()].sort(inOrder));
    }),
    SEEDED,
  );
});

test("the page map is a set, and a copy of it leaves the original alone", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(12), fc.boolean()), { maxLength: 60, size: "max" }), (changes) => {
      const original = new PageMap();
      const [map, set] = [original.copy(), new Set<number>()];
      for (const [number, exists] of changes) {
        map.set(3, number, exists);
        set[exists ? "add" : "delete"](number);
      }
      expect([...map.numbers(3)]).toEqual([...set].sort((a, b) => a - b));
      for (let number = 0; number < 14; number++) expect(map.has(3, number)).toBe(set.has(number));
      expect([...original.numbers(3), ...map.numbers(2)]).toEqual([]);
    }),
    SEEDED,
  );
});

test.each([
  ["", 0x02cc5d05],
  ["a", 0x550d7456],
  ["Nobody inspects the spammish repetition", 0xe2293b2f],
])("the checksum of %j is xxHash32's", (input, expected) => {
  const bytes = new TextEncoder().encode(input);
  expect(checksum(new DataView(bytes.buffer), bytes.length, 0) >>> 0).toBe(expected);
});

test("fingerprints depend on the key, and each half spreads ids that differ little", () => {
  const prints = Array.from({ length: 20_000 }, (_, at) => [...fingerprint(`n${at}${"\0".repeat(at % 3)}`, [1, 2])]);
  for (const half of [0, 1]) {
    expect(new Set(prints.map((print) => print[half])).size).toBeGreaterThan(19_995);
    const buckets = Map.groupBy(prints, (print) => print[half] & 63);
    expect(Math.max(...buckets.values().map(({ length }) => length))).toBeLessThan(400);
  }
  expect([...fingerprint("n0", [1, 3])]).not.toEqual(prints[0]);
  expect([...fingerprint("n0\0", [1, 2])]).not.toEqual(prints[0]);
});

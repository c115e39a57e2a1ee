import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { caster } from "../../src/values/cast.ts";
import { canCoerce, supertype } from "../../src/values/coercion.ts";
import { orderValues } from "../../src/values/compare.ts";
import { divideRounded } from "../../src/values/numeric.ts";
import { civilDate, epochDays } from "../../src/values/time/calendar.ts";
import { timeZone, toCivil, toInstant } from "../../src/values/time/zone.ts";
import { ANY, arrayOf, DATE, FLOAT64, INT64, NULL, NUMERIC, STRING, typeName } from "../../src/values/type.ts";
import { typeOf } from "../../src/values/type-of.ts";
import { float64 } from "../../src/values/value.ts";
import { SEEDED, textualValues } from "./arbitraries.ts";

const context = { dialect: "googlesql", timeZone: "UTC" };

describe("casts", () => {
  test("to STRING and back lose nothing", () => {
    const roundTrip = (value) => {
      const text = caster(ANY, STRING, "cast", context)(value);
      return orderValues(caster(STRING, typeOf(value), "cast", context)(text), value) === 0;
    };
    fc.assert(fc.property(textualValues, roundTrip), SEEDED);
  });

  test("a coercion from ANY widens, and refuses the rest", () => {
    const toFloats = caster(ANY, arrayOf(FLOAT64), "coerce", context);
    expect(toFloats([1, null, 2.5])).toEqual([float64(1), null, 2.5]);
    expect(() => toFloats(["1"])).toThrow("Expected FLOAT64 but found STRING");
    expect(() => toFloats(1)).toThrow("Expected ARRAY<FLOAT64> but found INT64");
    expect(() => caster(ANY, INT64, "coerce", context)(1.5)).toThrow("Expected INT64 but found FLOAT64");
  });
});

describe("types", () => {
  const literal = (type) => ({ type, origin: "literal" });
  const column = (type) => ({ type, origin: "expression" });

  test.each([
    [[column(INT64), literal(FLOAT64)], "FLOAT64", "FLOAT64"],
    [[column(NUMERIC), literal(FLOAT64)], "NUMERIC", "NUMERIC"],
    [[column(NUMERIC), column(FLOAT64)], "FLOAT64", "FLOAT64"],
    [[literal(STRING), column(DATE), literal(NULL)], "DATE", "ANY"],
    [[column(STRING), column(DATE)], null, "ANY"],
    [[literal(arrayOf(NULL)), column(arrayOf(INT64))], "ARRAY<INT64>", "ARRAY<INT64>"],
    [[column(arrayOf(FLOAT64)), column(arrayOf(INT64))], null, "ARRAY<FLOAT64>"],
  ])("supertype %#", (items, google, iso) => {
    const named = (dialect) => supertype(items, dialect) && typeName(supertype(items, dialect));
    expect([named("googlesql"), named("iso")]).toEqual([google, iso]);
  });

  test("only literals and parameters turn from STRING to DATE", () => {
    const origins = ["literal", "parameter", "expression"];
    expect(origins.map((origin) => canCoerce(STRING, DATE, origin, "googlesql"))).toEqual([true, true, false]);
  });

  test("a list's type holds all its elements", () => {
    const lists = [[], [null, 1], [[], [1]], [1, 1.5]];
    expect(lists.map((list) => typeName(typeOf(list)))).toEqual([
      "ARRAY<NULL>",
      "ARRAY<INT64>",
      "ARRAY<ARRAY<INT64>>",
      "ARRAY<ANY>",
    ]);
  });
});

test.each([
  ["halfAway", [3n, -3n, 4n, 2n]],
  ["halfEven", [2n, -2n, 4n, 2n]],
  ["truncate", [2n, -2n, 3n, 2n]],
  ["floor", [2n, -3n, 3n, 2n]],
  ["ceiling", [3n, -2n, 4n, 3n]],
])("rounding %s", (mode, expected) => {
  expect([25n, -25n, 35n, 24n].map((tenths) => divideRounded(tenths, 10n, mode))).toEqual(expected);
});

describe("the calendar", () => {
  test("agrees with Date on the first and last day of every month", () => {
    const wrong = [];
    for (let month = 0; month < 10_001 * 12; month++) {
      const first = epochDays(Math.floor(month / 12), (month % 12) + 1, 1);
      for (const days of [first - 1, first]) {
        const expected = new Date(days * 86_400_000);
        const { year, month, day } = civilDate(days);
        const same = year === expected.getUTCFullYear() && month === expected.getUTCMonth() + 1;
        if (!same || day !== expected.getUTCDate() || (days === first && day !== 1)) wrong.push(days);
      }
    }
    expect(wrong).toEqual([]);
  });

  test("a zone's clock reading leads back to the first instant that shows it", () => {
    const zones = fc.constantFrom("America/Los_Angeles", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Casablanca");
    const roundTrip = (name, hour) => {
      const [zone, instant] = [timeZone(name), BigInt(hour) * 3_600_000_000n];
      const back = toInstant(toCivil(instant, zone), zone);
      return back <= instant && toCivil(back, zone) === toCivil(instant, zone);
    };
    fc.assert(fc.property(zones, fc.integer({ min: -900_000, max: 600_000 }), roundTrip), SEEDED);
  });
});

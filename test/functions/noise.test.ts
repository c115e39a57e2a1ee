import { describe, expect, test, vi } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

// The noise comes from Web Crypto, which takes no seed. Each check allows six standard errors, or the like, and so
// fails by chance in fewer than one run of a hundred million.

const GROUPS = 4000;
const graph = new MemoryGraph();

/** Each group has units of its own, and a row for each, so that every group is one more sample. */
function release(options: string, aggregates: string, units: number, groups = GROUPS): number[][] {
  return graph.query(`
    SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(privacy_unit_column = unit, ${options}) ${aggregates}
    FROM (SELECT g, n, g * ${units} + n AS unit
      FROM UNNEST(GENERATE_ARRAY(1, ${groups})) g, UNNEST(GENERATE_ARRAY(1, ${units})) n)
    GROUP BY g`).rows;
}

function expectShare(hits: number, trials: number, chance: number) {
  expect(Math.abs(hits - trials * chance)).toBeLessThan(6 * Math.sqrt(trials * chance * (1 - chance)));
}

/** A Kolmogorov-Smirnov test, and one of the mean size, which is the keener about the scale. */
function expectLaplace(samples: number[], centre: number, scale: number) {
  const { length } = samples;
  const sorted = samples.map((sample) => (sample - centre) / scale).sort((a, b) => a - b);
  const below = (x: number) => (x < 0 ? Math.exp(x) / 2 : 1 - Math.exp(-x) / 2);
  expect(length).toBe(GROUPS);
  expect(Math.max(...sorted.map((x, rank) => Math.abs(below(x) - rank / length)))).toBeLessThan(3.2 / length ** 0.5);
  expect(Math.abs(sorted.reduce((sum, x) => sum + Math.abs(x), 0) / length - 1)).toBeLessThan(6 / length ** 0.5);
}

describe("the noise of a sum is Laplace's, with the scale bound × groups ÷ share of epsilon", () => {
  const sum = (lower: number, upper: number) => `SUM(0.5, contribution_bounds_per_group => (${lower}, ${upper}))`;

  // A delta of 1 shows every group. Choosing the groups still takes one share of epsilon.
  test.each([
    ["epsilon = 1", sum(0, 1), 2],
    ["epsilon = 0.1", sum(0, 1), 20],
    ["epsilon = 1", sum(-8, 3), 16],
    ["epsilon = 1, max_groups_contributed = 3", sum(0, 1), 6],
    ["epsilon = 1, max_rows_contributed = 2", sum(0, 1), 4],
    ["epsilon = 1", `${sum(0, 1)}, ${sum(0, 2)}`, 3],
  ])("%s: %s", (options, aggregates, scale) => {
    const sums = release(`delta = 1, ${options}`, aggregates, 1).map(([first]) => first);
    expectLaplace(sums, 0.5, scale);
  });

  test("and of a count, its discrete form", () => {
    const counts = release("epsilon = 2, delta = 1", "COUNT(*, contribution_bounds_per_group => (0, 1))", 4).flat();
    const ratio = Math.exp(-1);
    for (const noise of [-2, -1, 0, 1, 2]) {
      const hits = counts.filter((count) => count === 4 + noise).length;
      expectShare(hits, GROUPS, ((1 - ratio) / (1 + ratio)) * ratio ** Math.abs(noise));
    }
  });
});

test("the low bits of a sum say nothing of its true value", () => {
  const sums = release("epsilon = 1, delta = 1", "SUM(1e-3, contribution_bounds_per_group => (0, 1))", 1, 200).flat();
  expect(sums.filter((sum) => !Number.isInteger(sum * 2 ** 52))).toEqual([]);
});

test.each([
  "AVG(n, contribution_bounds_per_group => (0, 101))",
  "STDDEV_POP(n, contribution_bounds_per_row => (0, 101)) * 1.75",
  "PERCENTILE_CONT(n, 0.5, contribution_bounds_per_row => (0, 101))",
  "SUM(n) / 100",
])("%s is noisy, and near the truth", (aggregate) => {
  const results = release("epsilon = 40, delta = 1", aggregate, 100, 41).flat();
  expect(new Set(results).size).toBeGreaterThan(10);
  expect(Math.abs(results.sort((a, b) => a - b)[20] - 50.5)).toBeLessThan(10);
});

describe("a group is shown", () => {
  test("with the chance delta if it has one unit, and e^epsilon times as often for each unit more", () => {
    for (const units of [1, 2]) {
      expectShare(release("epsilon = 1, delta = 0.1", "g", units).length, GROUPS, 0.1 * Math.exp(units - 1));
    }
  });

  test("more rarely where one unit may be in several", () => {
    expectShare(release("epsilon = 1, delta = 0.36, max_groups_contributed = 2", "g", 1).length, GROUPS, 0.2);
  });

  test("never below the least number of units, and at it with the chance delta", () => {
    const options = "epsilon = 1, delta = 0.25, min_privacy_units_per_group = 3";
    expect(release(options, "g", 2)).toEqual([]);
    expectShare(release(options, "g", 3).length, GROUPS, 0.25);
  });

  test("always if it is large", () => {
    expect(release("epsilon = 1, delta = 1e-5", "g", 50, 100)).toHaveLength(100);
  });
});

test("the groups that count for a unit are picked evenly", () => {
  const { rows } = graph.query(`
    SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1e20, delta = 1, privacy_unit_column = unit)
      COUNT(*, contribution_bounds_per_group => (0, 1))
    FROM UNNEST(GENERATE_ARRAY(1, ${GROUPS})) unit, UNNEST([1, 2, 3, 4]) g GROUP BY g`);
  expect(rows).toHaveLength(4);
  for (const [units] of rows) expectShare(units, GROUPS, 0.25);
});

test("the randomness is Web Crypto's, and new for each run of one plan", () => {
  const [strong, weak] = [vi.spyOn(crypto, "getRandomValues"), vi.spyOn(Math, "random")];
  const run = () => release("epsilon = 1, delta = 1", "SUM(0.5, contribution_bounds_per_group => (0, 1))", 1, 200);
  expect(new Set([...run(), ...run()].flat()).size).toBe(400);
  expect(strong).toHaveBeenCalled();
  expect(weak).not.toHaveBeenCalled();
  vi.restoreAllMocks();
});

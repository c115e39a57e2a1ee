import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const PRIVATELY = "WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1e20, delta = 1, privacy_unit_column = n)";

test.each([
  "SELECT COUNT(*) FROM t WHERE n >= ALL (SELECT n FROM t)",
  "SELECT COUNT(*) FROM t WHERE n = ANY (SELECT -n FROM t)",
  "SELECT MAX(SUM(n) GROUP BY DIV(n, 2)) FROM t GROUP BY MOD(n, 3)",
  `SELECT ${PRIVATELY} SUM(n) FROM t GROUP BY MOD(n, 3)`,
])("what the binder makes of %s does not take quadratic work", (query) => {
  const stepsFor = (rows: number) =>
    new MemoryGraph().query(`WITH t AS (SELECT n FROM UNNEST(GENERATE_ARRAY(1, ${rows})) n) ${query}`).stats.steps;
  expect(stepsFor(3000)).toBeLessThan(20 * stepsFor(300));
});

/** Nodes with the ids from 0, and an edge for each pair. */
function graphOf(nodes: number, pairs: (readonly [number, number])[], limits = DEFAULT_LIMITS) {
  const lines = [
    ...Array.from({ length: nodes }, (_, id) => ({
      kind: "node",
      id: `${id}`,
      labels: ["N"],
      properties: { id, k: id % 3 },
    })),
    ...pairs.map(([source, target]) => ({ kind: "edge", labels: ["R"], source: `${source}`, target: `${target}` })),
  ];
  return new MemoryGraph(limits).import(lines.map((line) => JSON.stringify(line)).join("\n"));
}

describe("several shortest paths are searched for only where listing would not end", () => {
  const ids = Array.from({ length: 1000 }, (_, id) => id);
  const graphs = {
    tree: () =>
      graphOf(
        ids.length,
        ids.slice(1).map((id) => [(id - 1) >> 2, id]),
      ),
    ring: () =>
      graphOf(
        ids.length,
        ids.flatMap((id) => [1, 7, 11].map((step) => [id, (id + step) % ids.length] as const)),
      ),
  };

  test.each([
    ["tree", "(a {id: 1})-[*]-(b) RETURN length(p) AS hops ORDER BY hops LIMIT 3", [1, 1, 1], 50_000],
    ["ring", "(a {id: 1})-[*1..4]-(b) RETURN length(p) AS hops ORDER BY hops LIMIT 7", [1, 1, 1, 1, 1, 1, 2], 50_000],
    ["ring", "(a {id: 1})-[*]->(b {k: 2}) RETURN length(p) > 0 LIMIT 3", [true, true, true], 10_000],
    ["ring", "(a {id: 1})-[*]->(b {id: 9}) RETURN length(p) AS hops ORDER BY hops LIMIT 3", [2, 2, 8], 500_000],
  ] as const)("%s: %s", (name, query, values, mostSteps) => {
    const { rows, stats } = graphs[name]().query(`MATCH p = ${query}`, { dialect: "cypher" });
    expect(rows.flat()).toEqual(values);
    expect(stats.steps).toBeLessThan(mostSteps);
  });
});

test("large scans are hashed only as far as their tables fit in memory together", () => {
  const graph = graphOf(110_000, [], { ...DEFAULT_LIMITS, queryMemoryBytes: 4_000_000 });
  const query = `FOR i IN [5, 6] ORDER BY i
    MATCH (b:N) WHERE b.id + 1 = i MATCH (c:N) WHERE c.id + 2 = b.id RETURN c.id`;
  expect(graph.query(query, { dialect: "iso" }).rows).toEqual([[2], [3]]);
});

test.each([
  ["MATCH (a)-->(b) WHERE (b.k = 1 OR b.k = 2) AND (a.id = 3 OR a.id = 4 OR a.id = 5) RETURN sum(b.id)", 9, 1000],
  ["MATCH (a) WHERE a.k = 1 OR a.k = 2 RETURN count(*)", 2000, 3000],
])("an OR of common values is not searched for: %s", (query, value, mostSteps) => {
  const graph = graphOf(
    3000,
    Array.from({ length: 2999 }, (_, id) => [id, id + 1]),
  );
  // The first run builds any automatic index.
  graph.query(query, { dialect: "cypher" });
  const { rows, stats } = graph.query(query, { dialect: "cypher" });
  expect(rows).toEqual([[value]]);
  expect(stats.steps).toBeLessThan(mostSteps);
});

const MANY = "(SELECT 100 * a + b AS i FROM UNNEST(GENERATE_ARRAY(0, 499)) a, UNNEST(GENERATE_ARRAY(0, 99)) b)";
const SIZES = [1, 2, 3, 4, 5, 6, 7].map((least) => `size([x IN xs WHERE x > ${least}])`);

test.each([
  [
    "googlesql",
    `SELECT (SELECT SUM(i) FROM ${MANY} JOIN (SELECT n + j AS k FROM UNNEST([1, 2]) j ORDER BY k LIMIT 1) ON i = k)
     FROM UNNEST([1, 2]) n`,
    [2, 3],
  ],
  ["cypher", `UNWIND range(1, 20000) AS i WITH collect(i) AS xs RETURN ${SIZES.join(" + ")}`, [139_972]],
  [
    "cypher",
    `UNWIND range(1, 2000) AS i WITH collect([i, i]) AS xs UNWIND [1, 2, 3] AS i
     RETURN size([b IN [${[1, 2, 3, 4, 5, 6, 7, 8].map((j) => `[i, ${j}] IN xs`)}] WHERE b])`,
    [1, 1, 1],
  ],
  [
    "cypher",
    `UNWIND range(1, 14000) AS i WITH collect(i * 7919) AS xs UNWIND xs AS x
     WITH x WHERE x + 7919 IN xs RETURN count(*)`,
    [13_999],
  ],
] as const)("a short cut takes no memory that the query cannot spare, in %s: %s", (dialect, query, values) => {
  const graph = new MemoryGraph({ ...DEFAULT_LIMITS, queryMemoryBytes: 1_000_000 });
  expect(graph.query(query, { dialect }).rows.flat()).toEqual(values);
});

test("an EXISTS that is turned round agrees with the plain plan on deleted nodes", () => {
  const query = `MATCH (a:N) WHERE a.id >= 5 DETACH DELETE a
    FILTER EXISTS { (a)-[:R]->*({k: 1}) } RETURN COUNT(*)`;
  const [plain, planned] = [false, true].map(
    (optimize) => graphOf(300, [[0, 1]]).query(query, { dialect: "iso", optimize }).rows,
  );
  expect(plain).toEqual([[98]]);
  expect(planned).toEqual(plain);
});

import { describe, expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { runQuery } from "../../src/engine/index.ts";
import { GraphStore, MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const TIGHT = { ...DEFAULT_LIMITS, queryMemoryBytes: 96 * 1024 };
const SIZE = 6000;

function loaded(size) {
  const graph = new MemoryGraph();
  graph.query(`FOR k IN GENERATE_ARRAY(0, ${size - 1}) LET r = MOD(k * 7919, ${size}) INSERT (:N {
    k: k, r: r, half: MOD(r, ${size / 2}), ten: MOD(r, 10), name: 'name ' || CAST(MOD(r * 3, ${size - 1000}) AS STRING),
    float: r / 4, day: DATE_ADD(DATE '2020-01-01', INTERVAL MOD(r, 2500) DAY),
    mixed: CASE MOD(r, 4) WHEN 0 THEN NULL WHEN 1 THEN DIV(r, 8) WHEN 2 THEN DIV(r, 8) * 1.0 ELSE CAST(r AS STRING) END
  })-[:E {w: r}]->(:M)`);
  return graph;
}

const roomy = loaded(SIZE);
const copyOf = (graph, limits) => new MemoryGraph(limits, new MemoryKv(graph.kv.entries));
const tight = copyOf(roomy, TIGHT);
const larger = copyOf(loaded(3 * SIZE), TIGHT);
const inAnyOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();

const ORDERED = [
  "MATCH (n:N) RETURN n.k ORDER BY n.r",
  "MATCH (n:N) RETURN n.k, n.name, n.day ORDER BY n.ten DESC",
  "MATCH (n:N) RETURN n.mixed, n.k ORDER BY n.mixed DESC NULLS LAST, n.name",
  "MATCH (n:N) RETURN n.k ORDER BY n.float SKIP 4000 LIMIT 1500",
  "MATCH p = (n:N)-[e]->() LET whole = {node: n, edge: [e], path: p, k: n.k} ORDER BY n.day RETURN whole",
  "MATCH (n:N) FILTER n.k < 80 WITH COLLECT(n.k) AS ks MATCH (m:N) ORDER BY m.r RETURN m.k, ks[MOD(m.k, 80)]",
  "MATCH (n:N) ORDER BY n.r DESC RETURN DISTINCT n.name",
  "MATCH (n:N) ORDER BY n.r DESC RETURN n.half, COLLECT(n.k)",
  "MATCH (n:N) RETURN n.half AS h, SUM(n.float) AS s ORDER BY s, h",
  "FOR i IN [1, 2, 3] RETURN i, VALUE { MATCH (n:N) WHERE n.k >= i RETURN n.k ORDER BY n.r SKIP 5000 LIMIT 1 }",
  "SELECT k FROM N ORDER BY name COLLATE 'und:ci', k",
];

const UNORDERED = [
  "MATCH (n:N) RETURN n.half, COUNT(*), SUM(n.k), AVG(n.float), MIN(n.name), MAX(n.k)",
  "MATCH (n:N) RETURN n.mixed, COUNT(n.mixed), COLLECT(n.k)",
  "MATCH (n:N) RETURN n.day, n.ten, STRING_AGG(n.name, '/')",
  "MATCH (n:N)-[]->() RETURN n.name, COUNT(*)",
  "MATCH (n:N)-[e]->(m) RETURN n, COUNT(DISTINCT m), MAX(e.w)",
  "MATCH (n:N) RETURN COUNT(DISTINCT n.name)",
  "MATCH (n:N) RETURN COUNT(*), COUNT(DISTINCT n.name), SUM(DISTINCT n.float), COUNT(DISTINCT n.mixed)",
  "MATCH (n:N) RETURN n.ten, COUNT(DISTINCT n.name), COUNT(DISTINCT n.day)",
  "MATCH (n:N) RETURN DISTINCT n.name, n.ten",
  "MATCH (n:N) RETURN DISTINCT n.mixed",
  "SELECT half, ARRAY_AGG(k ORDER BY k DESC LIMIT 1), ANY_VALUE(name HAVING MAX k), IF(half < 0, SUM(1 / (k - k)), 0) FROM N GROUP BY half",
  "SELECT half, ten, COUNT(*), GROUPING(ten) FROM N GROUP BY ROLLUP (half, ten)",
  "SELECT ten * 3 + MOD(k, 30), ARRAY_AGG(name ORDER BY k), COUNT(*), STRING_AGG(DISTINCT SUBSTR(name, 1, 6) ORDER BY SUBSTR(name, 1, 6)) FROM N GROUP BY 1",
  "MATCH (n:N) RETURN MOD(n.r, 100), COLLECT(n.name), PERCENTILE_CONT(n.float, 0.5)",
  "SELECT k, ROW_NUMBER() OVER w, RANK() OVER w, DENSE_RANK() OVER w FROM N WINDOW w AS (ORDER BY name)",
  "SELECT k, RANK() OVER (PARTITION BY mixed ORDER BY ten) FROM N",
  "SELECT k, SUM(r) OVER w, LAG(name) OVER w FROM N WINDOW w AS (PARTITION BY day, MOD(k, 2) ORDER BY r)",
  "SELECT k, day FROM N WHERE name IN (SELECT name FROM N WHERE ten > 2) AND ten < 9",
  "SELECT k FROM N WHERE IF(ten = 0, NULL, name) NOT IN (SELECT name FROM N WHERE ten > 2)",
  "SELECT k FROM N WHERE name NOT IN (SELECT IF(k = 5999, NULL, name) FROM N WHERE k > 100)",
  "SELECT k FROM N WHERE (day, ten) IN (SELECT (day, MOD(k, 10)) FROM N)",
  "SELECT k, LAG(name, 700) OVER w, SUM(r) OVER w2, COUNT(*) OVER () FROM N WINDOW w AS (ORDER BY r), w2 AS (ORDER BY r RANGE 40 PRECEDING)",
  "WITH t AS (SELECT k, name, day FROM N) SELECT name, day FROM t UNION ALL SELECT MAX(name), MIN(day) FROM t",
  "WITH RECURSIVE t AS (SELECT name, 0 AS n FROM N UNION ALL SELECT name || '!', n + 1 FROM t WHERE n < 2) SELECT * FROM t",
  "SELECT a.k, b.k FROM (SELECT k FROM N LIMIT 2) a, N b WHERE 'name ' || CAST(a.k + b.k AS STRING) IN (SELECT name FROM N)",
  "SELECT APPROX_COUNT_DISTINCT(name) FROM N",
  ...["INNER", "LEFT", "RIGHT", "FULL"].map(
    (type) => `SELECT a.k, b.k FROM N AS a ${type} JOIN N AS b ON IF(a.ten = 0, NULL, a.half) = b.r AND a.k > b.half`,
  ),
  "SELECT a.k, COUNT(b.k) FROM (SELECT k FROM N LIMIT 12) AS a LEFT JOIN N AS b ON a.k = b.ten GROUP BY a.k",
  "SELECT a.k, b.name FROM (SELECT k FROM N LIMIT 5) AS a FULL JOIN N AS b ON a.k > b.r",
  "SELECT name FROM N UNION DISTINCT SELECT name || '!' FROM N",
  "SELECT name FROM N EXCEPT DISTINCT SELECT name FROM N WHERE ten > 0",
  "SELECT name FROM N EXCEPT ALL SELECT name FROM N WHERE ten > 5 EXCEPT ALL SELECT name FROM N WHERE ten = 1",
  "SELECT name FROM N INTERSECT ALL SELECT name FROM N WHERE ten > 0",
];

test.each([...ORDERED, ...UNORDERED])("%s gives the same rows when it spills, and leaves nothing stored", (query) => {
  const keys = tight.kv.entries.size;
  const [expected, spilled] = [roomy.query(query), tight.query(query)];
  const arranged = ORDERED.includes(query) ? JSON.stringify : inAnyOrder;
  expect(expected.stats.storageWrites).toBe(0);
  expect(spilled.stats.spilledKeys).toBeGreaterThan(0);
  expect(arranged(spilled.rows)).toEqual(arranged(expected.rows));
  expect(tight.kv.entries.size).toBe(keys);
});

test.each([
  "MATCH (n:N) RETURN n.name ORDER BY n.r",
  "MATCH (n:N) RETURN n.half, COUNT(*), SUM(n.k)",
  "MATCH (n:N) RETURN COUNT(DISTINCT n.name)",
  "MATCH (n:N) RETURN DISTINCT n.name",
])("%s is far from quadratic", (query) => {
  const [small, large] = [tight, larger].map((graph) => graph.query(query).stats.steps);
  expect(large / small).toBeLessThan(7);
});

test.each([
  "MATCH (n:N) LET name = n.name || '?', r = n.r SET n.name = name, n.k = r",
  "MATCH (n:N) WHERE n.ten < 9 DETACH DELETE n",
  "MATCH (n:N) LET name = n.name INSERT (n)-[:Copy]->(:C {name: name})",
])("%s makes the same changes with little memory", (query) => {
  const summary = "MATCH (n) RETURN LABELS(n), n.k, n.name, COUNT { (n)-[]-() }";
  const [expected, actual] = [DEFAULT_LIMITS, TIGHT].map((limits) => {
    const graph = copyOf(roomy, limits);
    graph.query(query);
    expect(graph.store.checkIntegrity().problems).toEqual([]);
    return graph.query(summary).rows;
  });
  expect(actual).toEqual(expected);
});

test("a query that stops early or fails leaves nothing stored", () => {
  const keys = tight.kv.entries.size;
  expect(tight.query("MATCH (n:N) RETURN n.half, COUNT(*) LIMIT 1").stats.spilledKeys).toBeGreaterThan(0);
  expect(() => tight.query("MATCH (n:N) ORDER BY n.r RETURN 1 / (n.r - 3000)")).toThrow("division by zero");
  expect(() => tight.query("MATCH (n:N) LET name = n.name SET n.x = name, n.y = 1 / (n.k - 5000)")).toThrow(
    "division by zero",
  );
  expect(tight.kv.entries.size).toBe(keys);
});

test("what a process that died had spilled is deleted when the graph next wakes", () => {
  const graph = copyOf(roomy, TIGHT);
  const keys = graph.kv.entries.size;
  const budget = new Budget(TIGHT);
  runQuery({ text: "MATCH (n:N) RETURN n.name ORDER BY n.r" }, graph.store.read(budget), budget).nextRow();
  budget.close();
  expect(graph.kv.entries.size).toBeGreaterThan(keys);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  expect(new GraphStore(graph.kv, TIGHT).exists).toBe(true);
  expect(graph.kv.entries.size).toBe(keys);
});

test("spillBytes bounds what is spilled, and 0 turns spilling off", () => {
  const limitMet = (spillBytes) => {
    try {
      copyOf(roomy, { ...TIGHT, spillBytes }).query("MATCH (n:N) RETURN n.name ORDER BY n.r");
    } catch (error) {
      return error.limit;
    }
  };
  expect([1_000_000, 10_000, 0].map(limitMet)).toEqual([undefined, "spillBytes", "queryMemoryBytes"]);
});

describe.each([
  [SIZE, roomy],
  [3 * SIZE, larger],
])("on %i nodes", (size, stored) => {
  test("rows that share a list hold it once", () => {
    const query = "MATCH (n:N) WITH COLLECT(n) AS ns FOR x IN ns RETURN x.k, SIZE(ns) ORDER BY x.r";
    const { rows, stats } = copyOf(stored, DEFAULT_LIMITS).query(query);
    expect(rows).toHaveLength(size);
    expect(stats.spilledKeys).toBeUndefined();
    expect(stats.steps).toBeLessThan(40 * size);
  });

  test("a sort reads its result's properties once, however small the cache", () => {
    const graph = copyOf(stored, { ...DEFAULT_LIMITS, cacheBytes: 64 * 1024 });
    const { rows, stats } = graph.query("MATCH (n:N) RETURN n.name, n.day, n.mixed ORDER BY n.r");
    expect(rows).toHaveLength(size);
    expect(stats.storageReads).toBeLessThan(size / 20);
  });

  test("a window's one partition takes a few bytes for each row", () => {
    const graph = copyOf(stored, { ...DEFAULT_LIMITS, queryMemoryBytes: 50 * size });
    const query = "SELECT MAX(total) FROM (SELECT SUM(r) OVER (ORDER BY k) AS total FROM N)";
    expect(graph.query(query).rows).toEqual([[(size * (size - 1)) / 2]]);
  });

  test("IN holds a subquery's different values, and is not bound by the size of a list", () => {
    const graph = copyOf(stored, { ...DEFAULT_LIMITS, queryMemoryBytes: 30 * size, valueBytes: 4096 });
    const count = (condition) => graph.query(`SELECT COUNT(*) FROM N WHERE ${condition}`).rows[0][0];
    expect(count("r IN (SELECT k FROM N)")).toBe(size);
    expect(count("r IN (SELECT half FROM N)")).toBe(size / 2);
    expect(count("CAST(r AS STRING) NOT IN (SELECT CAST(ten AS STRING) FROM N)")).toBe(size - 10);
    expect(count("r NOT IN (SELECT IF(k < 5000, ten, NULL) FROM N)")).toBe(0);
  });
});

test.each([
  "MATCH (n:N) RETURN n ORDER BY n.r",
  "MATCH (n:N)-[e]->() RETURN TO_JSON(n), e ORDER BY n.r",
  "MATCH (n:N) WHERE n.r >= 0 RETURN n.name, n.day, n.mixed, n._id",
])("%s reads ahead for its result, when that comes in no stored order", (query) => {
  const graph = copyOf(larger, { ...DEFAULT_LIMITS, cacheBytes: 160 * 1024 });
  graph.query("CREATE INDEX by_r ON N (r)");
  const { rows, stats } = graph.query(query);
  const cached = new MemoryGraph(DEFAULT_LIMITS, graph.kv);
  expect(JSON.stringify(rows)).toBe(JSON.stringify(cached.query(query).rows));
  expect(stats.storageReads).toBeLessThan(rows.length * 1.5);
});

test("rows that were read ahead come before the error that follows them", () => {
  const graph = copyOf(larger, { ...DEFAULT_LIMITS, cacheBytes: 160 * 1024 });
  const budget = new Budget(graph.limits);
  const text = "MATCH (n:N) ORDER BY n.r LIMIT 9000 FILTER 1 / (n.r - 5000) <> 0 RETURN n";
  const result = runQuery({ text }, graph.store.read(budget), budget);
  for (let row = 0; row < 5000; row++) expect(result.nextRow()).not.toBeNull();
  expect(() => result.nextRow()).toThrow("division by zero");
  budget.close();
});

test("a join's table takes a few bytes for each row, whatever its keys", () => {
  const graph = copyOf(roomy, { ...DEFAULT_LIMITS, queryMemoryBytes: 40 * SIZE });
  const { rows, stats } = graph.query(
    "SELECT COUNT(*) FROM N a JOIN N b ON 'row number ' || CAST(a.k AS STRING) = 'row number ' || CAST(b.r AS STRING)",
  );
  expect(rows).toEqual([[SIZE]]);
  expect(stats.spilledKeys).toBeUndefined();
});

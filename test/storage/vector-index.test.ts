import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { assemble } from "../../scripts/vector-kernels.ts";
import { Budget } from "../../src/common/budget.ts";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryKv } from "../../src/storage/index.ts";
import { kernels, LARGEST_PROBE_INTEGER, PLAIN_KERNELS } from "../../src/storage/indexes/vector/kernels.ts";
import { CENTROIDS, PARTITIONS } from "../../src/storage/pages/spaces.ts";
import { PartitionPage } from "../../src/storage/pages/vector-pages.ts";
import { backupOf, restored } from "../backup/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { keysIn, nodeLine, repeated, sample, seededRandom } from "./support.ts";

const CREATE = "CREATE VECTOR INDEX near ON N (v) OPTIONS (distance_type = 'EUCLIDEAN')";
const PARTITION_BYTES = 4096 * 32;

function vectorOf(seed: number, offset = 0, length = 12) {
  const random = seededRandom(Math.imul(seed + 1, 2654435761) >>> 12);
  return Array.from({ length }, () => random(1000) / 1000 + offset);
}

/** 20,000 vectors that came in parts, each a little further along than the last. */
const { entries } = (() => {
  const graph = new MemoryGraph();
  graph.query(CREATE);
  for (let start = 0; start < 20_000; start += 1000) {
    const line = (k: number) => nodeLine(null, { k, c: k % 50, v: vectorOf(k, k / 10_000) });
    graph.import(repeated(1000, (at) => line(start + at)));
  }
  return graph.kv;
})();

const library = (limits = {}) => new MemoryGraph({ ...DEFAULT_LIMITS, ...limits }, new MemoryKv(entries));
const sizesOf = ({ kv }: MemoryGraph) => keysIn(kv, "partitions").map((key) => kv.get(key).length);

function nearest(graph: MemoryGraph, v: number[], where = "", distance = "APPROX_EUCLIDEAN_DISTANCE") {
  return graph.query(`MATCH (n:N) ${where} RETURN n.k ORDER BY ${distance}(n.v, $v) LIMIT 10`, { params: { v } });
}

test.each(["", "WHERE n.c = 7", "WHERE n.k < 100"])("an index that grew and drifted finds the nearest %s", (where) => {
  const graph = library();
  const found = Array.from({ length: 10 }, (_, at) => {
    const v = vectorOf(50_000 + at, at / 5);
    const exact = nearest(graph, v, where, "EUCLIDEAN_DISTANCE").rows.flat();
    return nearest(graph, v, where).rows.filter(([k]) => exact.includes(k));
  });
  expect(found.flat().length).toBeGreaterThan(95);
});

test("short vectors that lie nearly along one line are still told apart", () => {
  const graph = new MemoryGraph();
  graph.query("CREATE VECTOR INDEX near ON N (v) OPTIONS (distance_type = 'DOT_PRODUCT')");
  graph.query("FOR k IN GENERATE_ARRAY(1, 3000) INSERT (:N {k: k, v: [k * COS(k), SIN(k)]})");
  const { rows } = graph.query("MATCH (n:N) RETURN n.k ORDER BY APPROX_DOT_PRODUCT(n.v, [0, 1]) DESC LIMIT 4");
  expect(rows.flat()).toEqual([2829, 2119, 1409, 699]);
});

test("partitions split as they fill, and go as they empty", () => {
  const graph = library();
  expect(sizesOf(graph).length).toBeGreaterThan(5);
  expect(Math.max(...sizesOf(graph))).toBeLessThan(1.2 * PARTITION_BYTES);
  graph.query("MATCH (n) WHERE n.c > 1 DELETE n");
  expect(sizesOf(graph).length).toBeLessThan(3);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  graph.query("MATCH (n) REMOVE n.v");
  expect(sizesOf(graph)).toEqual([]);
});

test("equal vectors spread over partitions, and then cost little to add to", () => {
  const graph = new MemoryGraph();
  graph.query(CREATE);
  const insert = (count: number) => graph.query(`FOR k IN GENERATE_ARRAY(1, ${count}) INSERT (:N {k: k, v: [1, 2]})`);
  for (const count of [3000, 3000, 3000, 3000]) insert(count);
  expect(Math.max(...sizesOf(graph))).toBeLessThan(1.2 * PARTITION_BYTES);
  expect(Array.from({ length: 20 }, () => insert(1).stats.steps).sort((a, b) => a - b)[17]).toBeLessThan(20_000);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
});

test("a search measures few vectors, and a write changes few keys", () => {
  const graph = library();
  const { stats } = nearest(graph, vectorOf(50_000, 1));
  expect(stats.storageReads).toBeLessThan(45);
  expect(stats.steps).toBeLessThan(nearest(graph, vectorOf(50_000, 1), "", "EUCLIDEAN_DISTANCE").stats.steps / 5);
  const keys = Array.from({ length: 100 }, (_, at) => {
    return graph.query("INSERT (:N {v: $v})", { params: { v: vectorOf(60_000 + at, 1) } }).stats.storageWrites;
  });
  expect(keys.reduce((sum, count) => sum + count) / keys.length).toBeLessThan(5);
  graph.query("INSERT (:N {_id: 'x', v: $v})", { params: { v: vectorOf(1) } });
  const removal = new MemoryGraph(DEFAULT_LIMITS, graph.kv).query("MATCH (n {_id: 'x'}) DELETE n");
  expect(removal.stats.storageReads).toBeLessThan(12);
});

test.each([
  ["", "n.c = 7", "MOD(n.k, 50) = 7"],
  ["", "n.c IN [7, 99]", "MOD(n.k, 50) = 7"],
  ["CREATE INDEX ON N (c)", "n.c = 7", "MOD(n.k, 50) = 7"],
  // A range is not expected to be narrow, and these lie far from the query.
  ["CREATE INDEX ON N (k)", "n.k < 200", "n.k + 0 < 200"],
])("a search scores only what an index finds for its filter: %s %s", (create, filter, opaque) => {
  const graph = library();
  if (create) graph.query(create);
  const warm = (where: string) => [0, 1].map(() => nearest(graph, vectorOf(50_000, 1), `WHERE ${where}`))[1];
  const { rows, stats } = warm(filter);
  expect(rows).toEqual(nearest(graph, vectorOf(50_000, 1), `WHERE ${filter}`, "EUCLIDEAN_DISTANCE").rows);
  expect(stats.steps).toBeLessThan(warm(opaque).stats.steps / 2);
});

test("a filter's index gives each element once, with those that have no vector last", () => {
  const graph = library();
  graph.query("CREATE INDEX ON N (k)");
  graph.query("INSERT (:N {k: -1, c: -1})");
  const query = "MATCH (n:N) WHERE n.k < 500 RETURN n.k ORDER BY APPROX_EUCLIDEAN_DISTANCE(n.v, $v) LIMIT 600";
  const keys = graph.query(query, { params: { v: vectorOf(0) } }).rows.flat();
  expect([keys.length, new Set(keys).size, keys[0], keys.at(-1)]).toEqual([501, 501, 0, -1]);
});

test("a filter that nothing passes reads no partition", () => {
  const graph = library();
  graph.query("CREATE INDEX ON N (c)");
  const { rows, stats } = nearest(new MemoryGraph(DEFAULT_LIMITS, graph.kv), vectorOf(0), "WHERE n.c = 99");
  expect(rows).toEqual([]);
  expect(stats.storageReads).toBeLessThan(sizesOf(graph).length);
});

test("the index serves a sort over DISTINCT", () => {
  const graph = library();
  const query = `MATCH (n:N) FOR twice IN [1, 2] RETURN DISTINCT n.k AS k, 1 - APPROX_EUCLIDEAN_DISTANCE(n.v, $v) AS s
    ORDER BY s DESC LIMIT 5`;
  const params = { v: vectorOf(50_000, 1) };
  const [{ rows, stats }, exact] = [true, false].map((optimize) => graph.query(query, { params, optimize }));
  expect(rows).toEqual(exact.rows);
  expect(stats.steps).toBeLessThan(exact.stats.steps / 10);
});

test("a filter that keeps next to nothing still gives all that pass it", () => {
  const graph = library();
  graph.query("INSERT (:N {k: -1, c: 0})");
  const where = "WHERE MOD(n.k, 5000) IN [0, -1]";
  expect(nearest(graph, vectorOf(0), where).rows.flat()).toEqual([0, 5000, 10_000, 15_000, -1]);
});

test.each([
  ["LET x = DISTANCE FILTER x < $r RETURN n.k ORDER BY x", true],
  ["WHERE $r >= DISTANCE AND n.k > 5 RETURN n.k ORDER BY DISTANCE", true],
  ["LET s = 2 - DISTANCE FILTER s > 2 - $r RETURN n.k ORDER BY s DESC", true],
  ["WHERE DISTANCE > $r RETURN n.k ORDER BY DISTANCE", false],
  ["WHERE APPROX_EUCLIDEAN_DISTANCE(n.v, $w) < $r RETURN n.k ORDER BY DISTANCE", false],
])("a condition may end a search at a radius: %s", (rest, isRadius) => {
  const graph = library();
  const query = `MATCH (n:N) ${rest.replaceAll(/\bDISTANCE/g, "APPROX_EUCLIDEAN_DISTANCE(n.v, $v)")} LIMIT 50`;
  const params = { v: vectorOf(9000, 0.9), w: vectorOf(100, 0.01), r: 0.5 };
  const { rows, stats } = graph.query(query, { params });
  const exact = graph.query(query, { params, optimize: false });
  expect(rows.slice(0, 20)).toEqual(exact.rows.slice(0, 20));
  expect(rows).not.toEqual([]);
  if (isRadius) expect(stats.steps).toBeLessThan(exact.stats.steps / 5);
});

test("a pattern starts from the index, unless it leaves few rows to measure", () => {
  const graph = library();
  graph.query("MATCH (n:N) WHERE n.k < 3000 INSERT (:Author)-[:Wrote]->(n)");
  const planOf = (match: string, key = "APPROX_EUCLIDEAN_DISTANCE(n.v, [1])") =>
    graph.query(`EXPLAIN ${match} RETURN n.k ORDER BY ${key} LIMIT 5`).rows.join();
  expect(planOf("MATCH (:Author)-[:Wrote]->(n:N)")).toContain("Vector index near");
  expect(planOf("MATCH (n:N {c: 7})")).toContain("Vector index near");
  expect(planOf("MATCH (n:N) LET k = n.k OPTIONAL MATCH (n)<-(a)")).toContain("Vector index near");
  expect(planOf("MATCH (n:N), (m:N {k: 1})", "APPROX_EUCLIDEAN_DISTANCE(m.v, n.v)")).toContain("near near m.v");
  expect(planOf("MATCH (n:N)", "1 - APPROX_EUCLIDEAN_DISTANCE(n.v, [1]) DESC")).toContain("Vector index near");
  expect(planOf("MATCH (n:N) WITH n AS m, [1] AS q, n", "APPROX_EUCLIDEAN_DISTANCE(m.v, q)")).toContain("near near");
  expect(planOf("MATCH (n:N {k: 7})")).not.toContain("Vector index");
  expect(planOf("MATCH (:Author {_id: 'a'})-[:Wrote]->(n:N)")).not.toContain("Vector index");
  expect(planOf("MATCH (n:N)", "EUCLIDEAN_DISTANCE(n.v, [1])")).not.toContain("Vector index");
  expect(planOf("MATCH (n:N)", "APPROX_COSINE_DISTANCE(n.v, [1])")).not.toContain("Vector index");
});

test("a split never fails the write that leads to it", () => {
  const { kv } = new MemoryGraph().import(repeated(4096, (k) => nodeLine(null, { v: vectorOf(k) })));
  const graph = new MemoryGraph({ ...DEFAULT_LIMITS, steps: 50_000 }, new MemoryKv(kv.entries));
  const roomy = new MemoryGraph(DEFAULT_LIMITS, graph.kv);
  roomy.query(CREATE);
  roomy.query("MATCH (n) LIMIT 1500 INSERT (:N {v: n.v})");
  const [tight, before] = [new MemoryGraph(graph.limits, graph.kv), sizesOf(graph).length];
  let steps = 0;
  while (sizesOf(graph).length === before) {
    steps = tight.query("FOR k IN GENERATE_ARRAY(1, 100) INSERT (:N {v: $v})", { params: { v: vectorOf(1) } }).stats
      .steps;
  }
  expect(steps).toBeGreaterThan(tight.limits.steps);
});

test("an import names the line of a vector of the wrong length, and changes nothing", () => {
  const graph = library();
  expect(() => graph.import(nodeLine(null, { v: vectorOf(1) }) + nodeLine(null, { v: [1] }))).toThrow(
    "Line 2: The v of a N node has a length of 1, not 12, against the vector index near",
  );
  expect(graph.query("MATCH (n) RETURN COUNT(*)").rows).toEqual([[20_000]]);
});

test("a backup carries the index, and a dropped one leaves storage", () => {
  const graph = library();
  graph.query("MATCH (n) WHERE n.c > 4 DELETE n");
  const copy = restored([backupOf(graph)]);
  expect(copy.query("SHOW INDEXES").rows).toEqual(graph.query("SHOW INDEXES").rows);
  expect(nearest(copy, vectorOf(0)).rows).toEqual(nearest(graph, vectorOf(0), "", "EUCLIDEAN_DISTANCE").rows);
  expect(copy.store.checkIntegrity().problems).toEqual([]);
  graph.query("DROP VECTOR INDEX near");
  expect([...keysIn(graph.kv, "partitions"), ...keysIn(graph.kv, "centroids")]).toEqual([]);
});

test.each([
  ["lost an entry", (bytes: Uint8Array) => bytes.subarray(32)],
  ["an entry for another vector", (bytes: Uint8Array) => bytes.with(4, bytes[4] ^ 1)],
])("the integrity check notices a partition that has %s", (_, damage) => {
  const { store, limits } = library();
  const writer = store.begin(new Budget(limits));
  const [number] = writer.pages.get(CENTROIDS, writer.catalog.indexes[0].root).partitions;
  writer.draft.put(PARTITIONS, number, PartitionPage.of(1, 0, damage(writer.pages.get(PARTITIONS, number).entries)));
  writer.commit();
  expect(store.checkIntegrity().problems).toEqual(["The index near disagrees with its nodes"]);
});

test.each([8, 127, 128, 300])("a distance from %i packed floats equals that from the list", (length) => {
  const lists = (k: number) => ({ wide: vectorOf(k, 0, length), narrow: vectorOf(k, 0, length).map(Math.fround) });
  const graph = new MemoryGraph().import(repeated(200, (k) => nodeLine(null, lists(k))));
  for (const name of ["COSINE_DISTANCE", "EUCLIDEAN_DISTANCE", "DOT_PRODUCT"]) {
    const packed = graph.query(`MATCH (n) RETURN ${name}(n.wide, n.narrow)`);
    const plain = graph.query(`MATCH (n) RETURN ${name}(n.wide || [], n.narrow || [])`);
    expect(packed.rows).toEqual(plain.rows);
    expect(packed.stats.steps).toBeLessThan(plain.stats.steps);
  }
});

test.each([
  [4, 32, 3000],
  [2, 768, 700],
  [2, 8192, 40],
] as const)("both kernels agree at %i bits for %i numbers", (bits, width, count) => {
  const random = seededRandom(width);
  const rows = Float32Array.from({ length: count * width }, () => random(2000) / 1000 - 1);
  const points = [rows.slice(0, width), rows.slice(-width)];
  const exact = PLAIN_KERNELS.squaredDistances(points, rows);
  expect(kernels()).not.toBe(PLAIN_KERNELS);
  expect(
    kernels()
      .squaredDistances(points, rows)
      .filter((each, at) => Math.abs(each - exact[at]) > 1e-5 * each),
  ).toHaveLength(0);

  const entryBytes = 16 + (width * bits) / 8;
  const coded = Uint8Array.from({ length: count * entryBytes }, () => random(256));
  for (let at = 0; at < coded.length; at += entryBytes) new Float32Array(coded.buffer, at + 8, 2).set([random(9), 0.1]);
  const integers = Int16Array.from({ length: width }, () => (random(3) - 1) * LARGEST_PROBE_INTEGER);
  const weights = { middle: 7, unit: 0.001, squaredLength: 3, base: 2, perLength: 1, perProduct: -2, perError: -0.1 };
  const probe = { bits, integers, ...weights };
  expect(new Int32Array(kernels().estimate(coded, probe))).toEqual(
    new Int32Array(PLAIN_KERNELS.estimate(coded, probe)),
  );
});

test("the WebAssembly is what its source gives. If not, run `npm run kernels`", async () => {
  const file = new URL("../../src/storage/indexes/vector/simd-module.ts", import.meta.url);
  expect(readFileSync(file, "utf8")).toBe(await assemble());
});

/** It must never be made again. A change to the rotation or to the codes would make its bounds miss these. */
test.each([
  ["Short", 12, 2500],
  ["Long", 400, 60],
])("a stored index of %s vectors opens", (label, length, count) => {
  const graph = new MemoryGraph(DEFAULT_LIMITS, sample("vector-index"));
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  for (let k = 0; k < count; k += count / 10) {
    const params = { label, v: vectorOf(k, 0, length).map((number) => Math.floor(16 * number)) };
    const best = graph.query("CALL db.index.vector.queryNodes($label, 1, $v) YIELD node, score RETURN node.k, score", {
      params,
    });
    expect(best.rows).toEqual([[k, expect.closeTo(1, 12)]]);
    const snapshot = graph.store.read();
    const query = { vector: Float64Array.from(params.v), leastPartitions: 0, cutoff: () => null };
    expect(snapshot.property("node", snapshot.nearest(label, query).next(), "k")).toBe(k);
    snapshot.close();
  }
});

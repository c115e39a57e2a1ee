import { describe, expect, test, vi } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, isolateCache, MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { keysIn, nodeLine, pageSpaces, repeated, seededRandom } from "./support.ts";

/** Imports nodes n0, n1, … and an edge for each pair that `ends` gives. */
function generated(nodes: number, edges: number, ends: (edge: number) => number[], limits = DEFAULT_LIMITS) {
  const graph = new MemoryGraph(limits);
  const importer = graph.store.beginImport("insert");
  for (let k = 0; k < nodes; k++) {
    const properties = Object.entries({ k, name: `name ${k}` });
    importer.add({ kind: "node", id: `n${k}`, labels: ["N"], properties }, k);
  }
  for (let edge = 0; edge < edges; edge++) {
    const [source, target] = ends(edge).map((node) => `n${node}`);
    importer.add({ kind: "edge", id: null, labels: ["E"], source, target, properties: [] }, edge);
  }
  importer.commit();
  return { graph, counters: importer.transaction.counters };
}

function randomEnds(nodes: number) {
  const random = seededRandom(1);
  return () => [random(nodes), random(nodes)];
}

const LINK = "MATCH (a {_id: $from}), (b {_id: $to}) INSERT (a)-[:E {since: 1}]->(b)";

describe("a graph of 100,000 nodes and 500,000 edges", () => {
  const { graph, counters } = generated(100_000, 500_000, randomEnds(100_000));

  test("is imported with at most one key written for 100 elements, and at most 21 bytes for each", () => {
    expect(counters.storageWrites).toBeLessThanOrEqual(6000);
    expect([...graph.kv.entries.values()].reduce((sum, value) => sum + value.length, 0)).toBeLessThan(21 * 600_000);
  });

  test("answers a cold one-hop read from at most 25 keys, and a hot one from none", () => {
    graph.store.forget();
    const query = "MATCH ({_id: 'n5000'})->(m) RETURN m.name";
    expect(graph.query(query).stats.storageReads).toBeLessThanOrEqual(25);
    expect(graph.query(query).stats.storageReads).toBe(0);
  });

  test("reads the pages of each level of a search, and of a scan, in a few calls", () => {
    const calls = (query: string) => {
      graph.store.forget();
      const [one, many] = [vi.spyOn(graph.kv, "get"), vi.spyOn(graph.kv, "getMany")];
      const { storageReads } = graph.query(query).stats;
      const made = one.mock.calls.length + many.mock.calls.length;
      vi.restoreAllMocks();
      return made / storageReads;
    };
    expect(calls("MATCH ({_id: 'n5000'})->{1,5}(m) RETURN COUNT(DISTINCT m)")).toBeLessThan(0.05);
    expect(calls("MATCH p = ANY SHORTEST ({_id: 'n1'})->+({_id: 'n2'}) RETURN PATH_LENGTH(p)")).toBeLessThan(0.25);
    expect(calls("MATCH (n)->() RETURN COUNT(*), MAX(n.k)")).toBeLessThan(0.25);
  });

  test("sums one property from its own pages alone", () => {
    graph.store.forget();
    const { rows, stats } = graph.query("MATCH (n) RETURN SUM(n.k)");
    expect(rows).toEqual([[4_999_950_000]]);
    expect(stats.storageReads).toBeLessThanOrEqual(3 + 2 * Math.ceil(100_000 / 4096));
  });

  test("writes about 3 keys for a new node, however many properties it has, and 2 for a change to all of them", () => {
    const record = Array.from({ length: 20 }, (_, at) => `p${at}: $k + ${at}`).join(", ");
    const keysFor = (query: string) =>
      Array.from({ length: 500 }, (_, k) => graph.query(query, { params: { k, id: `new${k}` } }).stats.storageWrites);
    const inserts = keysFor(`INSERT (:N {_id: $id, ${record}})`);
    const changes = keysFor(`MATCH (n {_id: $id}) SET n += {${record.replaceAll("+", "*")}}`);
    const mean = (keys: number[]) => keys.reduce((sum, count) => sum + count) / keys.length;
    expect(mean(inserts)).toBeLessThan(3.3);
    expect(mean(changes)).toBeLessThan(2.4);
    expect(Math.max(...inserts, ...changes)).toBeLessThanOrEqual(4);
  });

  test("writes 4 keys for a new edge, and none for a write that changes nothing", () => {
    graph.query(LINK, { params: { from: "n2", to: "n3" } });
    expect(graph.query(LINK, { params: { from: "n1", to: "n99999" } }).stats.storageWrites).toBe(4);
    expect(graph.query(LINK, { params: { from: "n1", to: "nobody" } }).stats.storageWrites).toBe(0);
  });

  test("is deleted within the default budget, and gives all of its storage back", () => {
    graph.query("MATCH (n) DETACH DELETE n");
    expect(pageSpaces(graph.kv)).toEqual([]);
  });
});

test("an edge on a hub writes at most 8 keys, even as it splits a chunk", () => {
  const { graph } = generated(1000, 2048 * 50, (edge) => [0, edge % 1000]);
  const { stats } = graph.query(LINK, { params: { from: "n0", to: "n500" } });
  expect(stats.storageWrites).toBeLessThanOrEqual(8);
  graph.store.forget();
  const degree = graph.query("MATCH ({_id: 'n0'})->() RETURN COUNT(*)");
  expect(degree.rows).toEqual([[2048 * 50 + 1]]);
  expect(degree.stats.storageReads).toBeLessThanOrEqual(8);
});

test("a scan larger than the cache stays within its bytes, and leaves the hot pages in it", () => {
  const limits = { ...DEFAULT_LIMITS, cacheBytes: 300_000 };
  const { graph } = generated(60_000, 0, () => [], limits);
  const point = () => graph.query("MATCH (n {_id: 'n30000'}) RETURN n.name").stats.storageReads;
  graph.store.forget();
  expect([point() > 0, point()]).toEqual([true, 0]);
  const scan = graph.query("MATCH (n) RETURN MAX(n.name)");
  expect(scan.stats.storageReads).toBeGreaterThan(50);
  expect(isolateCache.bytes).toBeLessThanOrEqual(limits.cacheBytes);
  expect(point()).toBe(0);
});

test("a later part of an import reads the ids of a graph that has outgrown the cache just once", () => {
  const graph = new MemoryGraph({ ...DEFAULT_LIMITS, cacheBytes: 400_000 });
  const reads = Array.from({ length: 4 }, (_, part) => {
    const importer = graph.store.beginImport("insert");
    for (let k = 0; k < 20_000; k++) importer.add({ kind: "node", id: `${k}/${part}`, labels: [], properties: [] }, k);
    importer.commit();
    return importer.transaction.counters.storageReads;
  });
  expect(reads[3]).toBeLessThan(keysIn(graph.kv, "nodeIds").length);
});

test("an index is built from sorted runs, with each of its pages written about once", () => {
  const limits = { ...DEFAULT_LIMITS, cacheBytes: 200_000, transactionBytes: 2_000_000 };
  const { graph } = generated(60_000, 0, () => [], limits);
  graph.query("MATCH (n) SET n.word = TO_HEX(MD5(n.name))");
  const { stats } = graph.query("CREATE UNIQUE INDEX ON NODE N (word)");
  expect(stats.steps).toBeLessThan(60 * 60_000);
  expect(stats.storageWrites).toBeLessThan(60_000 / 50);
  expect(keysIn(graph.kv, "sortedRuns")).toEqual([]);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
});

test.each([
  ["32-bit floats", 4, Math.fround],
  ["doubles", 8, (float) => float],
])("a list of %s takes %d bytes for each", (_, width, round) => {
  const graph = new MemoryGraph();
  const random = seededRandom(1);
  const importer = graph.store.beginImport("insert");
  for (let k = 0; k < 100; k++) {
    const vector = Array.from({ length: 768 }, () => round(random(1e9) / 1e9 - 0.5));
    importer.add({ kind: "node", id: null, labels: [], properties: [["vector", vector]] }, k);
  }
  importer.commit();
  const bytes = [...graph.kv.entries.values()].reduce((sum, value) => sum + value.length, 0);
  expect(bytes / (100 * 768)).toBeCloseTo(width, 1);
});

test("an element is read and deleted in a few steps, among others with thousands of different properties", () => {
  const graph = new MemoryGraph().import(repeated(6000, (at) => nodeLine(null, { [`p${at % 3000}`]: at, k: at })));
  graph.query("MATCH (n) WHERE n.k >= 5998 SET n.p7 = PROPERTY_NAMES(n), n.p9 = 1 SET n.p8 = PROPERTY_NAMES(n)");
  const read = graph.query("MATCH (n) RETURN SUM(SIZE(PROPERTY_NAMES(n)))");
  expect(read.rows).toEqual([[2 * 6000 + 2 * 3]]);
  expect(graph.query("MATCH (n {k: 5999}) RETURN n.p8").rows).toEqual([[["k", "p2999", "p7", "p9"]]]);
  expect(read.stats.steps).toBeLessThan(100 * 6000);
  expect(graph.query("MATCH (n) DELETE n").stats.steps).toBeLessThan(200 * 6000);
  expect(pageSpaces(graph.kv)).toEqual([]);
});

test("removing a large value gives its storage back at once", () => {
  const graph = new MemoryGraph();
  graph.query("INSERT (:N {k: 1, text: REPEAT('x', 20000)})");
  expect(keysIn(graph.kv, "segments")).toHaveLength(1);
  graph.query("MATCH (n) REMOVE n.text");
  expect(keysIn(graph.kv, "segments")).toEqual([]);
});

test("asking about a missing graph writes nothing", () => {
  const kv = new MemoryKv();
  const store = new GraphStore(kv, DEFAULT_LIMITS);
  expect(store.exists).toBe(false);
  expect(() => store.read()).toThrow(expect.objectContaining({ code: "graph_not_found" }));
  store.beginImport("insert", "g").rollback();
  expect(kv.entries.size).toBe(0);
});

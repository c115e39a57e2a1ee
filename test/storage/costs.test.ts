import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { GraphStore, isolateCache, MemoryKv } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { seededRandom } from "./support.ts";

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

  test("is imported with at most one key written for ten elements, and at most 50 bytes for each", () => {
    expect(counters.storageWrites).toBeLessThanOrEqual(60_000);
    expect([...graph.kv.entries.values()].reduce((sum, value) => sum + value.length, 0)).toBeLessThan(50 * 600_000);
  });

  test("answers a cold one-hop read from at most 25 keys, and a hot one from none", () => {
    graph.store.forget();
    const query = "MATCH ({_id: 'n5000'})->(m) RETURN m.name";
    expect(graph.query(query).stats.storageReads).toBeLessThanOrEqual(25);
    expect(graph.query(query).stats.storageReads).toBe(0);
  });

  test("writes at most 8 keys for a new edge, and none for a write that changes nothing", () => {
    expect(graph.query(LINK, { params: { from: "n1", to: "n99999" } }).stats.storageWrites).toBeLessThanOrEqual(8);
    expect(graph.query(LINK, { params: { from: "n1", to: "nobody" } }).stats.storageWrites).toBe(0);
  });

  test("is deleted within the default budget, and gives all of its storage back", () => {
    graph.query("MATCH (n) DETACH DELETE n");
    expect([...graph.kv.entries.keys()]).toEqual(["catalog"]);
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
  const limits = { ...DEFAULT_LIMITS, cacheBytes: 1_000_000 };
  const { graph } = generated(60_000, 0, () => [], limits);
  const point = () => graph.query("MATCH (n {_id: 'n30000'}) RETURN n.name").stats.storageReads;
  graph.store.forget();
  expect([point() > 0, point()]).toEqual([true, 0]);
  const scan = graph.query("MATCH (n) RETURN MAX(n.name)");
  expect(scan.stats.storageReads).toBeGreaterThan(100);
  expect(isolateCache.bytes).toBeLessThanOrEqual(limits.cacheBytes);
  expect(point()).toBe(0);
});

test("asking about a missing graph writes nothing", () => {
  const kv = new MemoryKv();
  const store = new GraphStore(kv, DEFAULT_LIMITS);
  expect(store.exists).toBe(false);
  expect(() => store.read()).toThrow(expect.objectContaining({ code: "graph_not_found" }));
  store.beginImport("insert", "g").rollback();
  expect(kv.entries.size).toBe(0);
});

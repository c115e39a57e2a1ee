import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { pack, unpack } from "../../src/storage/codec/msgpack.ts";
import { Records } from "../../src/storage/durable/records.ts";
import { GraphStore, MemoryKv, newCounters } from "../../src/storage/index.ts";
import { CATALOG_KEY } from "../../src/storage/keys.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { DESCRIPTOR_SET } from "../support/protos.ts";
import { digestOf, pageSpaces, sample } from "./support.ts";

/**
 * The samples are what releases wrote, and must never be made again: a new format adds samples.
 *
 * The nodes of `format-1` are 100 Items, a hub with 600 edges to them, and one node with a value of every type. The
 * process died during a later transaction that had set `k` to -1 everywhere.
 */
function open(name: string, isUpgraded: boolean) {
  const graph = new MemoryGraph(DEFAULT_LIMITS, sample(name));
  while (isUpgraded && graph.store.upgrade() !== "done");
  return graph;
}

test.each([false, true])("format 1 opens, without its unfinished transaction (upgraded: %s)", (isUpgraded) => {
  const graph = open("format-1", isUpgraded);
  const rows = (query: string) => graph.query(query).rows;
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 102, edgeCount: 601 });
  expect(rows("MATCH ({_id: 'hub'})-[e:Has]->(i) RETURN COUNT(*), SUM(e.n), SUM(i.k)")).toEqual([[600, 179700, 29700]]);
  expect(rows("MATCH (i:Item) WHERE i.text >= '98' RETURN i._id ORDER BY i.text")).toEqual([["item98"], ["item99"]]);
  expect(rows("MATCH (a)-[{_id: 'link'}]->(b) RETURN a._id, LABELS(b), LENGTH(b.long)")).toEqual([
    ["hub", ["Odd", "Typed"], 2000],
  ]);
  const { columns, rows: values } = graph.query("MATCH (t:Typed) RETURN t.* EXCEPT (long)");
  expect(columns.map(({ name, type }, at) => [name, type, values[0][at]])).toEqual([
    ["big", "INT64", "9223372036854775807"],
    ["bytes", "BYTES", "aGk="],
    ["civil", "DATETIME", "2020-01-02T03:04:05"],
    ["clock", "TIME", "03:04:05.5"],
    ["day", "DATE", "2020-01-02"],
    ["exact", "NUMERIC", "1.25"],
    ["flag", "BOOL", true],
    ["instant", "TIMESTAMP", "2020-01-02T03:04:05Z"],
    ["json", "JSON", { a: [1, null] }],
    ["marked", "STRING", "\ufeffa"],
    ["record", "STRUCT<list ARRAY<FLOAT64>>", { list: [1, 0.5] }],
    ["span", "INTERVAL", "P1DT2H"],
  ]);
  expect(() => graph.query("INSERT (:Item {k: 7})")).toThrow(expect.objectContaining({ code: "constraint_violation" }));
});

test.each([false, true])("format 1 with several pages of each fixed size opens (upgraded: %s)", (isUpgraded) => {
  const graph = open("format-1-pages", isUpgraded);
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 4200, edgeCount: 1100 });
  const rightEdges = "MATCH (a:N)-[e:E]->(b:N) WHERE a.k = e.k * 3 AND b.k = 4199 - e.k RETURN COUNT(*)";
  expect(graph.query(rightEdges).rows).toEqual([[1100]]);
  expect(graph.query("MATCH (n {_id: 'n4193'})<-[e]-() RETURN n.k, e.k").rows).toEqual([[4193, 6]]);
});

/** It has every kind of page and encoding, and its process died during a transaction that had written pages early. */
test("format 2 opens, and exports what it did when it was written", () => {
  expect(pageSpaces(sample("format-2"))).toContain("journal");
  const graph = open("format-2", false);
  expect(digestOf(graph.store.read())).toBe("36b347638957cbf9c85890ac50fcd2265b92069c427343c624f77167e861b3aa");
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 4300, edgeCount: 1499 });
  expect(graph.query("MATCH ({_id: 'node:1'})-[e]->(n:N {k: 1220}) RETURN e.w, n.text").rows).toEqual([[10, "t56"]]);
});

function withCatalog(change: (stored: unknown[]) => void) {
  const { kv } = new MemoryGraph();
  const records = new Records(kv);
  const stored = unpack<unknown[]>(records.require(CATALOG_KEY, newCounters()));
  change(stored);
  records.write(CATALOG_KEY, pack(stored), newCounters());
  return kv;
}

test.each([
  ["format 3", () => withCatalog((stored) => stored.fill(3, 0, 1))],
  ["format 3", () => new MemoryKv([["catalog", pack([3, "g"])]])],
  ["with holograms", () => withCatalog(([, totals]) => totals.requires.push("holograms"))],
])("a graph in %s is refused, and left as it is", (detail, make) => {
  const kv = make();
  const before = new Map(kv.entries);
  const refusal = expect.objectContaining({ code: "unsupported", message: expect.stringContaining(detail) });
  expect(() => new GraphStore(kv, DEFAULT_LIMITS).exists).toThrow(refusal);
  expect(kv.entries).toEqual(before);
});

test.each([
  ["a new graph", () => new MemoryGraph()],
  ["one whose upgrade has just begun", () => open("format-1", false)],
  ["one that has been upgraded", () => open("format-1", true)],
])("%s has its format where the code of format 1 looks for it", (_, make) => {
  expect(unpack(make().kv.get("catalog"))[0]).toBe(2);
});

test("a graph requires protocol buffers only once it has registered or stored one", () => {
  const requiresOf = ({ kv }: MemoryGraph) => unpack(new Records(kv).require(CATALOG_KEY, newCounters()))[1].requires;
  const graph = new MemoryGraph();
  graph.query("INSERT ({n: FROM_PROTO(TO_PROTO(1))})");
  expect(requiresOf(graph)).toEqual([]);
  graph.query("INSERT ({n: TO_PROTO(1)})");
  expect(requiresOf(graph)).toEqual(["protocol buffers"]);
  expect(requiresOf(new MemoryGraph().registerProtos(DESCRIPTOR_SET))).toEqual(["protocol buffers"]);
});

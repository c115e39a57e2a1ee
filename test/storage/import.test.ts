import { expect, test } from "vitest";
import { NdjsonReader } from "../../src/transfer/ndjson-reader.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { CRAMPED, contents, edgeLine, keysIn, nodeLine, repeated } from "./support.ts";

const LIMITS = { ...CRAMPED, cacheBytes: 1_000_000, transactionBytes: 200_000 };

function beginUpsert(graph: MemoryGraph, ndjson: string) {
  const importer = graph.store.beginImport("upsert");
  new NdjsonReader(LIMITS, (record, line) => importer.add(record, line)).push(ndjson);
  return importer;
}

test("an upsert replaces labels and properties, and can be run again, parallel edges and all", () => {
  const graph = new MemoryGraph().import(
    nodeLine("a", { old: 1 }, "Old") + nodeLine("b") + edgeLine("a", "b", { w: 0 }),
  );
  const load = nodeLine("a", { k: 2 }) + edgeLine("a", "b", { w: 1 }) + edgeLine("a", "b", { w: 2 });
  for (let round = 0; round < 2; round++) {
    beginUpsert(graph, load).commit();
    expect(graph.query("MATCH (a)-[e]->() RETURN LABELS(a), PROPERTY_NAMES(a), e.w ORDER BY e.w").rows).toEqual([
      [["N"], ["k"], 1],
      [["N"], ["k"], 2],
    ]);
  }
});

test("readers from before and during an import that outgrows memory never see it, and its journal goes with them", () => {
  const load = (version: number) =>
    repeated(400, (at) => nodeLine(`n${at}`, { version, text: `${version}`.repeat(900) }));
  const graph = new MemoryGraph(LIMITS).import(load(1));
  const journal = () => keysIn(graph.kv, "journal");
  const before = contents(graph.store);
  const early = graph.store.read();
  const importer = beginUpsert(graph, load(2));
  expect(journal()).not.toEqual([]);
  expect(graph.query("MATCH (n {version: 1}) RETURN COUNT(*)").rows).toEqual([[400]]);
  expect(graph.store.checkIntegrity().problems).toEqual([]);
  const during = graph.store.read();
  importer.commit();
  expect(graph.query("MATCH (n {version: 2}) RETURN COUNT(*)").rows).toEqual([[400]]);
  for (const reader of [early, during]) expect(contents({ exists: true, read: () => reader }) === before).toBe(true);
  expect(journal()).toEqual([]);
});

const many = (from: number, count: number, properties = (_: number) => ({})) =>
  repeated(count, (at) => nodeLine(`n${from + at}`, properties(from + at)));
const refusal = (line: number, message: RegExp) =>
  expect.objectContaining({ code: "constraint_violation", place: { line }, message: expect.stringMatching(message) });

test("an id that a large graph has already is found without probing for each, and is reported at its line", () => {
  const graph = new MemoryGraph({ ...LIMITS, cacheBytes: 100_000, transactionBytes: 4_000_000 }).import(
    many(0, 20_000),
  );
  const before = contents(graph.store);
  expect(() => graph.import(`${many(20_000, 700)}\n${nodeLine("n77")}${many(30_000, 700)}`)).toThrow(
    refusal(702, /Another node has the _id "n77"/),
  );
  expect(() => graph.import(many(20_000, 700) + nodeLine("n20001"))).toThrow(refusal(701, /"n20001"/));
  expect(contents(graph.store) === before).toBe(true);

  const importer = graph.store.beginImport("insert");
  new NdjsonReader(LIMITS, (record, line) => importer.add(record, line)).push(many(20_000, 10_000));
  importer.commit();
  expect(importer.transaction.counters.storageReads).toBeLessThan(300);
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 30_000 });
});

test("the ends of edges are looked up together in a graph whose ids outgrow the cache", () => {
  const graph = new MemoryGraph({ ...LIMITS, cacheBytes: 100_000, transactionBytes: 1_000_000 }).import(
    many(0, 20_000),
  );
  const edges = (count: number) => repeated(count, (at) => edgeLine(`n${at}`, `n${(at * 7) % 20_000}`, { at }));
  expect(() => graph.import(edges(300) + edgeLine("n1", "late") + nodeLine("late") + edges(5))).toThrow(
    expect.objectContaining({ code: "bad_request", place: { line: 301 } }),
  );
  const importer = graph.store.beginImport("insert");
  const body = nodeLine("new") + edges(10_000) + edgeLine("new", "n0", { at: 0 });
  new NdjsonReader(LIMITS, (record, line) => importer.add(record, line)).push(body);
  importer.commit();
  expect(importer.transaction.counters.storageReads).toBeLessThan(1000);
  const right =
    "MATCH (a)-[e]->(b) WHERE b._id = 'n' || CAST(MOD(e.at * 7, 20000) AS STRING) AND a._id IN ['new', 'n' || CAST(e.at AS STRING)]";
  expect(graph.query(`${right} RETURN COUNT(*)`).rows).toEqual([[10_001]]);
});

test("a constraint is checked in batches, and its fault is reported at the line that caused it", () => {
  const graph = new MemoryGraph(LIMITS).import(many(0, 3000, (k) => ({ k, name: "x" })));
  graph.query("CREATE UNIQUE INDEX ON NODE N (k)");
  graph.query("CREATE CONSTRAINT named FOR (n:N) REQUIRE n.name IS NOT NULL");
  const withKey = (odd: number, k: number) => many(3000, 5000, (at) => ({ k: at === 3000 + odd ? k : at, name: "x" }));
  expect(() => graph.import(withKey(1234, 17))).toThrow(refusal(1235, /Two N nodes would have k 17/));
  expect(() => graph.import(withKey(4000, 3001))).toThrow(refusal(4001, /Two N nodes would have k 3001/));
  expect(() => graph.import(many(3000, 9, (k) => (k === 3004 ? { k } : { k, name: "x" })))).toThrow(
    refusal(5, /no name/),
  );
  const takesKey = nodeLine("n9", { k: 9, name: "y" }) + nodeLine("n5", { k: 2000, name: "y" });
  const importer = beginUpsert(graph, takesKey);
  expect(() => importer.commit()).toThrow(refusal(2, /k 2000/));
  importer.rollback();
  expect(graph.store.checkIntegrity()).toMatchObject({ problems: [], nodeCount: 3000 });
});

test("an import that would take too much work is refused with a hint, and changes nothing", () => {
  const graph = new MemoryGraph({ ...LIMITS, importSteps: 100_000 }).import(many(0, 100));
  const before = new Map(graph.kv.entries);
  expect(() => graph.import(many(100, 10_000))).toThrow(
    expect.objectContaining({ limit: "importSteps", hint: expect.stringContaining("smaller parts") }),
  );
  expect(graph.kv.entries).toEqual(before);
});

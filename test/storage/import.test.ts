import { expect, test } from "vitest";
import { NdjsonReader } from "../../src/transfer/ndjson-reader.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { CRAMPED, contents, edgeLine, nodeLine, repeated } from "./support.ts";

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
  const journal = () => [...graph.kv.entries.keys()].filter((key) => key.startsWith("j/"));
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

import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { ABSENT } from "../../src/storage/graph.ts";
import { type GraphView, MemoryKv, newCounters, Replica } from "../../src/storage/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import { edgeLine, nodeLine, repeated, unlimited } from "./support.ts";

/** What a view keeps or reads ahead for speed must be what it would have read anyway. */

const NODES = 2000;
const { entries } = new MemoryGraph().import(
  repeated(NODES, (at) => nodeLine(`n${at}`, { a: at, b: at, c: at })) +
    repeated(2 * NODES, (at) => edgeLine(`n${at % NODES}`, `n${(at * 7) % NODES}`)),
).kv;

function coldGraph(limits = {}) {
  return new MemoryGraph({ ...DEFAULT_LIMITS, ...limits }, new MemoryKv(entries));
}

/** Reads ahead in both ways: all of a node's properties, and the leaves of a list of nodes. */
function survey(view: GraphView) {
  const nodes = [0, NODES - 1, NODES / 2];
  const cursor = view.adjacency("out", null);
  cursor.expect(nodes, 0, nodes.length);
  return {
    degrees: nodes.map((node) => cursor.degree(node)),
    values: view.properties("node", 7).map(([, value]) => value),
  };
}

const BEFORE = { degrees: [2, 2, 2], values: [7, 7, 7] };
const AFTER = { degrees: [2, 3, 2], values: [7, 7, -7] };

/** Changes the pages that `survey` comes to last, and leaves alone those whose miss starts the reading ahead. */
function change(graph: MemoryGraph) {
  const writer = graph.store.begin(unlimited(graph.limits));
  for (let node = 0; node < NODES; node++) writer.setProperty("node", node, "c", -node || 0);
  writer.createEdge(null, ["E"], NODES - 1, 0, []);
  writer.adjacency("out", null).seek(NODES - 1);
  return writer;
}

const SPILLS = { transactionBytes: 1000 };

test.each([{}, SPILLS])("a reader of an earlier commit does not read ahead into a later one (%o)", (limits) => {
  const graph = coldGraph(limits);
  const reader = graph.store.read();
  change(graph).commit();
  reader.pages.cached.clear();
  expect(survey(reader)).toEqual(BEFORE);
  expect(survey(graph.store.read())).toEqual(AFTER);
});

test.each([{}, SPILLS])("reading ahead keeps a transaction and a reader apart (%o)", (limits) => {
  for (const isWriterFirst of [false, true]) {
    const graph = coldGraph(limits);
    const [writer, reader] = [change(graph), graph.store.read()];
    reader.pages.cached.clear();
    if (isWriterFirst) expect(survey(writer)).toEqual(AFTER);
    expect(survey(reader)).toEqual(BEFORE);
    expect(survey(writer)).toEqual(AFTER);
    writer.rollback();
    expect(survey(graph.store.read())).toEqual(BEFORE);
  }
});

test("a transaction's readers see its later writes", () => {
  const graph = coldGraph();
  const writer = graph.store.begin(unlimited(graph.limits));
  const [reader, scan] = [writer.propertyReader("node", "a"), writer.scan("node", null)];
  for (let node = 0; node < NODES; node++) expect(reader.get(node)).toBe(node);
  const added = writer.createNode(null, [], []);
  expect([scan.next(), reader.get(added)]).toEqual([0, null]);
  writer.setProperty("node", 5, "a", "changed");
  writer.setProperty("node", added, "a", 1);
  expect([reader.get(5), reader.get(added)]).toEqual(["changed", 1]);
});

test("an id that a transaction has taken away is not found by its fingerprint", () => {
  const graph = coldGraph();
  const writer = graph.store.begin(unlimited(graph.limits));
  writer.setProperty("node", 5, "_id", "other");
  expect(["n5", "other", "n6"].map((id) => writer.findNodeByFingerprint(id))).toEqual([ABSENT, 5, 6]);
  expect(writer.findNodesByFingerprint(["n5"])[0]).toBe(ABSENT);
});

test("a replica keeps nothing that it worked out from pages which it lacked", () => {
  const { store, limits } = coldGraph();
  const replica = new Replica(limits);
  replica.advance(null, store.changesSince(null));
  for (let rounds = 1; ; rounds++) {
    const view = replica.read(unlimited(limits));
    const [reader, cursor] = [view.propertyReader("node", "b"), view.adjacency("out", null)];
    let [sum, edges] = [0, 0];
    for (let node = 0; node < NODES; node++) [sum, edges] = [sum + reader.get(node), edges + cursor.degree(node)];
    if (view.missing.size === 0) return expect([sum, edges, rounds]).toEqual([(NODES * (NODES - 1)) / 2, 2 * NODES, 3]);
    replica.install(store.version, store.pullPages([...view.missing], Number.POSITIVE_INFINITY, newCounters()));
  }
});

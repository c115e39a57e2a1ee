import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const node = (id, labels, properties = {}) => ({ kind: "node", id, labels, properties: Object.entries(properties) });
const edge = (id, source, target, properties = {}) => ({
  ...node(id, ["E"], properties),
  kind: "edge",
  source,
  target,
});

function load(graph: MemoryGraph, mode, records, claimedEdges?: Uint8Array) {
  const importer = graph.store.beginImport(mode);
  try {
    if (claimedEdges !== undefined) importer.resume(claimedEdges);
    for (const [at, record] of records.entries()) importer.add(record, at + 1);
    const outcome = { claimedEdges: importer.claimedEdges(), removed: [...importer.removed] };
    importer.commit();
    return outcome;
  } finally {
    importer.rollback();
  }
}

function twoNodes() {
  const graph = new MemoryGraph();
  load(graph, "insert", [node("a", ["Film"], { title: "Dusk", note: "old" }), node("b", [])]);
  return graph;
}

test("a merge adds labels and properties, and a null erases nothing", () => {
  const graph = twoNodes();
  const { removed } = load(graph, "merge", [node("a", ["Seen"], { title: null, note: "new", code: "x" })]);
  expect(removed).toEqual([]);
  expect(graph.query("MATCH (n:Film) RETURN LABELS(n), n.title, n.note, n.code").rows).toEqual([
    [["Film", "Seen"], "Dusk", "new", "x"],
  ]);
});

test("a merge that moves an edge keeps its properties", () => {
  const graph = twoNodes();
  load(graph, "insert", [edge("e", "a", "b", { kept: "k" })]);
  load(graph, "merge", [edge("e", "b", "a", { added: "n" })]);
  expect(graph.query("MATCH (s)-[e]->() RETURN s._id, e.kept, e.added").rows).toEqual([["b", "k", "n"]]);
});

test("an upsert counts the values that it removes", () => {
  expect(load(twoNodes(), "upsert", [node("a", ["Film"], { note: "new" })]).removed).toEqual([["title", 1]]);
});

test.each(["upsert", "merge"])("%s in parts keeps parallel edges, and can be run again", (mode) => {
  const graph = twoNodes();
  for (const round of ["first", "second"]) {
    let claimedEdges: Uint8Array | undefined;
    for (const part of ["p", "q", "r"])
      ({ claimedEdges } = load(graph, mode, [edge(null, "a", "b", { round, part })], claimedEdges));
    expect(graph.query("MATCH ()-[e]->() RETURN e.round, e.part ORDER BY e.part").rows).toEqual([
      [round, "p"],
      [round, "q"],
      [round, "r"],
    ]);
  }
});

test.each([
  [node("a", []), /idPrefix=.*mode=merge/],
  [edge(null, "a", "z"), /missingNodes=create/],
])("a refusal of %j names the option that mends it", (record, hint) => {
  expect(() => load(twoNodes(), "insert", [record])).toThrow(
    expect.objectContaining({ hint: expect.stringMatching(hint) }),
  );
});

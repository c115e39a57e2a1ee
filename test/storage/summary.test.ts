import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

test("a summary lists the combinations of labels in use, and a type constraint's types as text", () => {
  const graph = new MemoryGraph();
  graph.query("INSERT (:Post&Message)-[:Has]->(), (:Message&Post), (:Gone)");
  graph.query("MATCH (n:Gone) DELETE n");
  graph.query("CREATE CONSTRAINT tags FOR (p:Post) REQUIRE p.tags IS :: LIST<STRING NOT NULL>");
  const { labelSets, constraints } = graph.store.summary();
  expect(labelSets).toEqual([
    { kind: "node", labels: ["Message", "Post"], count: 2 },
    { kind: "node", labels: [], count: 1 },
    { kind: "edge", labels: ["Has"], count: 1 },
  ]);
  expect(constraints).toEqual([
    { name: "tags", kind: "node", label: "Post", properties: ["tags"], rule: "type", type: "ARRAY<STRING NOT NULL>" },
  ]);
});

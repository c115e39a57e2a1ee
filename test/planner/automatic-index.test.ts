import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const LOOK_UP = "MATCH (p:P {v: $v}) RETURN p.k";

function indexedGraph() {
  const graph = new MemoryGraph();
  graph.query("FOR k IN GENERATE_ARRAY(0, 199) INSERT (:P {k: k, v: k})");
  expect(graph.query(`EXPLAIN ${LOOK_UP}`, { params: { v: 0 } }).rows.join()).toContain("Look up v");
  return { graph, find: (v: number) => graph.query(LOOK_UP, { params: { v } }).rows.flat() };
}

const FAILING_WRITES = [
  "MATCH (p:P {v: 5}) SET p.v = 500",
  "MATCH (p:P {v: 5}) REMOVE p.v",
  "MATCH (p:P {v: 5}) REMOVE p:P",
  "MATCH (p:P {v: 5}) DELETE p",
  // The index is first built inside the transaction, from values that are then undone.
  "MATCH (p:P) WHERE p.k + 0 = 5 SET p.v = 500 WITH p MATCH (q:P {v: 500})",
];

test.each(FAILING_WRITES.flatMap((write) => [false, true].map((isBuilt) => [write, isBuilt] as const)))(
  "an automatic index forgets a rolled-back %s (built before: %s)",
  (write, isBuilt) => {
    const { graph, find } = indexedGraph();
    if (isBuilt) find(5);
    expect(() => graph.query(`${write} RETURN 1 / 0`)).toThrow("division by zero");
    expect([find(5), find(500)]).toEqual([[5], []]);
    // The next commit takes the number that the failed one would have had.
    graph.query("INSERT (:Unrelated)");
    expect([find(5), find(500)]).toEqual([[5], []]);
  },
);

test("an automatic index follows committed writes", () => {
  const { graph, find } = indexedGraph();
  find(5);
  graph.query("MATCH (p:P {v: 5}) SET p.v = 6");
  graph.query("INSERT (:P {k: 200, v: 5}), (:Q {k: 201, v: 7})");
  graph.query("MATCH (q:Q) SET q:P");
  expect([find(5), find(6).sort(), find(7).sort()]).toEqual([[200], [5, 6], [201, 7]]);
});

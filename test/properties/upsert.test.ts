import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

test.each([null, "CREATE UNIQUE INDEX ON NODE Item (k)"])(
  "MERGE takes steps in proportion to its rows (%s)",
  (index) => {
    const stepsFor = (count: number) => {
      const graph = new MemoryGraph();
      if (index !== null) graph.query(index);
      const rows = Array.from({ length: count }, (_, k) => ({ k: k % (count / 2) }));
      const upsert = "FOR row IN $rows MERGE (n:Item {k: row.k}) MERGE (hub:Hub {name: 'hub'}) MERGE (hub)-[:Has]->(n)";
      const { stats } = graph.query(upsert, { params: { rows } });
      expect(graph.query("MATCH (:Hub)->(n) RETURN COUNT(*), COUNT(DISTINCT n.k)").rows).toEqual([
        [count / 2, count / 2],
      ]);
      return stats.steps;
    };
    expect(stepsFor(8000)).toBeLessThan(stepsFor(1000) * 16);
  },
);

test("a chain of writes holds its rows no more than twice", () => {
  const graph = new MemoryGraph({ ...DEFAULT_LIMITS, queryMemoryBytes: 2_500_000 });
  const rows = Array.from({ length: 1000 }, (_, k) => ({ k, text: "x".repeat(1000) }));
  const query = "FOR row IN $rows MERGE (n:Item {k: row.k}) SET n.a = row.k SET n.b = row.k RETURN COUNT(row.text)";
  expect(graph.query(query, { params: { rows } }).rows).toEqual([[1000]]);
});

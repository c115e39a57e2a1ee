import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { LookupIndex } from "../../src/storage/cache/lookup-index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

/** Repeats the work until it is stopped as the platform stops a request: at any instant, with no `finally` run. */
function stopMidway(work: () => void, timeout: number) {
  expect(() => runInNewContext("for (;;) work()", { work }, { timeout })).toThrow("timed out");
}

function ring(n: number) {
  const graph = new MemoryGraph();
  const params = { n };
  graph.query("FOR i IN GENERATE_ARRAY(0, $n - 1) INSERT (:N {i: i})", { params });
  graph.query("MATCH (a:N) FOR d IN [1, 7] MATCH (b:N {i: MOD(a.i + d, $n)}) INSERT (a)-[:R]->(b)", { params });
  return graph;
}

test.each([
  "MATCH (:N {i: 0})-[:R]->+(b) RETURN COUNT(DISTINCT b)",
  "MATCH (:N {i: 0})-[e:R WHERE e IS NOT NULL]->+(b) RETURN COUNT(DISTINCT b)",
])("a search that is stopped leaves nothing behind for another graph's: %s", (query) => {
  const [stopped, other] = [ring(5000), ring(500)];
  for (let warmUp = 0; warmUp < 3; warmUp++) stopped.query(query);
  for (let round = 0; round < 12; round++) {
    stopMidway(() => stopped.query(query), 2 + round);
    expect(other.query(query).rows).toEqual([[500]]);
  }
});

test("an automatic index that is stopped while it grows still finds all that it was given", () => {
  for (let round = 0; round < 12; round++) {
    const index = new LookupIndex({ kind: "node", label: null, properties: ["k"] }, 0);
    let added = 0;
    stopMidway(() => {
      index.add([added], added);
      added++;
    }, 2 + round);
    const missed = Array.from({ length: added }, (_, id) => id).filter(
      (id) => !index.candidates([id], Infinity)?.includes(id),
    );
    expect(missed).toEqual([]);
  }
});

import { expect, test } from "vitest";
import type { Dialect } from "../../src/common/dialect.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

/** 500 nodes with three edges each. */
function newGraph() {
  const graph = new MemoryGraph();
  graph.query("FOR k IN GENERATE_ARRAY(0, 499) INSERT (:P {k: k})");
  graph.query("CREATE INDEX by_k ON P (k)");
  graph.query(`FOR k IN GENERATE_ARRAY(0, 499) FOR d IN [1, 2, 3]
    MATCH (a:P {k: k}), (b:P {k: MOD(k * 31 + d * d * 17, 500)}) INSERT (a)-[:R {w: d}]->(b)`);
  return graph;
}

const graphs = { cypher: newGraph(), iso: newGraph() };

/** The second run, which neither plans nor builds an automatic index. */
function measure(query: string, dialect: Dialect) {
  const options = { dialect, params: { label: "P" } };
  const plan = graphs[dialect].query(`EXPLAIN ${query}`, options).rows.join("\n");
  graphs[dialect].query(query, options);
  const { rows, stats } = graphs[dialect].query(query, options);
  return { plan, rows, steps: stats.steps };
}

const FROM = "(a:P {k: 1})";
const TO = "(b:P {k: 77})";

test.each([
  [`MATCH ${FROM}-->(b)<--(c)--(d) RETURN count(*)`, `MATCH ${FROM}->(b)<-(c)-(d) RETURN count(*)`],
  [`MATCH ${FROM}-[:R*2]->(b) RETURN b.k`, `MATCH ${FROM}-[:R]->{2}(b) RETURN b.k`],
  [`MATCH ${FROM}-[e:R*..3]-(b) RETURN size(e)`, `MATCH ${FROM}-[e:R]-{1,3}(b) RETURN size(e)`],
  [`MATCH ${FROM}-[*0..2]->(b) RETURN b.k`, `MATCH ${FROM}->{0,2}(b) RETURN b.k`],
  [`MATCH ${FROM}-[:R*]->(b) RETURN count(DISTINCT b)`, `MATCH ${FROM}-[:R]->+(b) RETURN count(DISTINCT b)`],
  [
    `MATCH p = shortestPath(${FROM}-[*]-${TO}) RETURN length(p)`,
    `MATCH p = ANY SHORTEST ${FROM}-+${TO} RETURN length(p)`,
  ],
  [
    `MATCH p = allShortestPaths(${FROM}-[*]-${TO}) RETURN length(p)`,
    `MATCH p = ALL SHORTEST ${FROM}-+${TO} RETURN length(p)`,
  ],
  [
    `MATCH p = shortestPath(${FROM}-[e*]-${TO}) WHERE all(x IN e WHERE x.w < 3) RETURN length(p)`,
    `MATCH p = ANY SHORTEST ${FROM}-[e WHERE LET x = e IN x.w < 3 END]-+${TO} RETURN length(p)`,
  ],
  ["MATCH (a:P) WHERE (a)-[:R]->({k: 7}) RETURN a.k", "MATCH (a:P) WHERE EXISTS { (a)-[:R]->({k: 7}) } RETURN a.k"],
  [
    `MATCH ${FROM}-[*2]->(b) WHERE NOT (a)--(b) RETURN b.k`,
    `MATCH ${FROM}->{2}(b) WHERE NOT EXISTS { (a)-(b) } RETURN b.k`,
  ],
  ["MATCH (a:P) WHERE 5 < a.k <= 9 RETURN a.k", "MATCH (a:P) WHERE 5 < a.k AND a.k <= 9 RETURN a.k"],
  ["MATCH (a:P) WITH a ORDER BY a.k LIMIT 3 RETURN a.k", "MATCH (a:P) ORDER BY a.k LIMIT 3 RETURN a.k"],
  [
    "UNWIND [1, 900] AS k MERGE (a:P {k: k}) ON CREATE SET a.n = 0 ON MATCH SET a.n = 1 RETURN a.n",
    "FOR k IN [1, 900] MERGE (a:P {k: k}) ON INSERT SET a.n = 0 ON MATCH SET a.n = 1 RETURN a.n",
  ],
  [
    `MATCH ${FROM}, ${TO} MERGE p = (a)-[e:S]->(b) RETURN length(p)`,
    `MATCH ${FROM}, ${TO} MERGE (a)-[e:S]->(b) LET p = PATH(a, e, b) RETURN length(p)`,
  ],
])("%s has the plan, the rows and the steps of its GQL form", (cypher, gql) => {
  const measured = measure(cypher, "cypher");
  expect(measured.rows).not.toEqual([]);
  expect(measured).toEqual(measure(gql, "iso"));
});

test("a parameter as a label finds the label's index", () => {
  expect(measure("MATCH (a:$($label) {k: 1}) RETURN a.k", "cypher").plan).toContain("Index scan by_k");
});

test("a scan in batches divides integers as single rows do", () => {
  expect(measure("MATCH (a:P) WHERE a.k < 500 RETURN sum(a.k / 100)", "cypher").rows).toEqual([[1000]]);
});

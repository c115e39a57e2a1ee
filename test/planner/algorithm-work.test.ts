import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { ALGORITHMS } from "../../src/procedures/algorithms/index.ts";
import { sample } from "../storage/support.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

function graphOf(nodeCount: number, edges: readonly (readonly number[])[], labelOf = (_: number) => "N") {
  const nodes = Array.from({ length: nodeCount }, (_, k) => ({
    kind: "node",
    id: `n${k}`,
    labels: [labelOf(k)],
    properties: { k },
  }));
  const links = edges.map(([from, to, w = 1]) => ({
    kind: "edge",
    labels: ["E"],
    source: `n${from}`,
    target: `n${to}`,
    properties: { w },
  }));
  return new MemoryGraph().import([...nodes, ...links].map((element) => JSON.stringify(element)).join("\n"));
}

const range = (length: number) => Array.from({ length }, (_, at) => at);
const under = ({ kv }: MemoryGraph, limits: object) => new MemoryGraph({ ...DEFAULT_LIMITS, ...limits }, kv);
const FIRST = "ARRAY { MATCH (n {_id: 'n0'}) RETURN n }";

/** Longer than a page of nodes or edges, and than the call stack. Its two ends are far apart in id. */
const LENGTH = 70_000;
const chain = graphOf(LENGTH, [...range(LENGTH - 1).map((k) => [k, k + 1, 0.5]), [0, LENGTH - 1, LENGTH]], (k) =>
  k < 2 || k === LENGTH - 1 ? "End" : "N",
);

test("a long chain takes linear work", () => {
  const cases = [
    ["StronglyConnectedComponents() RETURN COUNT(DISTINCT cluster)", LENGTH],
    ["WeaklyConnectedComponents() RETURN COUNT(DISTINCT cluster)", 1],
    ["TopologicalOrder() RETURN MAX(level)", LENGTH - 1],
    ["KCore() RETURN MIN(core)", 2],
    [`ShortestPath(source_nodes => ${FIRST}, edge_weight_property => 'w') RETURN MAX(cost)`, (LENGTH - 1) / 2],
  ];
  for (const [call, answer] of cases) {
    const { rows, stats } = chain.query(`CALL ${call}`);
    expect(rows).toEqual([[answer]]);
    expect(stats.steps).toBeLessThan(15 * LENGTH);
  }
});

test("a small part of a large graph takes memory only for itself", () => {
  const query = "CALL TopologicalOrder(node_labels => ['End']) YIELD node, level RETURN node.k, level ORDER BY node.k";
  expect(under(chain, { queryMemoryBytes: 200_000 }).query(query).rows).toEqual([
    [0, 0],
    [1, 1],
    [LENGTH - 1, 1],
  ]);
});

test.each(ALGORITHMS.map(({ name }) => name))("%s stops at the limits of steps and memory", (name) => {
  const query = `CALL ${name}(${name === "ShortestPath" ? `source_nodes => ${FIRST}` : ""}) RETURN 1 LIMIT 1`;
  for (const [limit, value] of Object.entries({ steps: 30_000, queryMemoryBytes: 500_000 })) {
    expect(() => under(chain, { [limit]: value }).query(query)).toThrow(
      expect.objectContaining({ limit, hint: expect.stringContaining("node_labels") }),
    );
  }
});

test("rounds that never settle end at the limit of steps, even on one node", () => {
  const query = "CALL PageRank(max_iterations => 9223372036854775807, approx_precision => 0)";
  expect(() => under(graphOf(1, []), { steps: 100_000 }).query(query)).toThrow(
    expect.objectContaining({ limit: "steps" }),
  );
});

test.each(["CALL", "OPTIONAL CALL"])("%s reads the edges once for all its rows, and stops at each target", (call) => {
  const { rows, stats } = chain.query(`
    MATCH (a WHERE a.k < 300)-[]->{2}(b)
    ${call} ShortestPath(source_nodes => [a], target_nodes => [b]) YIELD path
    RETURN SUM(PATH_LENGTH(path))`);
  expect(rows).toEqual([[600]]);
  expect(stats.steps).toBeLessThan(5 * LENGTH);
});

test("a call gives its memory back before the next row's", () => {
  const query =
    "FOR i IN GENERATE_ARRAY(1, 8) CALL PageRank(max_iterations => i) YIELD score FILTER score < 0 RETURN i";
  expect(under(chain, { queryMemoryBytes: 3_000_000 }).query(query).rows).toEqual([]);
});

test("two algorithms are joined by hash", () => {
  const { rows, stats } = chain.query(`
    CALL TopologicalOrder() YIELD node, level CALL KCore() YIELD node AS same, core
    FILTER same = node RETURN COUNT(*), MAX(level + core)`);
  expect(rows).toEqual([[LENGTH, LENGTH + 1]]);
  expect(stats.steps).toBeLessThan(40 * LENGTH);
});

/** It has loops, parallel edges, weights of 0 and nodes with no way out. A copy of its edges takes 240 KB. */
const dense = graphOf(
  500,
  range(60_000).map((k) => [k % 450, (k * k) % 499, k % 450 === 7 ? 0 : k % 4]),
);
const DENSE_CALLS = ["TRUE", "FALSE"].flatMap((directed) =>
  ["NULL", "'w'"].map((weight) => `directed => ${directed}, edge_weight_property => ${weight}`),
);

test.each(DENSE_CALLS)("PageRank(%s) gives the same scores with no room to copy the edges", (args) => {
  const query = `CALL PageRank(${args}, approx_precision => 0) RETURN score`;
  expect(under(dense, { queryMemoryBytes: 200_000 }).query(query).rows).toEqual(
    dense.query(query).rows.map(([score]) => [expect.closeTo(score, 12)]),
  );
});

test("counting triangles holds each edge once", () => {
  const query = "CALL LocalClusteringCoefficient() RETURN SUM(triangles)";
  expect(under(dense, { queryMemoryBytes: 400_000 }).query(query).rows).toEqual(dense.query(query).rows);
});

test("a hub's triangles take linear work", () => {
  const wheel = graphOf(
    5001,
    range(5000).flatMap((k) => [
      [5000, k],
      [k, (k + 1) % 5000],
    ]),
  );
  const { rows, stats } = wheel.query("CALL LocalClusteringCoefficient() RETURN MIN(triangles), MAX(triangles)");
  expect(rows).toEqual([[2, 5000]]);
  expect(stats.steps).toBeLessThan(100_000);
});

test("modularity clustering finds planted groups", () => {
  const [groups, size] = [12, 25];
  const edges = range(groups * size).flatMap((k) => [
    ...[1, 2, 3, 5, 8].map((step) => [k, (k + step * groups) % (groups * size)]),
    [k, (k * 37 + 11) % (groups * size)],
  ]);
  const query = `CALL ModularityClustering() RETURN cluster, COUNT(*) AS size, COUNT(DISTINCT MOD(node.k, ${groups})) AS planted NEXT RETURN size, planted`;
  expect(graphOf(groups * size, edges).query(query).rows).toEqual(range(groups).map(() => [size, 1]));
});

test("modularity clustering splits a small ring, where a single run can merge it all", () => {
  const ring = graphOf(
    4,
    [2, 4, 1, 1].map((weight, k) => [k, (k + 1) % 4, weight]),
  );
  const query = `CALL ModularityClustering(edge_weight_property => 'w')
    RETURN cluster, MIN(node.k) AS low, MAX(node.k) AS high NEXT RETURN low, high ORDER BY low`;
  expect(ring.query(query).rows).toEqual([
    [0, 3],
    [1, 2],
  ]);
});

test("numbers that outgrow a FLOAT64 are an error, never a NaN", () => {
  const diamonds = range(1100).flatMap((k) =>
    [1, 2].flatMap((side) => [
      [3 * k, 3 * k + side],
      [3 * k + side, 3 * k + 3],
    ]),
  );
  expect(() => graphOf(3301, diamonds).query("CALL BetweennessCentrality()")).toThrow("too many cheapest paths");
  const heavy = graphOf(2, [
    [0, 1, { $float64: 1e308 }],
    [0, 0, { $float64: 1e308 }],
  ]);
  expect(() => heavy.query("CALL PageRank(edge_weight_property => 'w')")).toThrow("more than a FLOAT64 holds");
});

/** It has a hub of 600 edges, each weighing its `n`. */
test.each(["'n'", "NULL"])("a graph that is being upgraded gives the same ranks, with the weight %s", (weight) => {
  const graph = new MemoryGraph(DEFAULT_LIMITS, sample("format-1"));
  const query = `CALL PageRank(edge_labels => ['Has'], edge_weight_property => ${weight}) RETURN node._id, score`;
  const before = graph.query(query).rows;
  while (graph.store.upgrade() !== "done");
  expect(before).toHaveLength(102);
  expect(graph.query(query).rows).toEqual(before);
});

test("a statement's writes to many pages are seen by its own call", () => {
  const star = graphOf(
    9001,
    range(9000).map((k) => [0, k + 1, 2]),
  );
  const writes = `
    CALL () { MATCH (n WHERE MOD(n.k, 3) = 1) DETACH DELETE n }
    CALL () { MATCH ()-[e]->(n WHERE MOD(n.k, 3) = 2) SET e.w = 0.5 INSERT (n)-[:E {w: 10}]->(:N) }`;
  const costs = (weight: string) =>
    `ARRAY { CALL ShortestPath(source_nodes => ${FIRST}, edge_weight_property => ${weight}) RETURN [cost, COUNT(*)] GROUP BY cost ORDER BY cost }`;
  expect(star.query(`${writes} RETURN ${costs("'w'")}, ${costs("NULL")}`).rows).toEqual([
    [
      [
        [0, 1],
        [0.5, 3000],
        [2, 3000],
        [10.5, 3000],
      ],
      [
        [0, 1],
        [1, 6000],
        [2, 3000],
      ],
    ],
  ]);
});

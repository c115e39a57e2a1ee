// A transaction merges its new edges into their pages only when one of them is read. No read may notice.
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const NODES = 3000;

function ring() {
  const graph = new MemoryGraph();
  graph.query(`FOR i IN GENERATE_ARRAY(0, ${NODES - 1}) INSERT (:N {_id: CAST(i AS STRING), i: i})`);
  graph.query(`MATCH (a:N) MATCH (b {_id: CAST(MOD(a.i + 1, ${NODES}) AS STRING)}) INSERT (a)-[:Next]->(b)`);
  return graph;
}

const ENDS = "FOR pair IN $pairs MATCH (a {_id: pair[0]}), (b {_id: pair[1]})";
const pairsOf = (count, pair) => Array.from({ length: count }, (_, at) => pair(at).map((end) => String(end % NODES)));

test.each([
  ["->", ([a, b]) => `${a} ${b}`],
  ["-", (pair) => pair.toSorted().join(" ")],
])("MERGE (a)-[:R]%s(b) makes each edge once, with repeats, loops and a hub", (arrow, keyOf) => {
  const graph = ring();
  const pairs = pairsOf(5000, (at) => (at % 3 === 0 ? [7, at * 11] : [at * at, at * 31]));
  graph.query(`${ENDS} MERGE (a)-[:R]${arrow}(b)`, {
    params: { pairs: [...pairs, ...pairs.map((p) => p.toReversed())] },
  });
  const stored = graph.query("MATCH (a)-[:R]->(b) RETURN a._id, b._id").rows.map(keyOf);
  const wanted = new Set(pairs.flatMap((pair) => [keyOf(pair), keyOf(pair.toReversed())]));
  expect(stored.sort()).toEqual([...wanted].sort());
  expect(graph.store.checkIntegrity().problems).toEqual([]);
});

test("a walk along a hub's parallel edges outlasts the merging of that hub's other edges", () => {
  const graph = ring();
  const [hub, near, far] = [0, 5, 9];
  graph.query("MATCH (hub {i: 0}), (far {i: 9}) FOR k IN GENERATE_ARRAY(1, 9000) INSERT (hub)-[:R]->(far)");
  const transaction = graph.store.begin(new Budget(graph.limits));
  for (let count = 0; count < 5000; count++) transaction.createEdge(null, ["R"], hub, near, []);
  const walk = transaction.adjacency("out", null);
  const found = [];
  walk.seekNeighbour(hub, far);
  expect(transaction.adjacency("in", null).degree(near)).toBe(5001);
  while (walk.nextRun()) {
    found.push(...walk.edges.subarray(walk.start, walk.end));
  }
  transaction.rollback();
  expect(found).toEqual(Array.from({ length: 9000 }, (_, at) => NODES + at));
});

test.each(["(a)-[:R]->(b)", "(a)-[:R]-(b)", "(a)-[:Has]->(:Setting {name: 'theme'})"])(
  "MERGE %s in bulk costs little more than INSERT",
  (pattern) => {
    const params = { pairs: pairsOf(NODES, (at) => [at * 7, at * 13 + 5]) };
    const stepsOf = (write) => ring().query(`${ENDS} ${write}`, { params }).stats.steps;
    expect(stepsOf(`MERGE ${pattern}`)).toBeLessThan(2 * stepsOf(`INSERT ${pattern.replace("]-(", "]->(")}`));
  },
);

test("MERGE at a stored hub costs little more than INSERT", () => {
  const stepsOf = (write) => {
    const graph = ring();
    graph.query("MATCH (hub {i: 0}), (n:N) WHERE MOD(n.i, 3) = 0 INSERT (hub)-[:R]->(n)");
    const { steps } = graph.query(`MATCH (hub {i: 0}), (n:N) ${write} (hub)-[:R]->(n)`).stats;
    return { steps, edges: graph.query("MATCH ()-[:R]->() RETURN COUNT(*)").rows[0][0] };
  };
  const merged = stepsOf("MERGE");
  expect(merged.edges).toBe(NODES);
  expect(merged.steps).toBeLessThan(2 * stepsOf("INSERT").steps);
});

test("a FOREACH that only deletes costs little more than one DELETE", () => {
  const stepsOf = (write) =>
    ring().query(`MATCH (n:N) WITH collect(n) AS ns ${write}`, { dialect: "cypher" }).stats.steps;
  expect(stepsOf("FOREACH (n IN ns | DETACH DELETE n)")).toBeLessThan(1.5 * stepsOf("UNWIND ns AS n DETACH DELETE n"));
});

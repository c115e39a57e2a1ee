import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/common/limits.ts";
import { MemoryGraph } from "../support/memory-graph.ts";

const times = (length: number, make) => Array.from({ length }, (_, index) => make(index));
const record = (length: number, valueAt = (index) => index) =>
  Object.fromEntries(times(length, (index) => [`p${index}`, valueAt(index)]));

function oneNode(limits = DEFAULT_LIMITS) {
  const graph = new MemoryGraph(limits);
  graph.query("INSERT (:A {a: 1})");
  return graph;
}

function labelSetsOf(graph: MemoryGraph) {
  const snapshot = graph.store.read();
  const sets = snapshot.catalog.labelSets("node");
  snapshot.close();
  return sets;
}

describe("four times the names take at most five times the steps", () => {
  const long = (index: number) => `${index}`.padEnd(100, "x");
  const shapes = {
    "labels in one SET": (graph, n) => graph.query(`MATCH (n:A) SET ${times(n, (i) => `n:L${i}`)}`),
    "properties in an INSERT": (graph, n) => graph.query(`INSERT (:A {${times(n, (i) => `p${i}: ${i}`)}})`),
    "properties in one SET": (graph, n) => graph.query(`MATCH (n:A) SET ${times(n, (i) => `n.p${i} = ${i}`)}`),
    "a record of long values": (graph, n) => graph.query("MATCH (n:A) SET n += $r", { params: { r: record(n, long) } }),
    "a record, where case is ignored": (graph, n) => {
      graph.query("MATCH (n:A) SET n += $r", { params: { r: record(n) } });
      return graph.query("MATCH (n:A) SET n += $r", { params: { r: record(n, long) }, dialect: "googlesql" });
    },
    "properties in one REMOVE": (graph, n) => {
      graph.query("MATCH (n:A) SET n += $r", { params: { r: record(n) } });
      return graph.query(`MATCH (n:A) REMOVE ${times(n, (i) => `n.p${i}`)}`);
    },
    "reading every property as a column": (graph, n) => {
      graph.query("MATCH (n:A) SET n += $r", { params: { r: record(n) } });
      return graph.query("SELECT * FROM A");
    },
  };
  test.each(Object.entries(shapes))("%s", (_, run) => {
    const [small, large] = [750, 3000].map((n) => run(oneNode(), n).stats.steps);
    expect(large).toBeLessThan(5 * small);
  });

  test("a property for each statement of a batch", () => {
    const [small, large] = [250, 1000].map((n) => oneNode().batch(times(n, (i) => `MATCH (n:A) SET n.p${i} = ${i}`)));
    expect(large.steps).toBeLessThan(5 * small.steps);
  });
});

describe("labels that are added one at a time", () => {
  const additions = (n: number) => times(n, (i) => `MATCH (n:A) SET n:L${i}`);
  const ways = {
    requests: (graph, n) => additions(n).map((query) => graph.query(query)),
    "a batch": (graph, n) => graph.batch(additions(n)),
    "clauses of a statement": (graph, n) => graph.query(`MATCH (n:A) ${times(n, (i) => `SET n:L${i}`).join(" ")}`),
  };
  test.each(Object.entries(ways))("in %s leave no more label sets for being many", (_, add) => {
    const [few, many] = [75, 300].map((n) => {
      const graph = oneNode();
      graph.query("INSERT (:A {a: 'second'}), (:B)");
      add(graph, n);
      expect(graph.query("MATCH (n:L20) RETURN SIZE(LABELS(n))").rows).toEqual([[n + 1], [n + 1]]);
      expect(graph.query(`SELECT a FROM L${n - 1}`).rows).toEqual([[1], ["second"]]);
      expect(graph.store.checkIntegrity().problems).toEqual([]);
      return labelSetsOf(graph).length;
    });
    expect(many).toBe(few);
  });

  test("in one SET make one label set, and apply in order", () => {
    const graph = oneNode();
    expect(graph.query("MATCH (n:A), (m:A) SET n:B, m:C, n:D RETURN LABELS(m)").rows).toEqual([[["A", "B", "C", "D"]]]);
    expect(labelSetsOf(graph)).toHaveLength(2);
  });

  const wide = (prefix: string) => times(20, (i) => `${prefix}${i}`).join("&");

  test("a label set that passes its id on is no longer matched, nor seen by an earlier snapshot", () => {
    const graph = new MemoryGraph();
    graph.query(`INSERT ()-[:${wide("X")} {k: 1}]->()`);
    const counts = () => ["X0", "Y", "Z"].map((l) => graph.query(`MATCH ()-[:${l}]->() RETURN COUNT(*)`).rows[0][0]);
    expect(counts()).toEqual([1, 0, 0]);
    const earlier = graph.store.read();
    graph.query("MATCH ()-[e]->() SET e:Y REMOVE e:X0 SET e:Z REMOVE e:Y");
    expect(counts()).toEqual([0, 0, 1]);
    expect(earlier.labels("edge", 0)).toEqual(wide("X").split("&").sort());
    earlier.close();
    expect(graph.store.checkIntegrity().problems).toEqual([]);
  });

  test("a deleted element keeps its labels to the end of its statement", () => {
    const graph = new MemoryGraph();
    graph.query(`INSERT (:${wide("X")})`);
    const { rows } = graph.query(`MATCH (n) DELETE n INSERT (:${wide("Y")}) RETURN n`);
    expect(rows[0][0].labels).toEqual(wide("X").split("&").sort());
  });
});

test("an element of many long values is refused just when it passes its size", () => {
  const fill = (n: number, rounds = 1) => {
    const graph = oneNode({ ...DEFAULT_LIMITS, elementBytes: 20_000 });
    const params = { records: times(rounds, (round) => record(n, () => `${round}`.repeat(100))) };
    return () => graph.query("MATCH (n:A) FOR r IN $records SET n += r", { params });
  };
  // A string of 100 bytes is stored in 102.
  expect(fill(196, 3)).not.toThrow();
  expect(fill(197)).toThrow(/elementBytes/);
});

test("a write pays for each index's search through its labels", () => {
  const labels = Array.from({ length: 2000 }, (_, label) => `L${label}`).join("&");
  const [bare, indexed] = [0, 20].map((indexes) => {
    const graph = new MemoryGraph();
    for (let index = 0; index < indexes; index++) graph.query(`CREATE INDEX i${index} ON Other (p${index})`);
    return graph.query(`FOR i IN GENERATE_ARRAY(1, 100) INSERT (:${labels})`).stats.steps;
  });
  expect(indexed - bare).toBeGreaterThan((20 * 100 * 2000) / 10);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 60) };

/** The same graph as plain arrays. Nodes are addressed by `k`, which several may share. */
class Model {
  nodes: { k: number; v: number | null; hot: boolean }[] = [];
  edges: { from: object; to: object; w: number }[] = [];

  withKey(k: number) {
    return this.nodes.filter((node) => node.k === k);
  }

  remove(k: number) {
    this.nodes = this.nodes.filter((node) => node.k !== k);
    this.edges = this.edges.filter(({ from, to }) => from.k !== k && to.k !== k);
  }
}

interface Write {
  query: string;
  /** Changes the model, or gives the code of the error that must leave the graph as it is. */
  apply(model: Model, a: number, b: number): unknown;
}

const WRITES: Write[] = [
  { query: "INSERT (:N {k: $a, v: $b})", apply: (model, k, v) => model.nodes.push({ k, v, hot: false }) },
  {
    query: "FOR k IN [$a, $b, $a] MERGE (n:N {k: k}) ON CREATE SET n.v = 0 ON MATCH SET n.v = n.v + 1",
    apply(model, a, b) {
      for (const k of [a, b, a]) {
        const found = model.withKey(k);
        if (found.length === 0) model.nodes.push({ k, v: 0, hot: false });
        for (const node of found) node.v = node.v === null ? null : node.v + 1;
      }
    },
  },
  {
    query: "MATCH (x:N {k: $a}), (y:N {k: $b}) INSERT (x)-[:E {w: $a + $b}]->(y)",
    apply(model, a, b) {
      for (const from of model.withKey(a)) for (const to of model.withKey(b)) model.edges.push({ from, to, w: a + b });
    },
  },
  {
    query: "MATCH (n:N {k: $a}) SET n.k = $b, n:Hot",
    apply: (model, a, k) => model.withKey(a).map((node) => Object.assign(node, { k, hot: true })),
  },
  {
    query: "MATCH (n:N {k: $a}) REMOVE n.v, n:Hot",
    apply: (model, a) => model.withKey(a).map((node) => Object.assign(node, { v: null, hot: false })),
  },
  {
    query: "MATCH ()-[e:E {w: $a}]->() SET e.w = $b",
    apply: (model, a, w) => model.edges.map((edge) => edge.w === a && Object.assign(edge, { w })),
  },
  {
    query: "MATCH (:N {k: $a})-[e:E]->() DELETE e",
    apply: (model, a) => Object.assign(model, { edges: model.edges.filter(({ from }) => from.k !== a) }),
  },
  { query: "MATCH (n:N {k: $a}) DETACH DELETE n", apply: (model, a) => model.remove(a) },
  {
    query: "MATCH (n:N {k: $a}) DELETE n",
    apply: (model, a) =>
      model.edges.some(({ from, to }) => from.k === a || to.k === a) ? "constraint_violation" : model.remove(a),
  },
  {
    query: "MATCH (n:N) SET n.k = $a RETURN COUNT(*) AS c NEXT INSERT (:N {k: $b}) RETURN 1 / (c - c)",
    apply: () => "runtime_error",
  },
];

const INDEXES = ["by_k ON NODE N (k)", "by_v ON NODE N (v, k)", "hot ON NODE Hot (k)", "by_w ON EDGE E (w)"];

const small = fc.nat(4);
const steps = fc.array(
  fc.record({ write: fc.constantFrom(...WRITES, WRITES[0], WRITES[2]), a: small, b: small, evicts: fc.boolean() }),
  { minLength: 10, maxLength: 30 },
);

function expectSame(graph: MemoryGraph, { nodes, edges }: Model, a: number) {
  const check = (query: string, expected: unknown[][]) => {
    const { rows } = graph.query(query, { params: { a } });
    expect(rows.map((row) => JSON.stringify(row)).sort(), query).toEqual(
      expected.map((row) => JSON.stringify(row)).sort(),
    );
  };
  const nodeRows = (keep) => nodes.filter(keep).map(({ k, v, hot }) => [k, v, hot]);
  const edgeRows = (keep) => edges.filter(keep).map(({ from, to, w }) => [from.k, w, to.k]);
  const cases = [
    ["(n)", nodeRows(() => true)],
    ["(n:N {k: $a})", nodeRows(({ k }) => k === a)],
    ["(n:N WHERE n.v >= $a)", nodeRows(({ v }) => v !== null && v >= a)],
    ["(n:Hot WHERE n.k IN [$a, 0])", nodeRows(({ k, hot }) => hot && (k === a || k === 0))],
  ];
  for (const [pattern, rows] of cases) check(`MATCH ${pattern} RETURN n.k, n.v, n IS LABELED Hot`, rows);
  const edgeCases = [
    ["(x)-[e]->(y)", edgeRows(() => true)],
    ["(y:N {k: $a})<-[e]-(x)", edgeRows(({ to }) => to.k === a)],
    ["(x)-[e:E {w: $a}]->(y)", edgeRows(({ w }) => w === a)],
  ];
  for (const [pattern, rows] of edgeCases) check(`MATCH ${pattern} RETURN x.k, e.w, y.k`, rows);
  const lowest = nodes.map(({ v }) => v ?? Infinity).sort((x, y) => x - y);
  const firstRows = lowest.slice(0, 3).map((v) => [v === Infinity ? null : v]);
  check("MATCH (n:N) RETURN n.v ORDER BY n.v LIMIT 3", firstRows);
}

test.each([false, true])("writes leave what a plain model does, across evictions (indexed: %s)", (indexed) => {
  const property = fc.property(steps, (sequence) => {
    const [graph, model] = [new MemoryGraph(), new Model()];
    for (const index of indexed ? INDEXES : []) graph.query(`CREATE INDEX ${index}`);
    for (const { write, a, b, evicts } of sequence) {
      const outcome = write.apply(model, a, b);
      const run = () => graph.query(write.query, { params: { a, b } });
      if (typeof outcome === "string") expect(run).toThrow(expect.objectContaining({ code: outcome }));
      else run();
      if (evicts) graph.store.forget();
      expectSame(graph, model, b);
    }
    expect(graph.store.checkIntegrity().problems).toEqual([]);
  });
  fc.assert(property, RUNS);
});

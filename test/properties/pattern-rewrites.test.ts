import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 45) };
const FEWER_RUNS = { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) };
const NODES = 6;

const node = fc.nat(NODES - 1);
const edges = (maxLength: number) =>
  fc.array(fc.tuple(node, node, fc.constantFrom("R", "R", "S")), { minLength: 3, maxLength, size: "max" });
const labels = fc.array(fc.constantFrom("A", "A", "B"), { minLength: NODES, maxLength: NODES });
const nodeLabel = fc.constantFrom("", "", ":A");
const arrow = (name: string) =>
  fc
    .tuple(fc.constantFrom(["-", "->"], ["<-", "-"], ["-", "-"]), fc.constantFrom("", ":R"))
    .map(([[left, right], label]) => `${left}[${name}${label}]${right}`);

type Edge = readonly [from: number, to: number, label: string];

function load(nodeLabels: readonly string[], links: readonly Edge[]) {
  const graph = new MemoryGraph();
  const nodes = nodeLabels.map((label, k) => `(n${k}:${label} {k: ${k}, m: ${k % 2}})`);
  const paths = links.map(([from, to, label], k) => `(n${from})-[:${label} {k: ${k}}]->(n${to})`);
  graph.query(`INSERT ${[...nodes, ...paths].join(", ")}, (:A)-[:R]->(:B)-[:S]->(:A)`);
  return graph;
}

/** Gives node 0 so many more edges, most of them to new nodes and some in parallel to old ones. */
function addHub(graph: MemoryGraph, degree: number) {
  graph.query(
    `MATCH (h {k: 0}) FOR i IN GENERATE_ARRAY(1, ${degree}) INSERT (h)-[:R {k: i}]->(:A {k: 9 + i, m: i, common: TRUE})`,
  );
  graph.query("MATCH (h {k: 0}), (b {k: 1}) FOR i IN GENERATE_ARRAY(1, 40) INSERT (h)-[:R {k: MOD(i, 20)}]->(b)");
  return graph;
}

const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();

function expectSameRows(graph: MemoryGraph, query: string) {
  expect(sorted(graph.query(query).rows), query).toEqual(sorted(graph.query(query, { optimize: false }).rows));
}

const hopConditions = fc
  .tuple(
    fc.subarray(["a <> c", "b <> c", "c <> x"]),
    fc.array(
      fc
        .tuple(fc.constantFrom("", "NOT ", "NOT "), fc.constantFrom("a", "b", "x"), arrow(""))
        .map(([not, centre, edge]) => `${not}EXISTS { (${centre})${edge}(c) }`),
      { maxLength: 2 },
    ),
  )
  .map((parts) => ["TRUE", ...parts.flat()].join(" AND "));

test("hops that test inequalities and neighbours give the rows and counts of plain filters", () => {
  const shapes = fc.record({
    mode: fc.constantFrom("DIFFERENT EDGES", "REPEATABLE ELEMENTS"),
    first: arrow("e"),
    second: arrow("f"),
    closing: fc.oneof(
      fc.constant(""),
      fc.constant(""),
      arrow("").map((edge) => `${edge}(a)`),
    ),
    label: nodeLabel,
    where: hopConditions,
    // No node has the last, so x is NULL.
    other: fc.constantFrom(1, 2, -1),
    hasHub: fc.constantFrom(false, false, true),
  });
  const property = fc.property(labels, edges(30), shapes, (nodeLabels, links, shape) => {
    const graph = shape.hasHub ? addHub(load(nodeLabels, links), 520) : load(nodeLabels, links);
    const pattern = `(a WHERE a.k < 12)${shape.first}(b)${shape.second}(c${shape.label})${shape.closing}`;
    const match = `OPTIONAL MATCH (x {k: ${shape.other}}) MATCH ${shape.mode} ${pattern} WHERE ${shape.where}`;
    for (const result of ["COUNT(*)", "a.k, COUNT(*)", "SUM(c.k * f.k)"])
      expectSameRows(graph, `${match} RETURN ${result}`);
  });
  fc.assert(property, RUNS);
});

test("counting from nodes that are met again and again gives the count of plain filters", () => {
  const shapes = fc.tuple(arrow(""), arrow(""), nodeLabel, hopConditions);
  const dense = fc.array(fc.tuple(node, node, fc.constantFrom("R", "R", "R", "S")), { minLength: 50, maxLength: 50 });
  const property = fc.property(labels, dense, shapes, (nodeLabels, links, [first, second, label, where]) => {
    const match = `MATCH (x WHERE x.k < 3) MATCH WALK (a)${first}(b)${second}(c${label}) WHERE ${where}`;
    expectSameRows(load(nodeLabels, links), `${match} RETURN a.k, COUNT(*)`);
  });
  fc.assert(property, FEWER_RUNS);
});

test("a long chain that is only counted has as many matches as it has rows", () => {
  const hop = fc.tuple(arrow(""), nodeLabel).map(([edge, label]) => `${edge}(${label})`);
  const property = fc.property(
    labels,
    edges(14),
    fc.array(hop, { minLength: 4, maxLength: 4 }),
    (nodeLabels, links, hops) => {
      expectSameRows(load(nodeLabels, links), `MATCH (a) LIMIT 9 MATCH WALK (a)${hops.join("")} RETURN a.k, COUNT(*)`);
    },
  );
  fc.assert(property, RUNS);
});

test("a hub's hops found by an equality are those that a walk finds", () => {
  const equalities = fc.subarray(
    ["c.k = i", "c.common = TRUE", "c.m = i - 9", "c.m IN [i, 1]", "e.k = i", "e.k = 100 / i"],
    {
      minLength: 1,
    },
  );
  const indexes = fc.subarray(["by_k ON A (k)", "by_m ON A (m)", "by_edge ON R (k)"]);
  const shapes = fc.tuple(arrow("e"), nodeLabel, equalities, fc.constantFrom("", "MATCH (c {k: 1})"), indexes);
  const property = fc.property(
    labels,
    edges(12),
    shapes,
    (nodeLabels, links, [edge, label, where, bound, declared]) => {
      const graph = addHub(load(nodeLabels, links), 60);
      for (const index of declared) graph.query(`CREATE INDEX ${index}`);
      // The write keeps the planner from trusting its counts, as in a MERGE.
      for (const write of ["", "SET h.k = h.k"]) {
        const start = `MATCH (h) WHERE h.k < 2 ${bound} ${write} FOR i IN GENERATE_ARRAY(1, 20)`;
        expectSameRows(graph, `${start} MATCH (h)${edge}(c${label}) WHERE ${where.join(" AND ")} RETURN i, e, c`);
      }
    },
  );
  fc.assert(property, RUNS);
});

const quantifier = fc.constantFrom("*", "*", "+", "+", "{1,2}", "{0,6}", "{2,}");
const repeated = (name: string) => fc.tuple(arrow(name), quantifier).map((parts) => parts.join(""));
const paths = fc
  .tuple(
    fc.constantFrom("", "", "TRAIL", "ACYCLIC", "SIMPLE"),
    fc.constantFrom("", " {m: 0}", " {k: 1}", " WHERE a.k < 4"),
    fc.oneof(
      repeated("").map((edge) => ({ middle: edge, last: "b" })),
      fc.constant({ middle: "((p)-[r]-(q) WHERE r.k <> 1)+", last: "b" }),
      fc.tuple(repeated(""), repeated("")).map((parts) => ({ middle: parts.join("()"), last: "b" })),
      fc.tuple(repeated(""), arrow("e")).map((parts) => ({ middle: parts.join("()"), last: "e" })),
      fc.tuple(arrow("e"), repeated("")).map((parts) => ({ middle: parts.join("()"), last: "e" })),
      fc.tuple(arrow(""), repeated(""), arrow("e")).map((parts) => ({ middle: parts.join("()"), last: "e" })),
    ),
    nodeLabel,
  )
  .map(([mode, start, { middle, last }, label]) => ({ match: `MATCH ${mode} (a${start})${middle}(b${label})`, last }));

test("searches for different rows find the rows that listing every path does", () => {
  const property = fc.property(labels, edges(7), paths, (nodeLabels, links, { match, last }) => {
    const graph = load(nodeLabels, links);
    expectSameRows(graph, `${match} RETURN DISTINCT b`);
    expectSameRows(graph, `${match} RETURN DISTINCT ${last}.k LIMIT 100`);
    expectSameRows(graph, `${match} RETURN COUNT(DISTINCT b)`);
    expectSameRows(graph, `${match} WHERE b.k <> 2 RETURN b.m, COUNT(DISTINCT b), MAX(b.k)`);
    expectSameRows(graph, `${match} RETURN ${last}.k AS k ORDER BY k DESC LIMIT 1`);
  });
  fc.assert(property, RUNS);
});

test("a write given only different rows leaves the graph as one given every row does", () => {
  const writes = fc.constantFrom(
    "DETACH DELETE b",
    "SET b.seen = TRUE, b:B",
    "REMOVE b.m",
    "SET b.m = b.m + 1",
    "SET b += {m: b.m + 1}",
    "SET b.m = b.k SET b.k = b.k + 10",
    "MERGE (b)-[:T]->(:C {k: 1})",
    "MERGE (c:C {k: 1}) ON MATCH SET c.m = COALESCE(c.m, 0) + 1",
    "INSERT (:C {k: b.k})",
  );
  const property = fc.property(labels, edges(5), paths, writes, (nodeLabels, links, { match }, write) => {
    const [optimized, plain] = [true, false].map((optimize) => {
      const graph = load(nodeLabels, links);
      graph.query(`${match} ${write}`, { optimize });
      return sorted(graph.query("MATCH (n) RETURN LABELS(n), n.k, n.m, n.seen, COUNT { (n)-() }").rows);
    });
    expect(optimized, `${match} ${write}`).toEqual(plain);
  });
  fc.assert(property, RUNS);
});

test("listing the paths to a known end skips only dead ends", () => {
  const shapes = fc.tuple(fc.constantFrom("TRAIL", "ACYCLIC", "SIMPLE", "WALK"), arrow("e"), fc.constantFrom("a", "z"));
  const property = fc.property(labels, edges(11), shapes, (nodeLabels, links, [mode, edge, end]) => {
    const graph = load(nodeLabels, links);
    const path = `${mode} (a)${edge}${mode === "WALK" ? "{1,4}" : "{1,7}"}(${end})`;
    const match = `MATCH (a {k: 0}), (z {k: 1}) LIMIT 9 MATCH p = ${path}`;
    expectSameRows(graph, `${match} RETURN COUNT(*)`);
    expectSameRows(graph, `${match} RETURN PATH_LENGTH(p), SUM(ARRAY_SUM(FLATTEN(EDGES(p).k)))`);
  });
  fc.assert(property, RUNS);
});

test("a start's error is raised by a merged reach only if that start reaches something", () => {
  const graph = new MemoryGraph();
  graph.query("INSERT (:N {k: 0}), (:N {k: 1})-[:R]->(:M), (:N {k: 2})-[:R]->(:M)");
  const reach = (zero: number) => `MATCH (a:N WHERE 6 / (a.k - ${zero}) > 0)-[:R]->+(b) RETURN COUNT(DISTINCT b)`;
  expect(graph.query(reach(0)).rows).toEqual([[2]]);
  expect(() => graph.query(reach(1))).toThrow("division by zero");
});

test("a look-up by several properties finds what a scan does, before and after writes", () => {
  const value = fc.constantFrom("1", "1", "2", "1.0", "'2020-01-01'", "DATE '2020-01-01'", "[1]", "NULL");
  const triple = fc.tuple(fc.constantFrom("1", "1", "1", "2"), value, value);
  const triples = (minLength: number) => fc.array(triple, { minLength, maxLength: 2 * minLength });
  const property = fc.property(triples(15), triples(3), fc.boolean(), (stored, wanted, isIndexed) => {
    const graph = new MemoryGraph();
    graph.query(`INSERT ${stored.map(([x, y, z]) => `(:T {x: ${x}, y: ${y}, z: ${z}})`).join(", ")}`);
    if (isIndexed) graph.query("CREATE INDEX by_x ON T (x)");
    for (const [x, y, z] of wanted) {
      const repeatedly = "FOR i IN GENERATE_ARRAY(1, 6)";
      expectSameRows(graph, `${repeatedly} MATCH (t:T {x: ${x}, y: ${y}, z: ${z}}) RETURN t`);
      expectSameRows(graph, `MATCH (t:T {y: ${y}}) WHERE t.x IN [${x}, 2] RETURN t`);
      graph.query(`MATCH (t:T {x: ${x}, y: ${y}}) SET t.y = ${z}, t.z = ${y}`);
    }
  });
  fc.assert(property, FEWER_RUNS);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryGraph } from "../support/memory-graph.ts";
import { allMatches, type Graph, type Path, type Pattern, selectCosts } from "./naive-matcher.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200) };
const NODES = 4;

const node = fc.nat(NODES - 1);
const graphs = fc.record({
  labels: fc.array(fc.constantFrom("A", "B"), { minLength: NODES, maxLength: NODES }),
  edges: fc.array(
    fc.record({ from: node, to: node, label: fc.constantFrom("R", "S"), weight: fc.integer({ min: 1, max: 3 }) }),
    { minLength: 2, maxLength: 6 },
  ),
});

const nodeLabel = fc.constantFrom(null, null, "A", "B");
const hops = fc.record({
  direction: fc.constantFrom("out", "out", "in", "both"),
  label: fc.constantFrom(null, null, "R"),
  lightOnly: fc.constantFrom(false, false, true),
  repeat: fc.constantFrom(
    null,
    null,
    [0, 1],
    [0, 2],
    [1, 2],
    [2, 2],
    [1, 3],
    [0, Infinity],
    [1, Infinity],
    [2, Infinity],
  ),
  nodeLabel,
});
const patterns = fc
  .record({
    startLabel: nodeLabel,
    hops: fc.array(hops, { minLength: 1, maxLength: 3 }),
    closed: fc.constantFrom(false, false, false, true),
    mode: fc.constantFrom("WALK", "WALK", "TRAIL", "SIMPLE", "ACYCLIC"),
    differentEdges: fc.boolean(),
  })
  .filter(({ hops, mode, differentEdges }) => {
    const longest = hops.reduce((sum, { repeat }) => sum + (repeat?.[1] ?? 1), 0);
    return mode !== "WALK" || differentEdges || longest <= 4;
  });

function load({ labels, edges }: Graph) {
  const graph = new MemoryGraph();
  const nodes = labels.map((label, k) => `(n${k}:${label} {k: ${k}})`);
  const links = edges.map(
    ({ from, to, label, weight }, k) => `(n${from})-[:${label} {k: ${k}, w: ${weight}}]->(n${to})`,
  );
  graph.query(`INSERT ${[...nodes, ...links].join(", ")}`);
  return graph;
}

/** The ends are `a` and `z`, and the path is `p`. */
function matchClause(pattern: Pattern, selector = "", start = "") {
  const labelled = (name: string, label: string | null) => `${name}${label ? `:${label}` : ""}`;
  const steps = pattern.hops.map(({ direction, label, lightOnly, repeat, nodeLabel }, index) => {
    const where = lightOnly ? ` WHERE e${index}.w <= 2` : "";
    const cost = selector.includes("CHEAPEST") ? ` COST e${index}.w` : "";
    const edge = `${direction === "in" ? "<" : ""}-[${labelled(`e${index}`, label)}${where}${cost}]-${direction === "out" ? ">" : ""}`;
    const quantifier = repeat ? `{${repeat[0]},${repeat[1] === Infinity ? "" : repeat[1]}}` : "";
    const name = index < pattern.hops.length - 1 ? "" : pattern.closed ? "a" : "z";
    return `${edge}${quantifier}(${labelled(name, nodeLabel)})`;
  });
  const uniqueness = pattern.differentEdges ? "DIFFERENT EDGES" : "REPEATABLE ELEMENTS";
  const path = `(${labelled("a", pattern.startLabel)}${start})${steps.join("")}`;
  return `MATCH ${uniqueness} p = ${selector.replace(/ GROUPS|$/, ` ${pattern.mode}$&`)} ${path}${pattern.closed ? " LET z = a" : ""}`;
}

function expectRows(graph: MemoryGraph, query: string, expected: unknown[][]) {
  const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();
  for (const optimize of [true, false]) {
    expect(sorted(graph.query(query, { optimize }).rows), `${query} (optimize: ${optimize})`).toEqual(sorted(expected));
  }
}

const endsOf = ({ nodes }: Path) => [nodes[0], nodes.at(-1)];

test("a pattern gives the naive matcher's paths, counts and ends, optimized or not", () => {
  const property = fc.property(graphs, patterns, node, (model, pattern, first) => {
    const graph = load(model);
    const paths = allMatches(model, pattern);
    const match = matchClause(pattern);
    const listed = paths.map(({ nodes, edges }) => [nodes, edges]);
    expectRows(graph, `${match} RETURN FLATTEN(NODES(p).k), FLATTEN(EDGES(p).k)`, listed);
    expectRows(graph, `${match} RETURN COUNT(*)`, [[paths.length]]);
    const pairs = [...Map.groupBy(paths, (path) => String(endsOf(path))).values()];
    const ends = pairs.map(([path]) => endsOf(path));
    expectRows(graph, `${match} RETURN DISTINCT a.k AS a, z.k AS z`, ends);
    const counts = pairs.map((group) => [...endsOf(group[0]), group.length]);
    expectRows(graph, `${match} RETURN a.k AS a, z.k AS z, COUNT(*)`, counts);
    const reached = ends.filter(([start]) => start === first).length;
    expectRows(graph, `${matchClause(pattern, "", ` {k: ${first}}`)} RETURN COUNT(DISTINCT z)`, [[reached]]);
    const starts = model.labels.map((_, k) => [k, ends.some(([start]) => start === k)]);
    expectRows(graph, `MATCH (a) RETURN a.k, EXISTS { ${match} }`, starts);
  });
  fc.assert(property, RUNS);
});

const selectors = fc.constantFrom(
  { text: "ANY SHORTEST", count: 1, groups: false },
  { text: "ALL SHORTEST", count: 1, groups: true },
  { text: "SHORTEST 3", count: 3, groups: false },
  { text: "SHORTEST 2 GROUPS", count: 2, groups: true },
  { text: "ANY CHEAPEST", count: 1, groups: false },
  { text: "ALL CHEAPEST", count: 1, groups: true },
  { text: "CHEAPEST 2", count: 2, groups: false },
);

/** What Dijkstra's algorithm serves without the automaton. */
const oneLongEdge = fc
  .tuple(patterns, fc.nat(1))
  .map(([pattern, min]) => ({ ...pattern, hops: [{ ...pattern.hops[0], repeat: [min, Infinity] }] }))
  .filter(({ mode, differentEdges }) => mode !== "WALK" || differentEdges);

test.each([
  ["a selector", patterns, selectors],
  ["ANY CHEAPEST over one edge", oneLongEdge, selectors.filter(({ text }) => text === "ANY CHEAPEST")],
])("%s keeps the best of the naive matcher's paths, with free or bound ends", (_, patterns, selectors) => {
  const property = fc.property(graphs, patterns, selectors, (model, pattern, selector) => {
    const graph = load(model);
    const byWeight = selector.text.includes("CHEAPEST");
    const costOf = ({ edges }: Path) => edges.reduce((sum, edge) => sum + (byWeight ? model.edges[edge].weight : 1), 0);
    const pairs = Map.groupBy(allMatches(model, pattern), (path) => String(endsOf(path)));
    const expected = [...pairs.values()].flatMap((paths) =>
      selectCosts(paths.map(costOf), selector).map((cost) => [...endsOf(paths[0]), cost]),
    );
    const cost = byWeight ? "COALESCE(ARRAY_SUM(FLATTEN(EDGES(p).w)), 0)" : "PATH_LENGTH(p)";
    const query = `${matchClause(pattern, selector.text)} RETURN a.k, z.k, ${cost}`;
    expectRows(graph, query, expected);
    expectRows(graph, `MATCH (a)${pattern.closed ? "" : ", (z)"} ${query}`, expected);
  });
  fc.assert(property, RUNS);
});

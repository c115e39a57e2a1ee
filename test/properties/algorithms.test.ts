import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/common/budget.ts";
import { runQuery } from "../../src/engine/index.ts";
import { resultJson } from "../../src/values/wire/index.ts";
import { MemoryGraph } from "../support/memory-graph.ts";
import * as naive from "./naive-algorithms.ts";

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 50) };

/** An element is there from the start, is inserted in the batch that calls the procedure, or is deleted in it. */
const fate = fc.constantFrom("stored", "stored", "stored", "stored", "inserted", "inserted", "deleted");
const labels = (...names: string[]) => fc.subarray(names);
const choice = (...names: string[]) => fc.option(fc.subarray(names, { minLength: 1 }), { freq: 2 });

const scenarios = fc.record({
  nodes: fc.array(fc.record({ labels: labels("A", "B", "C"), fate }), { maxLength: 13, size: "max" }),
  // These add up exactly, so that ties do not depend on the order of adding.
  edges: fc.array(
    fc.record({
      from: fc.nat(),
      to: fc.nat(),
      labels: labels("R", "S"),
      weight: fc.constantFrom(0, 0.5, 1, 1, 2, 3),
      fate,
    }),
    { maxLength: 45, size: "max" },
  ),
  nodeLabels: choice("A", "B", "C"),
  edgeLabels: choice("R", "S"),
  isWeighted: fc.boolean(),
  leastWeight: fc.constantFrom(0, 0.5),
  isCommitted: fc.boolean(),
  directed: fc.boolean(),
});

type Scenario = typeof scenarios extends fc.Arbitrary<infer Value> ? Value : never;

/** As strings, n10 comes before n2. */
const idOf = (node: number) => `n${(node * 5) % 13}`;
const listOf = (ids: readonly string[]) => `ARRAY { FOR id IN ${JSON.stringify(ids)} MATCH (n {_id: id}) RETURN n }`;

/** One random graph, both in the engine and as the plain lists of what a call selects. */
class Subject {
  readonly selected: naive.PlainGraph;
  /** With each edge both ways, unless the scenario is directed. */
  readonly walked: naive.PlainGraph;
  readonly isWeighted: boolean;
  readonly #graph = new MemoryGraph();
  readonly #pending: string[];
  readonly #arguments: string[];

  constructor({ nodes: givenNodes, edges: givenEdges, nodeLabels, edgeLabels, ...scenario }: Scenario) {
    const nodes = givenNodes.map((node, at) => ({ ...node, id: idOf(at) }));
    const edges = (nodes.length === 0 ? [] : givenEdges).map((edge) => ({
      ...edge,
      weight: Math.max(edge.weight, scenario.leastWeight),
      from: nodes[edge.from % nodes.length],
      to: nodes[edge.to % nodes.length],
    }));
    const labelled = ({ labels }) => labels.map((label) => `:${label}`).join("");
    const insertNode = (node) => `INSERT (${labelled(node)} {_id: '${node.id}', gone: ${node.fate === "deleted"}})`;
    const insertEdge = (edge) =>
      `MATCH (a {_id: '${edge.from.id}'}), (b {_id: '${edge.to.id}'})
       INSERT (a)-[${labelled(edge)} {w: ${edge.weight}, gone: ${edge.fate === "deleted"}}]->(b)`;
    const isLate = (element) => [element, element.from, element.to].some((part) => part?.fate === "inserted");
    const inserts = (late: boolean) => [
      ...nodes.filter((node) => isLate(node) === late).map(insertNode),
      ...edges.filter((edge) => isLate(edge) === late).map(insertEdge),
    ];
    this.#graph.batch(inserts(false));
    this.#pending = [
      ...inserts(true),
      "MATCH ()-[e {gone: TRUE}]->() DELETE e",
      "MATCH (n {gone: TRUE}) DETACH DELETE n",
    ];
    if (scenario.isCommitted) this.#graph.batch(this.#pending.splice(0));

    const isSelected = (element, wanted) =>
      element.fate !== "deleted" && (wanted === null || element.labels.some((label) => wanted.includes(label)));
    const kept = nodes.filter((node) => isSelected(node, nodeLabels));
    this.selected = {
      ids: kept.map(({ id }) => id),
      edges: edges
        .filter((edge) => isSelected(edge, edgeLabels) && kept.includes(edge.from) && kept.includes(edge.to))
        .map(({ from, to, weight }) => ({
          from: kept.indexOf(from),
          to: kept.indexOf(to),
          weight: scenario.isWeighted ? weight : 1,
        })),
    };
    this.isWeighted = scenario.isWeighted;
    this.walked = scenario.directed ? this.selected : naive.undirected(this.selected);
    this.#arguments = [
      `node_labels => ${JSON.stringify(nodeLabels)}`,
      `edge_labels => ${JSON.stringify(edgeLabels)}`,
      `edge_weight_property => ${scenario.isWeighted ? "'w'" : "NULL"}`,
    ];
  }

  rows(name: string, args: readonly string[], rest: string) {
    const budget = new Budget(this.#graph.limits);
    const writer = this.#pending.length > 0 ? this.#graph.store.begin(budget) : null;
    const view = writer ?? this.#graph.store.read(budget);
    try {
      for (const text of this.#pending) runQuery({ text }, view, budget);
      const result = runQuery({ text: `CALL ${name}(${[...this.#arguments, ...args]}) ${rest}` }, view, budget);
      const rows = [];
      for (let row = result.nextRow(); row !== null; row = result.nextRow())
        rows.push(JSON.parse(resultJson(row, view)));
      return rows;
    } finally {
      if (writer === null) view.close();
      writer?.rollback();
      budget.close();
    }
  }

  /** In the order of the selected nodes. */
  column(name: string, column: string, ...args: string[]): number[] {
    const rows = this.rows(name, args, `YIELD node, ${column} RETURN node._id, ${column}`);
    expect(rows.map(([id]) => id).sort()).toEqual(this.selected.ids.toSorted());
    const values = this.selected.ids.map((id) => Number(rows.find((row) => row[0] === id)[1]));
    if (column === "cluster") expect(values.filter((cluster) => !(cluster >= 0 && cluster < rows.length))).toEqual([]);
    return values;
  }
}

const partition = (clusters: readonly unknown[]) => clusters.map((cluster) => clusters.indexOf(cluster));
const near = (numbers: readonly number[]) => numbers.map((number) => expect.closeTo(number, 10));

function property<Extra>(
  name: string,
  extras: fc.Arbitrary<Extra>,
  check: (subject: Subject, directed: string, extra: Extra) => void,
) {
  test(name, () => {
    const holds = (scenario: Scenario, extra: Extra) =>
      check(new Subject(scenario), `directed => ${scenario.directed}`, extra);
    fc.assert(fc.property(scenarios, extras, holds), RUNS);
  });
}

const somePositions = fc.option(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), { freq: 2 });

/** The nodes at some positions, or all of them, and the argument that says so. */
function pick({ ids }: naive.PlainGraph, positions: readonly number[] | null) {
  if (positions === null || ids.length === 0) return { nodes: [...ids.keys()], list: "NULL" };
  const nodes = positions.map((position) => position % ids.length);
  return { nodes, list: listOf(nodes.map((node) => ids[node])) };
}

property(
  "PageRank follows its formula",
  fc.tuple(somePositions, fc.constantFrom(0, 0.3, 0.85), fc.integer({ min: 1, max: 12 }), fc.constantFrom(0, 0.0123)),
  (subject, directed, [positions, damping, rounds, precision]) => {
    const { nodes, list } = pick(subject.selected, positions);
    const args = [`source_nodes => ${list}`, `damping_factor => ${damping}`, `max_iterations => ${rounds}`];
    expect(subject.column("PageRank", "score", ...args, `approx_precision => ${precision}`, directed)).toEqual(
      near(naive.pageRank(subject.walked, nodes, damping, rounds, precision)),
    );
  },
);

property("components, cores and triangles are those of their definitions", fc.boolean(), (subject, _, directed) => {
  const { selected } = subject;
  expect(partition(subject.column("WeaklyConnectedComponents", "cluster"))).toEqual(
    naive.strongComponents(naive.undirected(selected)),
  );
  expect(partition(subject.column("StronglyConnectedComponents", "cluster"))).toEqual(naive.strongComponents(selected));
  expect(subject.column("KCore", "core")).toEqual(naive.cores(selected));
  const expected = naive.clustering(selected, directed);
  const column = (name: string) => subject.column("LocalClusteringCoefficient", name, `directed => ${directed}`);
  expect(column("coefficient")).toEqual(near(expected.map(([coefficient]) => coefficient)));
  expect(column("triangles")).toEqual(expected.map(([, triangles]) => triangles));
});

property("labels propagate all at once", fc.integer({ min: 1, max: 7 }), (subject, _, rounds) => {
  expect(partition(subject.column("LabelPropagation", "cluster", `max_iterations => ${rounds}`))).toEqual(
    partition(naive.labelPropagation(subject.selected, rounds)),
  );
});

property(
  "no node of a modularity clustering would be better off with a neighbour",
  fc.constantFrom(0.4, 1, 2.5),
  (subject, _, resolution) => {
    const { selected } = subject;
    const weighing = naive.undirected({ ...selected, edges: selected.edges.filter(({ weight }) => weight > 0) });
    expect(partition(subject.column("ModularityClustering", "cluster", "resolution => 0"))).toEqual(
      naive.strongComponents(weighing),
    );
    const clusters = subject.column("ModularityClustering", "cluster", `resolution => ${resolution}`);
    const reached = naive.modularity(selected, clusters, resolution);
    for (const { from, to } of weighing.edges) {
      expect(naive.modularity(selected, clusters.with(from, clusters[to]), resolution)).toBeLessThan(reached + 1e-4);
    }
  },
);

property(
  "betweenness and closeness agree with a list of all cheapest paths",
  fc.boolean(),
  (subject, directed, scales) => {
    const { walked } = subject;
    expect(subject.column("ClosenessCentrality", "score", directed, `use_wasserman_faust => ${scales}`)).toEqual(
      near(naive.closeness(walked, scales)),
    );
    const betweenness = (...args: string[]) => subject.column("BetweennessCentrality", "centrality", directed, ...args);
    if (walked.edges.some(({ weight }) => weight === 0)) {
      expect(betweenness).toThrow("above 0");
      return;
    }
    expect(betweenness()).toEqual(near(naive.betweenness(walked)));
    if (walked.ids.length < 2) return;
    const withoutOne = walked.ids.map((_, left) =>
      near(naive.betweenness(walked, [...walked.ids.keys()].toSpliced(left, 1))),
    );
    expect(withoutOne).toContainEqual(betweenness(`num_source_nodes => ${walked.ids.length - 1}`));
  },
);

test("levels are the longest paths, and a cycle is shown", () => {
  const mostlyForward = fc.tuple(scenarios, fc.nat(2)).map(([scenario, unturned]) => {
    const count = Math.max(1, scenario.nodes.length);
    const edges = scenario.edges.flatMap((edge, at) => {
      const [from, to] = [edge.from % count, edge.to % count].sort((a, b) => b - a);
      return at < 4 * unturned ? [edge] : from === to ? [] : [{ ...edge, from, to }];
    });
    return { ...scenario, edges };
  });
  const holds = (scenario: Scenario) => {
    const subject = new Subject(scenario);
    const { ids, edges } = subject.selected;
    const expected = naive.levels(subject.selected);
    const isCycle = ({ message }: Error) => {
      const shown = message.match(/n\d+/g).map((id) => ids.indexOf(id));
      const isPath = shown
        .slice(1)
        .every((node, at) => edges.some(({ from, to }) => from === shown[at] && to === node));
      return isPath && shown.length > 1 && (shown[0] === shown.at(-1) || message.includes("…"));
    };
    const levels = () => subject.column("TopologicalOrder", "level");
    if (expected !== null) expect(levels()).toEqual(expected);
    else expect(levels).toThrow(expect.toSatisfy(isCycle));
  };
  fc.assert(fc.property(mostlyForward, holds), RUNS);
});

property(
  "a shortest path is a path of the least cost",
  fc.tuple(somePositions, somePositions),
  (subject, directed, [from, to]) => {
    const { ids, edges } = subject.walked;
    const [sources, targets] = [pick(subject.walked, from), pick(subject.walked, to)];
    const rows = subject.rows(
      "ShortestPath",
      [
        `source_nodes => ${listOf(sources.nodes.map((node) => ids[node]))}`,
        `target_nodes => ${targets.list}`,
        directed,
      ],
      "RETURN source_node._id, target_node._id, cost, path",
    );
    const matrix = naive.distances(subject.walked);
    const expected = [...new Set(sources.nodes)].flatMap((a) =>
      [...new Set(targets.nodes)]
        .filter((b) => Number.isFinite(matrix[a][b]))
        .map((b) => [ids[a], ids[b], matrix[a][b]]),
    );
    expect(rows.map((row) => row.slice(0, 3)).sort()).toEqual(expected.sort());
    for (const [source, target, cost, { elements }] of rows) {
      expect([elements[0].id, elements.at(-1).id]).toEqual([source, target]);
      let total = 0;
      for (let at = 1; at < elements.length; at += 2) {
        const [before, edge, after] = elements.slice(at - 1, at + 2);
        const weight = subject.isWeighted ? edge.properties.w : 1;
        expect([edge.source, edge.target].sort()).toEqual([before.id, after.id].sort());
        expect(edges).toContainEqual({ from: ids.indexOf(before.id), to: ids.indexOf(after.id), weight });
        total += weight;
      }
      expect(total).toBe(cost);
    }
  },
);

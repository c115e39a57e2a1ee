import type { Budget } from "../common/budget.ts";
import { compositeKey } from "../common/keys.ts";
import { ABSENT, type Connection, type GraphReader, type LabelSet } from "../storage/graph.ts";
import { idsOf } from "../storage/read/id-cursors.ts";
import { BOOL, INT64, STRING } from "../values/type.ts";
import { overlookedEdges } from "./overlooked-edges.ts";
import type { Procedure } from "./procedure.ts";

/** Up to this many edges, all are read. A larger graph is described from its catalogue and a sample. */
const MOST_EDGES_COUNTED = 20_000;
/** The sample is runs of consecutive ids, since the edges of a run share their pages. */
const SAMPLE_RUNS = 32;
const RUN_LENGTH = 64;
const ENTRY_BYTES = 160;

export const CONNECTIONS: Procedure = {
  name: "db.connections",
  summary:
    "How many edges of each label lead from nodes of one label to nodes of another, the commonest first. " +
    "NULL stands for no label. Past 20,000 edges the counts are estimates, and `exact` is false.",
  parameters: [],
  columns: [
    { name: "source", type: STRING },
    { name: "label", type: STRING },
    { name: "target", type: STRING },
    { name: "edges", type: INT64 },
    { name: "exact", type: BOOL },
  ],
  *run(_, graph, budget) {
    const exact = graph.catalog.count("edge") <= MOST_EDGES_COUNTED;
    const heldBefore = budget.heldBytes;
    const connections = exact
      ? countEdges(graph, idsOf(graph.scan("edge", null)), budget)
      : withRare(estimate(graph, budget), graph, budget);
    const rows = byLabel(connections, graph, budget);
    const held = budget.heldBytes - heldBefore;
    for (const row of rows) yield [...row, exact];
    budget.release(held);
  },
};

/**
 * The catalogue counts an edge under the labels that its nodes had when it was made, so relabelling them leaves its
 * counts stale. The counts of each edge label set are therefore checked, and the sample replaces those that fail.
 */
function estimate(graph: GraphReader, budget: Budget): Connection[] {
  const { catalog } = graph;
  const nodeSets = catalog.labelSets("node");
  const live = catalog.connections().filter(({ source, target }) => nodeSets[source]?.count && nodeSets[target]?.count);
  const recordedKeys = new Set(live.map(keyOf));
  const recorded = Map.groupBy(live, ({ edge }) => edge);
  const sampled = Map.groupBy(countEdges(graph, sampledEdges(graph), budget), ({ edge }) => edge);
  budget.step(4 * live.length);
  return catalog.labelSets("edge").flatMap(({ count }, edge) => {
    const [counts = [], sample = []] = [recorded.get(edge), sampled.get(edge)];
    if (count === 0) return [];
    const isCurrent = totalOf(counts) === count && sample.every((found) => recordedKeys.has(keyOf(found)));
    if (isCurrent || sample.length === 0) return counts;
    const scale = count / totalOf(sample);
    return sample.map((found) => ({ ...found, count: Math.round(found.count * scale) }));
  });
}

/** A connection that is added counts only the edges that were read. */
function withRare(known: readonly Connection[], graph: GraphReader, budget: Budget): Connection[] {
  const keys = new Set(known.map(keyOf));
  const found = countEdges(graph, overlookedEdges(known, graph, budget), budget);
  return [...known, ...found.filter((connection) => !keys.has(keyOf(connection)))];
}

function* sampledEdges(graph: GraphReader): Generator<number> {
  const stride = (graph.idLimit("edge") - RUN_LENGTH) / (SAMPLE_RUNS - 1);
  for (let run = 0; run < SAMPLE_RUNS; run++) {
    const start = Math.floor(run * stride);
    for (let edge = start; edge < start + RUN_LENGTH; edge++) if (graph.edgeLabelSet(edge) !== ABSENT) yield edge;
  }
}

function countEdges(graph: GraphReader, edges: Iterable<number>, budget: Budget): Connection[] {
  const counts = new Map<string, Connection>();
  for (const id of edges) {
    const source = graph.nodeLabelSet(graph.edgeSource(id));
    const target = graph.nodeLabelSet(graph.edgeTarget(id));
    const ends = { source, edge: graph.edgeLabelSet(id), target };
    const key = keyOf(ends);
    const count = (counts.get(key)?.count ?? 0) + 1;
    budget.step(4);
    if (count === 1) budget.hold(ENTRY_BYTES);
    counts.set(key, { ...ends, count });
  }
  return [...counts.values()];
}

type LabelRow = [source: string | null, label: string | null, target: string | null, edges: number];

/** An element with several labels counts under each. */
function byLabel(connections: readonly Connection[], { catalog }: GraphReader, budget: Budget): LabelRow[] {
  const [nodeSets, edgeSets] = [catalog.labelSets("node"), catalog.labelSets("edge")];
  const namesOf = ({ labels }: LabelSet): readonly (string | null)[] => (labels.length > 0 ? labels : [null]);
  const rows = new Map<string, LabelRow>();
  const add = (source: string | null, label: string | null, target: string | null, count: number): void => {
    const key = compositeKey(source, label, target);
    const known = rows.get(key);
    budget.step(4 + (key.length >> 4));
    if (known === undefined) budget.hold(ENTRY_BYTES + 2 * key.length);
    rows.set(key, [source, label, target, (known?.[3] ?? 0) + count]);
  };
  for (const { source, edge, target, count } of connections) {
    for (const from of namesOf(nodeSets[source])) {
      for (const label of namesOf(edgeSets[edge])) {
        for (const to of namesOf(nodeSets[target])) add(from, label, to, count);
      }
    }
  }
  return [...rows.values()].sort((left, right) => right[3] - left[3]);
}

function keyOf({ source, edge, target }: Omit<Connection, "count">): string {
  return `${source} ${edge} ${target}`;
}

function totalOf(connections: readonly Connection[]): number {
  return connections.reduce((sum, { count }) => sum + count, 0);
}

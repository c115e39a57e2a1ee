/*
 * Finds the edges of rare connections that an estimate lacks. Give three of a million people the label Admin, and the
 * catalogue still counts their edges under Person, while a sample passes them over. But Admin's nodes then have more
 * edges than the estimate gives them, which is cheap to see.
 */
import type { Budget } from "../common/budget.ts";
import type { AdjacencyCursor, Connection, GraphReader } from "../storage/graph.ts";
import { idsOf } from "../storage/read/id-cursors.ts";
import type { ElementKind } from "../values/value.ts";

/** A label set with more nodes than this is checked only if the estimate gives it no edge at all. */
const FEW_NODES = 256;
/** How many elements of a kind are taken from all the label sets together, and how many from each at least. */
const ELEMENTS = { inAll: 2048, leastEach: 4 };
/** In each direction. */
const EDGES_PER_NODE = 16;
const ID_BYTES = 24;

/** Some edges of each label set that `estimate` falls short on, in order. The caller releases what this holds. */
export function overlookedEdges(estimate: readonly Connection[], graph: GraphReader, budget: Budget): Int32Array {
  const knownEdgeSets = new Set(estimate.map(({ edge }) => edge));
  const knownEnds = new Map<number, number>();
  for (const { source, target, count } of estimate) {
    for (const set of [source, target]) knownEnds.set(set, (knownEnds.get(set) ?? 0) + count);
  }
  const edges = new Set([...firstOfSets("edge", (set) => !knownEdgeSets.has(set), graph, budget).values()].flat());
  const cursors = [graph.adjacency("out", null), graph.adjacency("in", null)];
  const isChecked = (set: number, count: number): boolean => count <= FEW_NODES || !knownEnds.has(set);
  for (const [set, nodes] of firstOfSets("node", isChecked, graph, budget)) {
    const ends = nodes.reduce((sum, node) => sum + cursors[0].degree(node) + cursors[1].degree(node), 0);
    if (ends <= (knownEnds.get(set) ?? 0)) continue;
    budget.step(nodes.length * EDGES_PER_NODE);
    budget.hold(ID_BYTES * Math.min(ends, cursors.length * nodes.length * EDGES_PER_NODE));
    for (const node of nodes) {
      for (const cursor of cursors) for (const edge of firstEdges(cursor, node)) edges.add(edge);
    }
  }
  return Int32Array.from(edges).sort();
}

/** By label set, from one scan. */
function firstOfSets(
  kind: ElementKind,
  isWanted: (set: number, count: number) => boolean,
  graph: GraphReader,
  budget: Budget,
): Map<number, number[]> {
  const sets = graph.catalog.labelSets(kind);
  const filter = Uint8Array.from(sets, ({ count }, set) => Number(count > 0 && isWanted(set, count)));
  let unfilled = filter.reduce((sum, wanted) => sum + wanted, 0);
  const quota = Math.max(ELEMENTS.leastEach, Math.floor(ELEMENTS.inAll / unfilled));
  const found = new Map<number, number[]>();
  for (const id of idsOf(graph.scan(kind, filter))) {
    budget.step(4);
    budget.hold(ID_BYTES);
    const set = kind === "node" ? graph.nodeLabelSet(id) : graph.edgeLabelSet(id);
    const ids = found.get(set) ?? [];
    found.set(set, ids);
    if (ids.push(id) < Math.min(quota, sets[set].count)) continue;
    // The scan passes over the rest of this set.
    filter[set] = 0;
    if (--unfilled === 0) break;
  }
  return found;
}

/** A run has edges of one label set, so taking two of each shows more kinds than taking the very first would. */
function firstEdges(cursor: AdjacencyCursor, node: number): number[] {
  const edges: number[] = [];
  for (cursor.seek(node); edges.length < EDGES_PER_NODE && cursor.nextRun(); ) {
    edges.push(cursor.edges[cursor.start], cursor.edges[cursor.end - 1]);
  }
  return edges;
}

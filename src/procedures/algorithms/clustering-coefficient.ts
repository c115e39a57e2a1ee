/*
 * Counts triangles by the forward algorithm. Each pair of neighbours is kept only at the one with fewer edges, so
 * a hub's list is short, and each triangle is found once: at its lowest node, as two of that node's neighbours of which
 * one lists the other. That takes at most m√m visits for m edges.
 */

import { FLOAT64, INT64 } from "../../values/type.ts";
import { adjacencyOf } from "./adjacency.ts";
import { DIRECTED, nodeAlgorithm } from "./algorithm.ts";
import type { EdgeBatch } from "./edge-batches.ts";
import type { Subgraph } from "./subgraph.ts";
import type { Workspace } from "./workspace.ts";

export const CLUSTERING_COEFFICIENT = nodeAlgorithm({
  name: "LocalClusteringCoefficient",
  summary: "The share of the pairs of each node's neighbours that are joined, and how many triangles they make.",
  parameters: [{ ...DIRECTED, fallback: false }],
  columns: [
    { name: "coefficient", type: FLOAT64 },
    { name: "triangles", type: INT64 },
  ],
  compute(graph, args, space) {
    const directed = args.flag("directed");
    const pairs = forwardPairs(graph);
    const { triangles, arcs } = countTriangles(pairs, space);
    const coefficients = space.floats(graph.nodeCount);
    for (let node = 0; node < graph.nodeCount; node++) {
      const degree = pairs.degrees[node];
      if (degree >= 2) coefficients[node] = (directed ? arcs[node] : 2 * triangles[node]) / (degree * (degree - 1));
    }
    return [coefficients, triangles];
  },
});

/**
 * Compressed sparse rows of each node's neighbours that come after it, by their numbers of edges and then by index. An
 * entry is the neighbour, shifted left by `WAY_BITS`, with a bit for each direction in which an edge joins the two.
 */
interface ForwardPairs {
  /** How many different neighbours each node has in all. */
  readonly degrees: Int32Array;
  readonly starts: Int32Array;
  readonly entries: Int32Array;
}

const WAY_BITS = 2;
const ONWARD = 0b01;
const BACKWARD = 0b10;
const BOTH_WAYS = ONWARD | BACKWARD;

function waysOf(entry: number): number {
  return (entry & BOTH_WAYS) === BOTH_WAYS ? 2 : 1;
}

function forwardPairs(graph: Subgraph): ForwardPairs {
  const { nodeCount, space } = graph;
  const edgeCounts = space.integers(nodeCount);
  for (const { size, sources, targets } of graph.edgeBatches(false)) {
    space.visit(2 * size);
    for (let row = 0; row < size; row++) {
      edgeCounts[sources[row]]++;
      edgeCounts[targets[row]]++;
    }
  }
  const turned = { nodeCount, space, weights: null, edgeBatches: () => turnedForward(graph, edgeCounts) };
  const { starts, neighbours: entries } = adjacencyOf(turned, { direction: "out" });
  space.free(edgeCounts);
  return { starts, entries, degrees: mergeParallel(starts, entries, nodeCount, space) };
}

/** Gives each edge with its earlier end as the source, and an entry in place of the target. */
function* turnedForward(graph: Subgraph, edgeCounts: Int32Array): Generator<EdgeBatch> {
  for (const batch of graph.edgeBatches(false)) {
    const { size, sources, targets } = batch;
    graph.space.visit(2 * size);
    for (let row = 0; row < size; row++) {
      const source = sources[row];
      const target = targets[row];
      const isOnward = (edgeCounts[target] - edgeCounts[source] || target - source) > 0;
      sources[row] = isOnward ? source : target;
      targets[row] = isOnward ? (target << WAY_BITS) | ONWARD : (source << WAY_BITS) | BACKWARD;
    }
    yield batch;
  }
}

/** Closes up the lists in place, to one entry for each pair and none for a loop. Gives the degrees that are left. */
function mergeParallel(starts: Int32Array, entries: Int32Array, nodeCount: number, space: Workspace): Int32Array {
  const degrees = space.integers(nodeCount);
  // A neighbour is in the current list if it was last kept no earlier than that list's start.
  const keptAt = space.integers(nodeCount).fill(-1);
  space.visit(nodeCount + 2 * entries.length);
  let kept = 0;
  for (let node = 0, at = 0; node < nodeCount; node++) {
    for (const end = starts[node + 1]; at < end; at++) {
      const neighbour = entries[at] >> WAY_BITS;
      if (keptAt[neighbour] >= starts[node]) {
        entries[keptAt[neighbour]] |= entries[at];
      } else if (neighbour !== node) {
        keptAt[neighbour] = kept;
        entries[kept++] = entries[at];
        degrees[node]++;
        degrees[neighbour]++;
      }
    }
    starts[node + 1] = kept;
  }
  space.free(keptAt);
  return degrees;
}

/** For each node: the pairs of its neighbours that are joined, and the same with each direction counted. */
function countTriangles(
  { degrees, starts, entries }: ForwardPairs,
  space: Workspace,
): { triangles: Int32Array; arcs: Int32Array } {
  const nodeCount = degrees.length;
  const [triangles, arcs] = [space.integers(nodeCount), space.integers(nodeCount)];
  // The ways between the lowest node and each of its forward neighbours, and 0 for any other node.
  const waysFromLowest = space.bytes(nodeCount);
  for (let lowest = 0; lowest < nodeCount; lowest++) {
    const [start, end] = [starts[lowest], starts[lowest + 1]];
    let visits = 1 + 4 * (end - start);
    for (let at = start; at < end; at++) waysFromLowest[entries[at] >> WAY_BITS] = waysOf(entries[at]);
    for (let at = start; at < end; at++) {
      const middle = entries[at] >> WAY_BITS;
      visits += starts[middle + 1] - starts[middle];
      for (let onward = starts[middle]; onward < starts[middle + 1]; onward++) {
        const highest = entries[onward] >> WAY_BITS;
        if (waysFromLowest[highest] === 0) continue;
        triangles[lowest]++;
        triangles[middle]++;
        triangles[highest]++;
        arcs[lowest] += waysOf(entries[onward]);
        arcs[middle] += waysFromLowest[highest];
        arcs[highest] += waysOf(entries[at]);
      }
    }
    for (let at = start; at < end; at++) waysFromLowest[entries[at] >> WAY_BITS] = 0;
    space.visit(visits);
  }
  return { triangles, arcs };
}

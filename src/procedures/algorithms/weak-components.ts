/*
 * Union-find with path halving, straight over the stored edges, so it needs memory only for the nodes. Each component
 * is a tree whose root is its lowest node, so a node's parent is never above it.
 */

import { CLUSTER, nodeAlgorithm } from "./algorithm.ts";
import type { EdgeWeights } from "./edge-weights.ts";
import type { EdgeBatch, Subgraph } from "./subgraph.ts";

export const WEAK_COMPONENTS = nodeAlgorithm({
  name: "WeaklyConnectedComponents",
  summary: "Groups the nodes that edges join, in either direction.",
  parameters: [],
  columns: [CLUSTER],
  compute: (graph) => [weakComponents(graph, null)],
});

/** The lowest node of each node's component. With weights, an edge that weighs 0 joins nothing. */
export function weakComponents(graph: Subgraph, weights: EdgeWeights | null): Int32Array {
  const parents = graph.space.sequence(graph.nodeCount);
  for (const batch of graph.edgeBatches()) {
    graph.space.visit(2 * batch.size);
    joinEnds(parents, batch, weights?.read(batch) ?? null);
  }
  for (let node = 0; node < parents.length; node++) parents[node] = parents[parents[node]];
  return parents;
}

function joinEnds(parents: Int32Array, { size, sources, targets }: EdgeBatch, weights: Float64Array | null): void {
  for (let row = 0; row < size; row++) {
    if (weights !== null && weights[row] === 0) continue;
    const a = rootOf(parents, sources[row]);
    const b = rootOf(parents, targets[row]);
    if (a < b) parents[b] = a;
    else if (b < a) parents[a] = b;
  }
}

function rootOf(parents: Int32Array, start: number): number {
  let node = start;
  while (parents[node] !== node) {
    parents[node] = parents[parents[node]];
    node = parents[node];
  }
  return node;
}

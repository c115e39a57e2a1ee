/*
 * Rem's union-find, straight over the stored edges, so it needs memory only for the nodes. Each component is a tree in
 * which no node has a higher index than its children. An edge's two ends climb until they have the same parent, and
 * whichever has the higher parent is moved under the other's on the way, which both joins the trees and flattens them.
 */

import { CLUSTER, nodeAlgorithm } from "./algorithm.ts";
import type { EdgeBatch } from "./edge-batches.ts";
import type { Subgraph } from "./subgraph.ts";

export const WEAK_COMPONENTS = nodeAlgorithm({
  name: "WeaklyConnectedComponents",
  summary: "Groups the nodes that edges join, in either direction.",
  parameters: [],
  columns: [CLUSTER],
  compute: (graph) => [weakComponents(graph, { weighted: false })],
});

/** The lowest node of each node's component. With weights, an edge that weighs 0 joins nothing. */
export function weakComponents(graph: Subgraph, { weighted }: { readonly weighted: boolean }): Int32Array {
  const parents = graph.space.sequence(graph.nodeCount);
  for (const batch of graph.edgeBatches(weighted)) {
    graph.space.visit(batch.size);
    joinEnds(parents, batch);
  }
  for (let node = 0; node < parents.length; node++) parents[node] = parents[parents[node]];
  return parents;
}

function joinEnds(parents: Int32Array, { size, sources, targets, weights }: EdgeBatch): void {
  for (let row = 0; row < size; row++) {
    if (weights !== null && weights[row] === 0) continue;
    let a = sources[row];
    let b = targets[row];
    while (parents[a] !== parents[b]) {
      const higher = parents[a] > parents[b] ? a : b;
      const lower = higher === a ? b : a;
      // A root is its own parent, so moving one ends the loop.
      a = parents[higher];
      b = lower;
      parents[higher] = parents[lower];
    }
  }
}

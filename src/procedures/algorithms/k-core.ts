/*
 * Batagelj and Zaveršnik's peeling, in linear time. Nodes are removed in order of their remaining degree, which at that
 * moment is their core number. They are kept sorted in one array with a bucket for each degree, so that a neighbour
 * loses a degree by swapping to the front of its bucket, whose start then moves past it.
 */

import { INT64 } from "../../values/type.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { nodeAlgorithm } from "./algorithm.ts";
import type { Workspace } from "./workspace.ts";

export const K_CORE = nodeAlgorithm({
  name: "KCore",
  summary: "The greatest k for which each node is in a subgraph whose nodes all have k neighbours or more.",
  parameters: [],
  columns: [{ name: "core", type: INT64 }],
  compute: (graph, _, space) => [
    coreNumbers(adjacencyOf(graph, { direction: "both", simple: true }), graph.nodeCount, space),
  ],
});

function coreNumbers({ starts, neighbours }: Adjacency, nodeCount: number, space: Workspace): Int32Array {
  const degrees = space.integers(nodeCount);
  const bucketStarts = space.integers(nodeCount);
  const [sorted, positions] = [space.integers(nodeCount), space.integers(nodeCount)];
  const put = (node: number, position: number): void => {
    sorted[position] = node;
    positions[node] = position;
  };
  space.visit(4 * nodeCount + 3 * neighbours.length);

  // A counting sort, which fills each bucket from its end.
  for (let node = 0; node < nodeCount; node++) {
    degrees[node] = starts[node + 1] - starts[node];
    bucketStarts[degrees[node]]++;
  }
  for (let degree = 1; degree < nodeCount; degree++) bucketStarts[degree] += bucketStarts[degree - 1];
  for (let node = 0; node < nodeCount; node++) put(node, --bucketStarts[degrees[node]]);

  for (let position = 0; position < nodeCount; position++) {
    const node = sorted[position];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const neighbour = neighbours[at];
      if (degrees[neighbour] <= degrees[node]) continue;
      const front = bucketStarts[degrees[neighbour]--]++;
      put(sorted[front], positions[neighbour]);
      put(neighbour, front);
    }
  }
  return degrees;
}

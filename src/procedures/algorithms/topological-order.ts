/*
 * Kahn's algorithm: a node is taken once all the nodes with an edge to it have been. Nodes that are never taken lie on
 * a cycle or after one.
 */

import { type GqlError, runtimeError } from "../../common/errors.ts";
import { excerpt } from "../../values/strings.ts";
import { INT64 } from "../../values/type.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { nodeAlgorithm } from "./algorithm.ts";
import type { Subgraph } from "./subgraph.ts";

const MOST_NODES_SHOWN = 8;

export const TOPOLOGICAL_ORDER = nodeAlgorithm({
  name: "TopologicalOrder",
  summary: "The number of edges on the longest path that ends at each node. A cycle is an error.",
  parameters: [],
  columns: [{ name: "level", type: INT64 }],
  compute(graph, _, space) {
    const { nodeCount } = graph;
    const adjacency = adjacencyOf(graph, { direction: "out" });
    const { starts, neighbours } = adjacency;
    const [levels, edgesAwaited, queue] = [
      space.integers(nodeCount),
      space.integers(nodeCount),
      space.integers(nodeCount),
    ];
    space.visit(2 * (nodeCount + neighbours.length));
    for (let at = 0; at < neighbours.length; at++) edgesAwaited[neighbours[at]]++;
    let tail = 0;
    for (let node = 0; node < nodeCount; node++) if (edgesAwaited[node] === 0) queue[tail++] = node;
    for (let head = 0; head < tail; head++) {
      const node = queue[head];
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const next = neighbours[at];
        if (--edgesAwaited[next] > 0) continue;
        // The queue is in order of level, so the last edge to arrive ends a longest path.
        levels[next] = levels[node] + 1;
        queue[tail++] = next;
      }
    }
    if (tail < nodeCount) throw cycleError(graph, adjacency, edgesAwaited);
    return [levels];
  },
});

/** Each node that still waits has an edge from another that does, so following those backwards ends in a cycle. */
function cycleError(graph: Subgraph, { starts, neighbours }: Adjacency, edgesAwaited: Int32Array): GqlError {
  const previous = graph.space.integers(graph.nodeCount);
  for (let node = 0; node < graph.nodeCount; node++) {
    if (edgesAwaited[node] > 0)
      for (let at = starts[node]; at < starts[node + 1]; at++) previous[neighbours[at]] = node;
  }
  let last = edgesAwaited.findIndex((count) => count > 0);
  for (let hop = 0; hop < graph.nodeCount; hop++) last = previous[last];
  const shown = [last];
  do shown.unshift(previous[shown[0]]);
  while (shown[0] !== last && shown.length < MOST_NODES_SHOWN);
  const ids = shown.map((node) => excerpt(graph.externalId(node)));
  return runtimeError(
    `The selected edges have a cycle: ${shown[0] === last ? "" : "… -> "}${ids.join(" -> ")}`,
    "StronglyConnectedComponents finds the nodes of every cycle but a loop.",
  );
}

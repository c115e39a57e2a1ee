/*
 * Tarjan's algorithm, with the depth-first path in an array, so that a long chain cannot overflow the call stack. Nodes
 * are numbered as they are met. A node that reaches no waiting node with a lower number is the root of a component,
 * which is made of it and the nodes that have waited since.
 */

import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { CLUSTER, nodeAlgorithm } from "./algorithm.ts";
import type { Workspace } from "./workspace.ts";

const NONE = -1;

export const STRONG_COMPONENTS = nodeAlgorithm({
  name: "StronglyConnectedComponents",
  summary: "Groups the nodes that can each reach the others.",
  parameters: [],
  columns: [CLUSTER],
  compute: (graph, _, space) => [strongComponents(adjacencyOf(graph, { direction: "out" }), graph.nodeCount, space)],
});

function strongComponents({ starts, neighbours }: Adjacency, nodeCount: number, space: Workspace): Int32Array {
  const components = space.integers(nodeCount).fill(NONE);
  const numbers = space.integers(nodeCount).fill(NONE);
  const lowestReached = space.integers(nodeCount);
  const nextEdges = space.integers(nodeCount);
  const [path, waiting] = [space.integers(nodeCount), space.integers(nodeCount)];
  let [met, depth, waitingCount] = [0, 0, 0];
  space.visit(6 * nodeCount + 2 * neighbours.length);

  const enter = (node: number): void => {
    numbers[node] = lowestReached[node] = met++;
    nextEdges[node] = starts[node];
    path[depth++] = waiting[waitingCount++] = node;
  };
  const leave = (node: number): void => {
    depth--;
    if (lowestReached[node] === numbers[node]) {
      while (components[node] === NONE) components[waiting[--waitingCount]] = node;
    } else {
      const parent = path[depth - 1];
      lowestReached[parent] = Math.min(lowestReached[parent], lowestReached[node]);
    }
  };

  for (let root = 0; root < nodeCount; root++) {
    if (numbers[root] === NONE) enter(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (nextEdges[node] === starts[node + 1]) {
        leave(node);
        continue;
      }
      const next = neighbours[nextEdges[node]++];
      if (numbers[next] === NONE) enter(next);
      else if (components[next] === NONE) lowestReached[node] = Math.min(lowestReached[node], numbers[next]);
    }
  }
  return components;
}

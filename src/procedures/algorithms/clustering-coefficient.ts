/*
 * Counts triangles by the forward algorithm. Each pair of neighbours is kept only at the one with the lower degree, so
 * a hub's list is short, and each triangle is found once: at its lowest node, as two of that node's neighbours of which
 * one lists the other. That takes at most m√m visits for m edges.
 */

import { FLOAT64, INT64 } from "../../values/type.ts";
import { adjacencyOf } from "./adjacency.ts";
import { DIRECTED, nodeAlgorithm } from "./algorithm.ts";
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

/** Compressed sparse rows of each node's neighbours that come after it, by degree and then by index. */
interface ForwardPairs {
  /** How many different neighbours each node has in all. */
  readonly degrees: Int32Array;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** By position: 2 if edges lead both ways between the two nodes, and otherwise 1. */
  readonly ways: Uint8Array;
}

function forwardPairs(graph: Subgraph): ForwardPairs {
  const { nodeCount, space } = graph;
  const sides = (["out", "in"] as const).map((direction) => adjacencyOf(graph, { direction, simple: true }));
  const timesListed = space.bytes(nodeCount);
  const forEachNeighbour = (node: number, visit: (neighbour: number, ways: number) => void): void => {
    for (const { starts, neighbours } of sides) {
      for (let at = starts[node]; at < starts[node + 1]; at++) timesListed[neighbours[at]]++;
    }
    for (const { starts, neighbours } of sides) {
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        const neighbour = neighbours[at];
        if (timesListed[neighbour] > 0) visit(neighbour, timesListed[neighbour]);
        timesListed[neighbour] = 0;
      }
    }
  };
  const arcCount = sides[0].starts[nodeCount];
  space.visit(8 * (nodeCount + arcCount));

  const degrees = space.integers(nodeCount);
  for (let node = 0; node < nodeCount; node++) forEachNeighbour(node, () => degrees[node]++);
  const [starts, neighbours, ways] = [space.integers(nodeCount + 1), space.integers(arcCount), space.bytes(arcCount)];
  let filled = 0;
  for (let node = 0; node < nodeCount; node++) {
    forEachNeighbour(node, (neighbour, wayCount) => {
      if ((degrees[neighbour] - degrees[node] || neighbour - node) < 0) return;
      neighbours[filled] = neighbour;
      ways[filled++] = wayCount;
    });
    starts[node + 1] = filled;
  }
  space.free(timesListed, ...sides.flatMap((side) => [side.starts, side.neighbours]));
  return { degrees, starts, neighbours, ways };
}

/** For each node: the pairs of its neighbours that are joined, and the same with each direction counted. */
function countTriangles(
  { degrees, starts, neighbours, ways }: ForwardPairs,
  space: Workspace,
): { triangles: Int32Array; arcs: Int32Array } {
  const nodeCount = degrees.length;
  const [triangles, arcs] = [space.integers(nodeCount), space.integers(nodeCount)];
  // The ways between the lowest node and each of its forward neighbours, and 0 for any other node.
  const waysFromLowest = space.bytes(nodeCount);
  for (let lowest = 0; lowest < nodeCount; lowest++) {
    const [start, end] = [starts[lowest], starts[lowest + 1]];
    let visits = 1 + 4 * (end - start);
    for (let at = start; at < end; at++) waysFromLowest[neighbours[at]] = ways[at];
    for (let at = start; at < end; at++) {
      const middle = neighbours[at];
      visits += starts[middle + 1] - starts[middle];
      for (let onward = starts[middle]; onward < starts[middle + 1]; onward++) {
        const highest = neighbours[onward];
        if (waysFromLowest[highest] === 0) continue;
        triangles[lowest]++;
        triangles[middle]++;
        triangles[highest]++;
        arcs[lowest] += ways[onward];
        arcs[middle] += waysFromLowest[highest];
        arcs[highest] += ways[at];
      }
    }
    for (let at = start; at < end; at++) waysFromLowest[neighbours[at]] = 0;
    space.visit(visits);
  }
  return { triangles, arcs };
}

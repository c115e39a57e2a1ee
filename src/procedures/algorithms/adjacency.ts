import type { Subgraph } from "./subgraph.ts";
import type { Workspace } from "./workspace.ts";

/**
 * Compressed sparse rows: node v's neighbours are at the positions from `starts[v]` up to `starts[v + 1]`. The edges
 * 0→1, 0→2 and 2→1 give the starts [0, 2, 2, 3] and the neighbours [1, 2, 1].
 */
export interface Adjacency {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** By position. Null when each is 1. */
  readonly weights: Float64Array | null;
}

export interface AdjacencyOptions {
  /** Which edges a node lists. Under `both`, a loop is listed once. */
  readonly direction: "out" | "in" | "both";
  /** Whether the algorithm uses weights, if the call names any. */
  readonly weighted?: boolean;
  /** Leaves out loops, and of parallel edges all but the lightest. */
  readonly simple?: boolean;
}

export type EdgeSource = Pick<Subgraph, "nodeCount" | "space" | "weights" | "edgeBatches">;

/** Reads the edges twice, to count and then to place them, and so needs no memory beyond the result. */
export function adjacencyOf(graph: EdgeSource, { direction, weighted = false, simple }: AdjacencyOptions): Adjacency {
  const { nodeCount, space } = graph;
  const bothWays = direction === "both";
  // Node v is counted at v + 2. Summing puts its start at v + 1, and placing its edges moves that on to its end.
  const starts = space.integers(nodeCount + 2);
  for (const { size, sources, targets } of graph.edgeBatches(false)) {
    const [from, to] = direction === "in" ? [targets, sources] : [sources, targets];
    countEdges(starts, from, to, size, bothWays);
  }
  for (let node = 2; node < starts.length; node++) starts[node] += starts[node - 1];

  const entryCount = starts[nodeCount + 1];
  const weights = weighted && graph.weights !== null ? space.floats(entryCount) : null;
  const adjacency = { starts, neighbours: space.integers(entryCount), weights };
  for (const batch of graph.edgeBatches(weighted)) {
    const [from, to] = direction === "in" ? [batch.targets, batch.sources] : [batch.sources, batch.targets];
    placeEdges(adjacency, from, to, batch.weights, batch.size, bothWays);
  }
  space.visit(nodeCount + 2 * entryCount);
  if (simple) simplify(adjacency, nodeCount, space);
  return adjacency;
}

function countEdges(starts: Int32Array, from: Int32Array, to: Int32Array, size: number, bothWays: boolean): void {
  for (let row = 0; row < size; row++) {
    starts[from[row] + 2]++;
    if (bothWays && from[row] !== to[row]) starts[to[row] + 2]++;
  }
}

function placeEdges(
  { starts, neighbours, weights }: Adjacency,
  from: Int32Array,
  to: Int32Array,
  rowWeights: Float64Array | null,
  size: number,
  bothWays: boolean,
): void {
  for (let row = 0; row < size; row++) {
    const forward = starts[from[row] + 1]++;
    const backward = bothWays && from[row] !== to[row] ? starts[to[row] + 1]++ : forward;
    neighbours[backward] = from[row];
    neighbours[forward] = to[row];
    if (weights !== null && rowWeights !== null) weights[forward] = weights[backward] = rowWeights[row];
  }
}

/** Closes up the lists in place. */
function simplify({ starts, neighbours, weights }: Adjacency, nodeCount: number, space: Workspace): void {
  // Where each node was last kept as a neighbour. It is in the current list if that is not before the list's start.
  const keptAt = space.integers(nodeCount).fill(-1);
  space.visit(nodeCount + neighbours.length);
  let kept = 0;
  for (let node = 0, at = 0; node < nodeCount; node++) {
    for (const end = starts[node + 1]; at < end; at++) {
      const neighbour = neighbours[at];
      if (neighbour === node) continue;
      const earlier = keptAt[neighbour];
      if (earlier < starts[node]) {
        if (weights !== null) weights[kept] = weights[at];
        keptAt[neighbour] = kept;
        neighbours[kept++] = neighbour;
      } else if (weights !== null) {
        weights[earlier] = Math.min(weights[earlier], weights[at]);
      }
    }
    starts[node + 1] = kept;
  }
  space.free(keptAt);
}

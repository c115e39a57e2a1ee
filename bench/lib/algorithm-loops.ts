import type { Adjacency } from "./adjacency.ts";

/** What a careful programmer would write for one graph that is already in typed arrays. */

const DAMPING = 0.85;

export function pageRankLoop({ offsets, neighbours }: Adjacency, rounds: number): Float64Array {
  const count = offsets.length - 1;
  let [scores, next] = [new Float64Array(count).fill(1 / count), new Float64Array(count)];
  for (let round = 0; round < rounds; round++) {
    let dangling = 0;
    next.fill(0);
    for (let node = 0; node < count; node++) {
      const start = offsets[node];
      const end = offsets[node + 1];
      if (start === end) dangling += scores[node];
      const share = scores[node] / (end - start);
      for (let at = start; at < end; at++) next[neighbours[at]] += share;
    }
    const jump = (1 - DAMPING + DAMPING * dangling) / count;
    for (let node = 0; node < count; node++) next[node] = jump + DAMPING * next[node];
    [scores, next] = [next, scores];
  }
  return scores;
}

/** Union-find with path halving. Gives the number of components. */
export function componentsLoop(nodeCount: number, sources: Int32Array, targets: Int32Array): number {
  const parents = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) parents[node] = node;
  let count = nodeCount;
  for (let edge = 0; edge < sources.length; edge++) {
    let a = sources[edge];
    let b = targets[edge];
    for (; parents[a] !== a; a = parents[a]) parents[a] = parents[parents[a]];
    for (; parents[b] !== b; b = parents[b]) parents[b] = parents[parents[b]];
    if (a === b) continue;
    parents[Math.max(a, b)] = Math.min(a, b);
    count--;
  }
  return count;
}

/** For edges that each weigh 1. Clusters are numbers below the number of nodes. */
export function modularityOf(clusters: readonly number[], sources: Int32Array, targets: Int32Array): number {
  const degrees = new Float64Array(clusters.length);
  let inside = 0;
  for (let edge = 0; edge < sources.length; edge++) {
    const [from, to] = [clusters[sources[edge]], clusters[targets[edge]]];
    degrees[from]++;
    degrees[to]++;
    if (from === to) inside++;
  }
  return degrees.reduce((rest, degree) => rest - (degree / (2 * sources.length)) ** 2, inside / sources.length);
}

export interface Adjacency {
  /** A node's neighbours are at `offsets[node]` up to `offsets[node + 1]`. */
  readonly offsets: Int32Array;
  readonly neighbours: Int32Array;
}

export function adjacencyOf(nodeCount: number, sources: Int32Array, targets: Int32Array): Adjacency {
  const offsets = new Int32Array(nodeCount + 1);
  for (const source of sources) offsets[source + 1]++;
  for (let node = 0; node < nodeCount; node++) offsets[node + 1] += offsets[node];
  const next = offsets.slice();
  const neighbours = new Int32Array(targets.length);
  for (let edge = 0; edge < sources.length; edge++) neighbours[next[sources[edge]]++] = targets[edge];
  return { offsets, neighbours };
}

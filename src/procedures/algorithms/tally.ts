import type { Workspace } from "./workspace.ts";

/** Adds up weights by cluster. Clearing it takes time only for the clusters that were given some. */
export class Tally {
  /** By cluster. */
  readonly totals: Float64Array;
  /** The first `size` are those with a total, in the order of their first weight. */
  readonly clusters: Int32Array;
  size = 0;

  constructor(clusterCount: number, space: Workspace) {
    this.totals = space.floats(clusterCount);
    this.clusters = space.integers(clusterCount);
  }

  add(cluster: number, weight: number): void {
    if (weight === 0) return;
    if (this.totals[cluster] === 0) this.clusters[this.size++] = cluster;
    this.totals[cluster] += weight;
  }

  clear(): void {
    while (this.size > 0) this.totals[this.clusters[--this.size]] = 0;
  }
}

/*
 * The Louvain method. Each node moves to the neighbouring cluster that raises modularity most, in passes, until none
 * does. The next level moves the resulting clusters in the same way, each as one block, and so on. At the end single
 * nodes may move once more, which mends early choices that later levels made poor.
 *
 * The order in which nodes are tried matters most in a small graph, so one gets several runs, and keeps the best.
 *
 * Louvain usually builds a smaller graph for each level. Here a block is only a list of its nodes, whose edges are read
 * again. That costs time on the higher levels, but the first small graph could take more memory than the input.
 */

import { FLOAT64, INT64 } from "../../values/type.ts";
import { WholeFloat } from "../../values/value.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { CLUSTER, MAX_ITERATIONS, nodeAlgorithm } from "./algorithm.ts";
import { shuffle } from "./shuffle.ts";
import { Tally } from "./tally.ts";
import { weakComponents } from "./weak-components.ts";
import type { Workspace } from "./workspace.ts";

/** A pass that raises modularity by less than this is the last of its level. It also ends moves made of rounding. */
const LEAST_GAIN = 1e-4;
const END = -1;
/** How many runs there may be, and how many nodes and listed edges all of them together may have. */
const RUNS = { most: 8, totalSize: 40_000 };

export const MODULARITY_CLUSTERING = nodeAlgorithm({
  name: "ModularityClustering",
  summary: "Finds communities with more weight inside them than chance would give, by the Louvain method.",
  parameters: [
    { name: "resolution", type: FLOAT64, fallback: new WholeFloat(1) },
    MAX_ITERATIONS,
    { name: "max_inner_iterations", type: INT64, fallback: 10 },
  ],
  columns: [CLUSTER],
  compute(graph, args, space) {
    const resolution = args.nonNegative("resolution");
    const levels = args.count("max_iterations");
    const passes = args.count("max_inner_iterations");
    if (resolution === 0) return [weakComponents(graph, { weighted: true })];

    const adjacency = adjacencyOf(graph, { direction: "both", weighted: true });
    const size = 1 + graph.nodeCount + adjacency.neighbours.length;
    const runs = Math.min(RUNS.most, Math.ceil(RUNS.totalSize / size));
    const run = (seed: number): Louvain => {
      const louvain = new Louvain(adjacency, shuffle(space.sequence(graph.nodeCount), seed), resolution, space);
      let level = 0;
      while (level < levels && louvain.move("clusters", passes)) level++;
      if (level > 1) louvain.move("nodes", passes);
      return louvain;
    };
    let best = run(0);
    for (let seed = 1; seed < runs; seed++) {
      const other = run(seed);
      if (other.gain > best.gain) best = other;
    }
    return [best.clusters];
  },
});

class Louvain {
  /** By node. */
  readonly clusters: Int32Array;
  /** In modularity, since each node was a cluster of its own. */
  gain = 0;
  readonly #adjacency: Adjacency;
  readonly #resolution: number;
  readonly #space: Workspace;
  /** By node, and their sums by cluster. */
  readonly #degrees: Float64Array;
  readonly #clusterDegrees: Float64Array;
  readonly #totalDegree: number;
  /** A block is a linked list of nodes. */
  readonly #firstMembers: Int32Array;
  readonly #nextMembers: Int32Array;
  /** Blocks are tried in this order. In order of id, a chain or a grid would fall into lopsided clusters. */
  readonly #order: Int32Array;
  /** The weight from the block that is moving to each cluster. */
  readonly #links: Tally;
  /** Stands for the cluster of that block's own nodes. */
  readonly #moving: number;

  constructor(adjacency: Adjacency, order: Int32Array, resolution: number, space: Workspace) {
    const nodeCount = order.length;
    this.#adjacency = adjacency;
    this.#resolution = resolution;
    this.#space = space;
    this.clusters = space.sequence(nodeCount);
    this.#degrees = degreesOf(adjacency, space.floats(nodeCount));
    this.#clusterDegrees = space.floats(nodeCount);
    this.#clusterDegrees.set(this.#degrees);
    this.#totalDegree = this.#degrees.reduce((sum, degree) => sum + degree, 0);
    this.#firstMembers = space.integers(nodeCount);
    this.#nextMembers = space.integers(nodeCount);
    this.#order = order;
    this.#links = new Tally(nodeCount, space);
    this.#moving = nodeCount;
  }

  /** Runs one level, whose blocks are the present clusters or single nodes. False if it changed nothing. */
  move(blocks: "clusters" | "nodes", passes: number): boolean {
    if (this.#totalDegree === 0) return false;
    const firstMembers = this.#firstMembers.fill(END);
    for (let node = firstMembers.length - 1; node >= 0; node--) {
      const block = blocks === "clusters" ? this.clusters[node] : node;
      this.#nextMembers[node] = firstMembers[block];
      firstMembers[block] = node;
    }
    let levelGain = 0;
    for (let pass = 0, gain = LEAST_GAIN; pass < passes && gain >= LEAST_GAIN; pass++) {
      this.#space.visit(12 * firstMembers.length + 2 * this.#adjacency.neighbours.length);
      gain = 0;
      for (const block of this.#order) if (firstMembers[block] !== END) gain += this.#moveBlock(firstMembers[block]);
      levelGain += gain;
    }
    this.gain += levelGain;
    return levelGain > 0;
  }

  /** Puts a block in its best cluster, and gives what modularity gained. */
  #moveBlock(first: number): number {
    const links = this.#links;
    const clusterDegrees = this.#clusterDegrees;
    const home = this.clusters[first];
    const degree = this.#assign(first, this.#moving);
    clusterDegrees[home] -= degree;
    this.#tallyLinks(first);

    // Joining a cluster is worth the weight that leads to it, less what chance would give.
    const chance = this.#resolution * (degree / this.#totalDegree);
    const worthAtHome = links.totals[home] - chance * clusterDegrees[home];
    let best = home;
    let bestWorth = worthAtHome;
    for (let at = 0; at < links.size; at++) {
      const cluster = links.clusters[at];
      const worth = links.totals[cluster] - chance * clusterDegrees[cluster];
      if (worth > bestWorth) {
        best = cluster;
        bestWorth = worth;
      }
    }
    links.clear();
    clusterDegrees[best] += this.#assign(first, best);
    return (2 * (bestWorth - worthAtHome)) / this.#totalDegree;
  }

  /** Gives the block's degree. */
  #assign(first: number, cluster: number): number {
    let degree = 0;
    for (let node = first; node !== END; node = this.#nextMembers[node]) {
      this.clusters[node] = cluster;
      degree += this.#degrees[node];
    }
    return degree;
  }

  #tallyLinks(first: number): void {
    const { starts, neighbours, weights } = this.#adjacency;
    for (let node = first; node !== END; node = this.#nextMembers[node]) {
      for (let at = starts[node], end = starts[node + 1]; at < end; at++) {
        const cluster = this.clusters[neighbours[at]];
        if (cluster !== this.#moving) this.#links.add(cluster, weights === null ? 1 : weights[at]);
      }
    }
  }
}

/** A loop is listed once, and counts at both of its ends. */
function degreesOf({ starts, neighbours, weights }: Adjacency, degrees: Float64Array): Float64Array {
  for (let node = 0; node < degrees.length; node++) {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      degrees[node] += (weights === null ? 1 : weights[at]) * (neighbours[at] === node ? 2 : 1);
    }
  }
  return degrees;
}

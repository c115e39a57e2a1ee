/*
 * Brandes' algorithm. A search from each source counts the cheapest paths to every node. Going back from the farthest
 * node, each then learns its dependency: the sum, over the nodes beyond it, of the share of their paths that it is on.
 */

import { runtimeError } from "../../common/errors.ts";
import { INT64 } from "../../values/type.ts";
import { type Adjacency, adjacencyOf } from "./adjacency.ts";
import { CENTRALITY_COLUMNS, DIRECTED, nodeAlgorithm } from "./algorithm.ts";
import { DistanceSearch } from "./distance-search.ts";
import { shuffle } from "./shuffle.ts";
import type { Workspace } from "./workspace.ts";

export const BETWEENNESS_CENTRALITY = nodeAlgorithm({
  name: "BetweennessCentrality",
  summary: "How many of the cheapest paths between other nodes pass through each node.",
  parameters: [{ name: "num_source_nodes", type: INT64, fallback: null }, DIRECTED],
  columns: CENTRALITY_COLUMNS,
  compute(graph, args, space) {
    const { nodeCount } = graph;
    const sourceCount = args.count("num_source_nodes");
    const direction = args.flag("directed") ? "out" : "both";
    if (graph.weights !== null) graph.weights.refusesZero = true;
    const brandes = new Brandes(adjacencyOf(graph, { direction, weighted: true, simple: true }), nodeCount, space);
    const nodes = space.sequence(nodeCount);
    const sources = sourceCount < nodeCount ? shuffle(nodes).subarray(0, sourceCount) : nodes;
    for (const source of sources) brandes.addPathsFrom(source);
    return [brandes.scores, brandes.scores];
  },
});

class Brandes {
  readonly scores: Float64Array;
  readonly #adjacency: Adjacency;
  readonly #space: Workspace;
  readonly #search: DistanceSearch;
  readonly #pathCounts: Float64Array;
  /** What each path to a node is worth to the nodes on it: (1 + dependency) / paths. 0 until that is known. */
  readonly #worths: Float64Array;

  constructor(adjacency: Adjacency, nodeCount: number, space: Workspace) {
    this.scores = space.floats(nodeCount);
    this.#adjacency = adjacency;
    this.#space = space;
    this.#pathCounts = space.floats(nodeCount);
    this.#worths = space.floats(nodeCount);
    this.#search = new DistanceSearch(adjacency, nodeCount, space, { pathCounts: this.#pathCounts });
  }

  addPathsFrom(source: number): void {
    const { starts, neighbours, weights } = this.#adjacency;
    const { distances } = this.#search;
    const worths = this.#worths;
    const reached = this.#search.from(source);
    let edges = 0;
    for (let position = reached.length - 1; position > 0; position--) {
      const node = reached[position];
      const paths = this.#pathCounts[node];
      if (paths === Number.POSITIVE_INFINITY) throw runtimeError("Two nodes have too many cheapest paths to count");
      const distance = distances[node];
      const end = starts[node + 1];
      let worthBeyond = 0;
      edges += end - starts[node];
      for (let at = starts[node]; at < end; at++) {
        const next = neighbours[at];
        if (distances[next] === distance + (weights === null ? 1 : weights[at])) worthBeyond += worths[next];
      }
      this.scores[node] += paths * worthBeyond;
      worths[node] = 1 / paths + worthBeyond;
    }
    for (let position = 1; position < reached.length; position++) worths[reached[position]] = 0;
    this.#space.visit(3 * reached.length + edges);
  }
}

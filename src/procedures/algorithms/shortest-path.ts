import { ABSENT } from "../../storage/graph.ts";
import { arrayOf, FLOAT64, NODE, PATH } from "../../values/type.ts";
import { float64, NodeRef, PathValue, type Value } from "../../values/value.ts";
import { adjacencyOf } from "./adjacency.ts";
import { algorithm, DIRECTED, SUBGRAPH_PARAMETERS } from "./algorithm.ts";
import { Arguments } from "./arguments.ts";
import { DistanceSearch } from "./distance-search.ts";
import { positionIn } from "./node-indexes.ts";
import { Subgraph } from "./subgraph.ts";
import { Workspace } from "./workspace.ts";

/** For a node and an edge in the lists of a path. */
const HOP_BYTES = 16;

export const SHORTEST_PATH = algorithm({
  name: "ShortestPath",
  summary: "One cheapest path from each source to each target that it reaches, and its cost.",
  parameters: [
    { name: "source_nodes", type: arrayOf(NODE) },
    { name: "target_nodes", type: arrayOf(NODE), fallback: null },
    DIRECTED,
  ],
  columns: [
    { name: "source_node", type: NODE },
    { name: "target_node", type: NODE },
    { name: "path", type: PATH },
    { name: "cost", type: FLOAT64 },
  ],
  run(values, graph, budget, site): Iterable<Value[]> {
    const args = new Arguments(SHORTEST_PATH.parameters, values);
    // Incoming rows usually differ only in their ends, and then share one copy of the edges.
    const key = [...SUBGRAPH_PARAMETERS, DIRECTED].map(({ name }) => args.value(name));
    const finder = site.reuse(key, (memory) => {
      const subgraph = new Subgraph(graph, args, site.dialect, new Workspace(budget, memory));
      return new PathFinder(subgraph, args.flag("directed"), site.isRead("path"));
    });
    return finder.rows(args.nodes("source_nodes") as readonly NodeRef[], args.nodes("target_nodes"));
  },
});

class PathFinder {
  readonly #graph: Subgraph;
  readonly #search: DistanceSearch;
  /** Null if the query reads no path. */
  readonly #tree: PathTree | null;

  constructor(graph: Subgraph, directed: boolean, needsPaths: boolean) {
    const adjacency = adjacencyOf(graph, { direction: directed ? "out" : "both", weighted: true });
    this.#graph = graph;
    this.#tree = needsPaths ? new PathTree(graph, directed) : null;
    this.#search = new DistanceSearch(adjacency, graph.nodeCount, graph.space, { parents: this.#tree?.parents });
  }

  *rows(sourceNodes: readonly NodeRef[], targetNodes: readonly NodeRef[] | null): Generator<Value[]> {
    const { ids, space } = this.#graph;
    const sources = this.#graph.indexesOf(sourceNodes, "source_nodes");
    const targets = targetNodes && this.#graph.indexesOf(targetNodes, "target_nodes");
    if (targets?.length === 0) return;
    for (const source of sources) {
      const reached = this.#search.from(source, targets && lastTargetTest(targets));
      const sourceNode = new NodeRef(ids[source]);
      this.#tree?.start(reached);
      if (targets !== null) space.visit(2 * reached.length * (32 - Math.clz32(targets.length)));
      for (let at = 0; at < reached.length; at++) {
        const node = reached[at];
        if (targets !== null && positionIn(targets, node) === ABSENT) continue;
        const path = this.#tree?.pathBetween(source, node) ?? null;
        yield [sourceNode, new NodeRef(ids[node]), path, float64(this.#search.distances[node])];
      }
    }
  }
}

/** The cheapest paths from one source. Edges are looked up in storage, and only for the paths that are asked for. */
class PathTree {
  readonly parents: Int32Array;
  /** By node: the edge from its parent, or ABSENT if that is not known yet. */
  readonly #edges: Int32Array;
  readonly #graph: Subgraph;
  readonly #lightestEdge: (from: number, to: number) => number;

  constructor(graph: Subgraph, directed: boolean) {
    this.parents = graph.space.integers(graph.nodeCount);
    this.#edges = graph.space.integers(graph.nodeCount);
    this.#graph = graph;
    this.#lightestEdge = graph.lightestEdgeFinder(directed);
  }

  /** Call after each search. */
  start(reached: Int32Array): void {
    for (let at = 0; at < reached.length; at++) this.#edges[reached[at]] = ABSENT;
  }

  pathBetween(source: number, target: number): PathValue {
    const { ids, space } = this.#graph;
    const nodes = [ids[target]];
    const edges = [];
    for (let node = target; node !== source; node = this.parents[node]) {
      if (this.#edges[node] === ABSENT) this.#edges[node] = this.#lightestEdge(this.parents[node], node);
      nodes.push(ids[this.parents[node]]);
      edges.push(this.#edges[node]);
    }
    space.budget.allowValue(HOP_BYTES * nodes.length);
    return new PathValue(nodes.reverse(), edges.reverse());
  }
}

/** Gives true once it has been asked about every target. */
function lastTargetTest(targets: Int32Array): (node: number) => boolean {
  let missing = targets.length;
  return (node) => positionIn(targets, node) !== ABSENT && --missing === 0;
}

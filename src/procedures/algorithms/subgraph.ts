import { DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import { ABSENT, type GraphReader, type LabelSetFilter } from "../../storage/graph.ts";
import { IdBatch } from "../../values/number-batch.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind, NodeRef } from "../../values/value.ts";
import type { Arguments } from "./arguments.ts";
import { BATCH_BYTES, type EdgeBatch, unweightedBatches, weightedBatches } from "./edge-batches.ts";
import { EdgeWeights } from "./edge-weights.ts";
import { NodeIndexes } from "./node-indexes.ts";
import type { Workspace } from "./workspace.ts";

/** The nodes and edges that a call selects. Algorithms know a node by its index: its position in `ids`. */
export class Subgraph {
  /** In ascending order. */
  readonly ids: Int32Array;
  readonly nodeCount: number;
  /** Null when the call names no property, and every edge weighs 1. */
  readonly weights: EdgeWeights | null;
  readonly space: Workspace;
  readonly #graph: GraphReader;
  readonly #edgeFilter: LabelSetFilter | null;
  readonly #indexes: NodeIndexes;

  constructor(graph: GraphReader, args: Arguments, dialect: Dialect, space: Workspace) {
    const { ignoresCase } = DIALECT_RULES[dialect];
    const weightProperty = args.text("edge_weight_property");
    this.#graph = graph;
    this.space = space;
    this.#edgeFilter = this.#filterOf("edge", args.texts("edge_labels"), ignoresCase);
    this.weights = weightProperty === null ? null : new EdgeWeights(graph, weightProperty, ignoresCase);
    space.memory.add(BATCH_BYTES);
    this.ids = this.#readNodes(this.#filterOf("node", args.texts("node_labels"), ignoresCase));
    this.nodeCount = this.ids.length;
    this.#indexes = new NodeIndexes(this.ids, graph.idLimit("node"), space);
    space.expectNodes(this.nodeCount);
  }

  externalId(node: number): string {
    return this.#graph.externalId("node", this.ids[node]);
  }

  /** The indexes of the nodes in an argument, in ascending order and each once. */
  indexesOf(nodes: readonly NodeRef[], argument: string): Int32Array {
    this.space.budget.step(nodes.length);
    const indexes = Int32Array.from(nodes, ({ node }) => node);
    if (!this.#indexes.replace(indexes, indexes.length)) {
      const id = excerpt(this.#graph.externalId("node", nodes[indexes.indexOf(ABSENT)].node));
      throw runtimeError(
        `The node ${id} in ${argument} is not among the selected nodes`,
        "It must exist, and have one of the node_labels.",
      );
    }
    return indexes.sort().filter((index, position) => position === 0 || index !== indexes[position - 1]);
  }

  /** From the catalogue, so it includes those with an end that is not selected. */
  mostEdges(): number {
    return this.#countOf("edge", this.#edgeFilter);
  }

  /** Reads them all. */
  countEdges(): number {
    let count = 0;
    for (const { size } of this.edgeBatches(false)) count += size;
    return count;
  }

  /** In no set order. They have weights if `weighted`, and the call names a property. */
  edgeBatches(weighted: boolean): Iterable<EdgeBatch> {
    const { ids: nodeIds, space, weights } = this;
    const selection = { graph: this.#graph, filter: this.#edgeFilter, nodeIds, indexes: this.#indexes, space };
    return weighted && weights !== null ? weightedBatches(selection, weights) : unweightedBatches(selection);
  }

  /** The id of the lightest edge that leads from the one node to the other, or either way if not `directed`. */
  lightestEdgeFinder(directed: boolean): (from: number, to: number) => number {
    const directions = directed ? (["out"] as const) : (["out", "in"] as const);
    const cursors = directions.map((direction) => this.#graph.adjacency(direction, this.#edgeFilter));
    return (from, to) => {
      let [lightest, leastWeight] = [ABSENT, Number.POSITIVE_INFINITY];
      for (const cursor of cursors) {
        for (cursor.seekNeighbour(this.ids[from], this.ids[to]); cursor.nextRun(); ) {
          this.space.budget.step(2 * (cursor.end - cursor.start));
          for (let at = cursor.start; at < cursor.end; at++) {
            const weight = this.weights?.of(cursor.edges[at]) ?? 1;
            if (weight < leastWeight) [lightest, leastWeight] = [cursor.edges[at], weight];
          }
        }
      }
      return lightest;
    };
  }

  #filterOf(kind: ElementKind, labels: readonly string[] | null, ignoresCase: boolean): LabelSetFilter | null {
    if (labels === null) return null;
    const { catalog } = this.#graph;
    const sets = catalog.labelSets(kind);
    this.space.budget.step(labels.length + sets.length);
    const wanted = new Set(labels.flatMap((label) => catalog.spellings(kind, "label", label, ignoresCase)));
    return Uint8Array.from(sets, (set) => Number(set.labels.some((label) => wanted.has(label))));
  }

  #countOf(kind: ElementKind, filter: LabelSetFilter | null): number {
    return this.#graph.catalog
      .labelSets(kind)
      .reduce((sum, { count }, set) => sum + (filter?.[set] === 0 ? 0 : count), 0);
  }

  #readNodes(filter: LabelSetFilter | null): Int32Array {
    const ids = this.space.integers(this.#countOf("node", filter));
    const batch = new IdBatch();
    let filled = 0;
    for (const scan = this.#graph.scan("node", filter); scan.nextBatch(batch); filled += batch.size) {
      ids.set(batch.ids.subarray(0, batch.size), filled);
    }
    return ids;
  }
}

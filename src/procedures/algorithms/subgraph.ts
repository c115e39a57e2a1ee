import { DIALECT_RULES, type Dialect } from "../../common/dialect.ts";
import { runtimeError } from "../../common/errors.ts";
import { ABSENT, type GraphReader, type LabelSetFilter, type PropertyReader } from "../../storage/graph.ts";
import { lowerBound } from "../../storage/search.ts";
import { BATCH_SIZE, IdBatch, isNumber, NumberBatch } from "../../values/number-batch.ts";
import { excerpt } from "../../values/strings.ts";
import type { ElementKind, NodeRef } from "../../values/value.ts";
import type { Arguments } from "./arguments.ts";
import { EdgeWeights } from "./edge-weights.ts";
import type { Workspace } from "./workspace.ts";

/** Some edges of a subgraph, with the indexes of their nodes. The arrays are reused for the next batch. */
export interface EdgeBatch extends IdBatch {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
}

/** A table from ids to indexes may have this many cells for each node, beyond a few that are always allowed. */
const TABLE_CELLS_PER_NODE = 8;
const FREE_TABLE_CELLS = 1 << 16;
/** What reading an edge's ends costs, and what a binary search for them adds. */
const EDGE_VISITS = 2;
const SEARCH_VISITS = 12;
/** The ids, the two ends, and a `NumberBatch` for each of the ends and the weights. */
const BATCH_BYTES = BATCH_SIZE * (3 * 4 + 3 * 9);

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
  readonly #firstId: number;
  /** The index of each id from the first on. Null if they are so far apart that `ids` is searched instead. */
  readonly #indexes: Int32Array | null = null;

  constructor(graph: GraphReader, args: Arguments, dialect: Dialect, space: Workspace) {
    const { ignoresCase } = DIALECT_RULES[dialect];
    const weightProperty = args.text("edge_weight_property");
    this.#graph = graph;
    this.space = space;
    this.#edgeFilter = this.#filterOf("edge", args.texts("edge_labels"), ignoresCase);
    this.weights = weightProperty === null ? null : new EdgeWeights(graph, weightProperty, ignoresCase);
    space.memory.add(BATCH_BYTES);
    const ids = this.#readNodes(this.#filterOf("node", args.texts("node_labels"), ignoresCase));
    this.ids = ids;
    this.nodeCount = ids.length;
    this.#firstId = ids[0] ?? 0;
    const span = (ids.at(-1) ?? 0) - this.#firstId + 1;
    if (span > FREE_TABLE_CELLS + TABLE_CELLS_PER_NODE * ids.length) return;
    const indexes = space.integers(span).fill(ABSENT);
    for (let node = 0; node < ids.length; node++) indexes[ids[node] - ids[0]] = node;
    this.#indexes = indexes;
  }

  externalId(node: number): string {
    return this.#graph.externalId("node", this.ids[node]);
  }

  /** The indexes of the nodes in an argument, in ascending order and each once. */
  indexesOf(nodes: readonly NodeRef[], argument: string): Int32Array {
    this.space.budget.step(nodes.length);
    const indexes = Int32Array.from(nodes, ({ node }) => {
      const index = this.#indexOf(node);
      if (index !== ABSENT) return index;
      throw runtimeError(
        `The node ${excerpt(this.#graph.externalId("node", node))} in ${argument} is not among the selected nodes`,
        "It must exist, and have one of the node_labels.",
      );
    });
    return indexes.sort().filter((index, position) => position === 0 || index !== indexes[position - 1]);
  }

  /** Reads the edges from the columns of their ends, in order of id. That takes one visit to each page. */
  *edgeBatches(): Generator<EdgeBatch> {
    if (this.nodeCount === 0) return;
    const graph = this.#graph;
    const [sourceReader, targetReader] = [graph.endReader("source"), graph.endReader("target")];
    const [edges, ends] = [new IdBatch(), new NumberBatch()];
    const [sources, targets] = [new Int32Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
    for (const scan = graph.scan("edge", this.#edgeFilter); scan.nextBatch(edges); ) {
      this.space.visit(edges.size * (this.#indexes === null ? EDGE_VISITS + SEARCH_VISITS : EDGE_VISITS));
      const strangers =
        this.#readEnds(sourceReader, edges, ends, sources) + this.#readEnds(targetReader, edges, ends, targets);
      const batch = { size: edges.size, sources, targets, ids: edges.ids };
      const selected = strangers === 0 ? batch : withBothEnds(batch);
      if (selected.size > 0) yield selected;
    }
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

  #readNodes(filter: LabelSetFilter | null): Int32Array {
    const sets = this.#graph.catalog.labelSets("node");
    const ids = this.space.integers(sets.reduce((sum, { count }, set) => sum + (filter?.[set] === 0 ? 0 : count), 0));
    const batch = new IdBatch();
    let filled = 0;
    for (const scan = this.#graph.scan("node", filter); scan.nextBatch(batch); filled += batch.size) {
      ids.set(batch.ids.subarray(0, batch.size), filled);
    }
    return ids;
  }

  /** Gives how many of the ends are not selected. Their indexes are ABSENT. */
  #readEnds(reader: PropertyReader, edges: IdBatch, ends: NumberBatch, indexes: Int32Array): number {
    reader.readNumbers(edges, ends);
    const { tags, numbers } = ends;
    let strangers = 0;
    for (let row = 0, size = edges.size; row < size; row++) {
      const index = this.#indexOf(isNumber(tags[row]) ? numbers[row] | 0 : (reader.get(edges.ids[row]) as number));
      indexes[row] = index;
      if (index === ABSENT) strangers++;
    }
    return strangers;
  }

  #indexOf(id: number): number {
    const table = this.#indexes;
    const cell = id - this.#firstId;
    if (table !== null) return cell >= 0 && cell < table.length ? table[cell] : ABSENT;
    const index = lowerBound(this.ids, 0, this.nodeCount, id);
    return this.ids[index] === id ? index : ABSENT;
  }
}

/** Drops the other edges, in place. */
function withBothEnds({ size, sources, targets, ids }: EdgeBatch): EdgeBatch {
  let kept = 0;
  for (let row = 0; row < size; row++) {
    if (sources[row] === ABSENT || targets[row] === ABSENT) continue;
    sources[kept] = sources[row];
    targets[kept] = targets[row];
    ids[kept++] = ids[row];
  }
  return { size: kept, sources, targets, ids };
}

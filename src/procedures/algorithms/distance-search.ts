import type { Adjacency } from "./adjacency.ts";
import { NodeHeap } from "./node-heap.ts";
import type { Workspace } from "./workspace.ts";

const UNREACHED = Number.POSITIVE_INFINITY;
const NODE_VISITS = 2;
/** For each level of the heap that a node passes. */
const HEAP_VISITS = 2;

/** What else a search should find out, in arrays with a cell for each node. */
interface Findings {
  /** The node before it on one cheapest path. */
  readonly parents?: Int32Array;
  /** How many cheapest paths lead to it. The adjacency must be simple, and its weights above 0. */
  readonly pathCounts?: Float64Array;
}

/**
 * Distances from one node after another: a breadth-first search without weights, and Dijkstra's algorithm with them.
 * A search takes time only for the part of the graph that it reaches.
 */
export class DistanceSearch {
  /** By node. They are right for the nodes that the last search gave. */
  readonly distances: Float64Array;
  readonly #adjacency: Adjacency;
  readonly #space: Workspace;
  readonly #parents: Int32Array | null;
  readonly #pathCounts: Float64Array | null;
  readonly #heap: NodeHeap | null;
  /** The first `#listed` have a distance. So has any node in the heap. */
  readonly #order: Int32Array;
  #listed = 0;

  constructor(adjacency: Adjacency, nodeCount: number, space: Workspace, findings: Findings = {}) {
    this.distances = space.floats(nodeCount).fill(UNREACHED);
    this.#adjacency = adjacency;
    this.#space = space;
    this.#parents = findings.parents ?? null;
    this.#pathCounts = findings.pathCounts ?? null;
    this.#heap = adjacency.weights && new NodeHeap(this.distances, space);
    this.#order = space.integers(nodeCount);
  }

  /**
   * Gives the nodes that `source` reaches, nearest first, starting with itself. They last until the next search.
   * `isLast` is asked of each node in that order, and ends the search there.
   */
  from(source: number, isLast: ((node: number) => boolean) | null = null): Int32Array {
    const { distances } = this;
    for (let at = 0; at < this.#listed; at++) distances[this.#order[at]] = UNREACHED;
    if (this.#heap?.size) for (const node of this.#heap.drain()) distances[node] = UNREACHED;
    distances[source] = 0;
    if (this.#pathCounts !== null) this.#pathCounts[source] = 1;
    this.#space.budget.step();
    const count = this.#heap === null ? this.#breadthFirst(source, isLast) : this.#dijkstra(source, isLast, this.#heap);
    return this.#order.subarray(0, count);
  }

  #breadthFirst(source: number, isLast: ((node: number) => boolean) | null): number {
    const { starts, neighbours } = this.#adjacency;
    const { distances } = this;
    const [queue, parents, pathCounts] = [this.#order, this.#parents, this.#pathCounts];
    let [head, tail, edges] = [0, 1, 0];
    queue[0] = source;
    while (head < tail) {
      const node = queue[head++];
      if (isLast?.(node)) break;
      const distance = distances[node] + 1;
      const end = starts[node + 1];
      edges += end - starts[node];
      for (let at = starts[node]; at < end; at++) {
        const next = neighbours[at];
        if (distances[next] === UNREACHED) {
          distances[next] = distance;
          queue[tail++] = next;
          if (parents !== null) parents[next] = node;
          if (pathCounts !== null) pathCounts[next] = pathCounts[node];
        } else if (pathCounts !== null && distances[next] === distance) {
          pathCounts[next] += pathCounts[node];
        }
      }
    }
    this.#listed = tail;
    this.#space.visit(NODE_VISITS * tail + edges);
    return head;
  }

  #dijkstra(source: number, isLast: ((node: number) => boolean) | null, heap: NodeHeap): number {
    const { starts, neighbours } = this.#adjacency;
    const weights = this.#adjacency.weights as Float64Array;
    const { distances } = this;
    const [order, parents, pathCounts] = [this.#order, this.#parents, this.#pathCounts];
    let [settled, visits] = [0, 0];
    heap.push(source);
    while (heap.size > 0) {
      visits += NODE_VISITS + HEAP_VISITS * (32 - Math.clz32(heap.size));
      const node = heap.pop();
      order[settled++] = node;
      if (isLast?.(node)) break;
      const end = starts[node + 1];
      visits += end - starts[node];
      for (let at = starts[node]; at < end; at++) {
        const next = neighbours[at];
        const known = distances[next];
        const distance = distances[node] + weights[at];
        if (distance < known) {
          distances[next] = distance;
          if (known === UNREACHED) heap.push(next);
          else heap.lowered(next);
          if (parents !== null) parents[next] = node;
          if (pathCounts !== null) pathCounts[next] = pathCounts[node];
        } else if (pathCounts !== null && distance === known && heap.has(next)) {
          // A weight too small to change a sum could otherwise lead back to a node that is settled.
          pathCounts[next] += pathCounts[node];
        }
      }
    }
    this.#listed = settled;
    this.#space.visit(visits);
    return settled;
  }
}

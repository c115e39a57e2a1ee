import type { Workspace } from "./workspace.ts";

/** A binary min-heap of nodes, each at most once, whose keys may fall. It allocates nothing as it runs. */
export class NodeHeap {
  size = 0;
  /** By node. */
  readonly #keys: Float64Array;
  readonly #nodes: Int32Array;
  /** By node, for those in the heap. */
  readonly #positions: Int32Array;

  constructor(keys: Float64Array, space: Workspace) {
    this.#keys = keys;
    this.#nodes = space.integers(keys.length);
    this.#positions = space.integers(keys.length);
  }

  has(node: number): boolean {
    const position = this.#positions[node];
    return position < this.size && this.#nodes[position] === node;
  }

  push(node: number): void {
    this.#siftUp(node, this.size++);
  }

  /** Call after lowering the key of a node that is in the heap. */
  lowered(node: number): void {
    this.#siftUp(node, this.#positions[node]);
  }

  pop(): number {
    const keys = this.#keys;
    const nodes = this.#nodes;
    const least = nodes[0];
    const last = nodes[--this.size];
    let position = 0;
    for (let child = 1; child < this.size; child = 2 * position + 1) {
      if (child + 1 < this.size && keys[nodes[child + 1]] < keys[nodes[child]]) child++;
      if (keys[nodes[child]] >= keys[last]) break;
      this.#put(nodes[child], position);
      position = child;
    }
    this.#put(last, position);
    return least;
  }

  /** Empties the heap, and gives the nodes that it held. They last until the next `push`. */
  drain(): Int32Array {
    const held = this.#nodes.subarray(0, this.size);
    this.size = 0;
    return held;
  }

  #siftUp(node: number, start: number): void {
    let position = start;
    while (position > 0) {
      const above = (position - 1) >> 1;
      if (this.#keys[this.#nodes[above]] <= this.#keys[node]) break;
      this.#put(this.#nodes[above], position);
      position = above;
    }
    this.#put(node, position);
  }

  #put(node: number, position: number): void {
    this.#nodes[position] = node;
    this.#positions[node] = position;
  }
}

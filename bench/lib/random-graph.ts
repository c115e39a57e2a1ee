import { adjacencyOf } from "./adjacency.ts";

const ELEMENTS_PER_PART = 550_000;

/** Mulberry32: small, and the same on every machine. */
export function seededRandom(seed: number): (below: number) => number {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * below);
  };
}

export const nodeId = (node: number): string => `p${node}`;
export const nameOf = (node: number): string => `Person ${node}`;
export const ageOf = (node: number): number => 18 + ((node * 31) % 60);
export const weightOf = (edge: number): number => edge % 100;

/** People who know people chosen at random. It also works out the right answers, by plain loops. */
export class RandomGraph {
  readonly nodeCount: number;
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly #offsets: Int32Array;
  readonly #neighbours: Int32Array;

  constructor(nodeCount: number, edgeCount: number) {
    const random = seededRandom(nodeCount);
    this.nodeCount = nodeCount;
    this.sources = Int32Array.from({ length: edgeCount }, () => random(nodeCount));
    this.targets = Int32Array.from({ length: edgeCount }, () => random(nodeCount));
    ({ offsets: this.#offsets, neighbours: this.#neighbours } = adjacencyOf(nodeCount, this.sources, this.targets));
  }

  get elementCount(): number {
    return this.nodeCount + this.sources.length;
  }

  toString(): string {
    return `${this.nodeCount.toLocaleString("en-US")} nodes and ${this.sources.length.toLocaleString("en-US")} edges`;
  }

  /** NDJSON bodies, each under the platform's limit on a request. */
  *parts(): Generator<Uint8Array> {
    for (let start = 0; start < this.elementCount; start += ELEMENTS_PER_PART) {
      const length = Math.min(ELEMENTS_PER_PART, this.elementCount - start);
      yield Buffer.from(Array.from({ length }, (_, index) => this.#line(start + index)).join("\n"));
    }
  }

  /** How many nodes lie 1 to `hops` edges away. */
  reach(from: number, hops: number): number {
    return this.#distances(from, hops).size;
  }

  distance(from: number, to: number): number | null {
    return this.#distances(from, Number.POSITIVE_INFINITY).get(to) ?? null;
  }

  walkCount(hops: number): number {
    let walks = new Float64Array(this.nodeCount).fill(1);
    for (let hop = 0; hop < hops; hop++) {
      const shorter = walks;
      walks = shorter.map((_, node) => this.#neighboursOf(node).reduce((sum, next) => sum + shorter[next], 0));
    }
    return walks.reduce((sum, count) => sum + count, 0);
  }

  #distances(from: number, hops: number): Map<number, number> {
    const distances = new Map<number, number>();
    let frontier = [from];
    for (let distance = 1; distance <= hops && frontier.length > 0; distance++) {
      const reached = new Set(frontier.flatMap((node) => [...this.#neighboursOf(node)]));
      frontier = [...reached].filter((node) => !distances.has(node));
      for (const node of frontier) distances.set(node, distance);
    }
    return distances;
  }

  #neighboursOf(node: number): Int32Array {
    return this.#neighbours.subarray(this.#offsets[node], this.#offsets[node + 1]);
  }

  #line(element: number): string {
    if (element < this.nodeCount) {
      const properties = { name: nameOf(element), age: ageOf(element) };
      return JSON.stringify({ kind: "node", id: nodeId(element), labels: ["Person"], properties });
    }
    const edge = element - this.nodeCount;
    const [source, target] = [nodeId(this.sources[edge]), nodeId(this.targets[edge])];
    return JSON.stringify({ kind: "edge", labels: ["KNOWS"], source, target, properties: { weight: weightOf(edge) } });
  }
}

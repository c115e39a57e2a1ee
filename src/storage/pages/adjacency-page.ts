import { bytesOf, int32sOf, pack, unpack } from "./msgpack.ts";
import { Page } from "./page.ts";

export const ADJACENCY_SHIFT = 7;
export const ADJACENCY_SLOTS = 1 << ADJACENCY_SHIFT;
export const ADJACENCY_MASK = ADJACENCY_SLOTS - 1;

/** A run is the edges of one node that have one label set. Its key orders the runs of a page. */
export const RUN_SLOT_SHIFT = 15;
export const RUN_LABEL_MASK = (1 << RUN_SLOT_SHIFT) - 1;

export function runKey(slot: number, labelSet: number): number {
  return (slot << RUN_SLOT_SHIFT) | labelSet;
}

/** A piece of a long run, in a page of its own. `neighbour` and `edge` are those of its first entry. */
export interface Chunk {
  readonly page: number;
  readonly count: number;
  readonly neighbour: number;
  readonly edge: number;
}

/** A run too long to share a page. */
export interface Hub {
  readonly degree: number;
  readonly chunks: readonly Chunk[];
}

export function hubOf(chunks: readonly Chunk[]): Hub {
  return { degree: chunks.reduce((sum, chunk) => sum + chunk.count, 0), chunks };
}

type StoredChunk = [page: number, count: number, neighbour: number, edge: number];
type StoredPage = [words: Uint8Array, hubs: [runKey: number, chunks: StoredChunk[]][]];

const NO_HUBS: ReadonlyMap<number, Hub> = new Map();
const NO_WORDS = new Int32Array(ADJACENCY_SLOTS + 2);
const HUB_BYTES = 160;
const CHUNK_BYTES = 64;

/**
 * One direction of the edges of a range of nodes, as compressed sparse rows: slots point at runs, and runs at entries
 * sorted by neighbour and then by edge. A run with no entries here is a hub.
 */
export class AdjacencyPage extends Page {
  readonly firstRuns: Int32Array;
  readonly runKeys: Int32Array;
  readonly runStarts: Int32Array;
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;
  readonly hubs: ReadonlyMap<number, Hub>;
  readonly #words: Int32Array;

  /** `words` holds the five arrays in turn. The last of `firstRuns` and of `runStarts` give the others' lengths. */
  private constructor(words: Int32Array, hubs: ReadonlyMap<number, Hub>) {
    super(words.byteLength);
    const runs = words[ADJACENCY_SLOTS];
    const keysAt = ADJACENCY_SLOTS + 1;
    const startsAt = keysAt + runs;
    const neighboursAt = startsAt + runs + 1;
    const edgesAt = neighboursAt + words[neighboursAt - 1];
    this.firstRuns = words.subarray(0, keysAt);
    this.runKeys = words.subarray(keysAt, startsAt);
    this.runStarts = words.subarray(startsAt, neighboursAt);
    this.neighbours = words.subarray(neighboursAt, edgesAt);
    this.edges = words.subarray(edgesAt);
    this.hubs = hubs;
    this.#words = words;
    for (const hub of hubs.values()) this.bytes += HUB_BYTES + hub.chunks.length * CHUNK_BYTES;
  }

  /** `runStarts` has one more item than `runKeys`: the number of entries. */
  static build(
    runKeys: readonly number[],
    runStarts: readonly number[],
    entries: { readonly neighbours: Int32Array; readonly edges: Int32Array },
    hubs: ReadonlyMap<number, Hub>,
  ): AdjacencyPage {
    const runs = runKeys.length;
    const count = runStarts[runs];
    const neighboursAt = ADJACENCY_SLOTS + 2 + 2 * runs;
    const words = new Int32Array(neighboursAt + 2 * count);
    for (let slot = 0, run = 0; slot <= ADJACENCY_SLOTS; slot++) {
      while (run < runs && runKeys[run] >> RUN_SLOT_SHIFT < slot) run++;
      words[slot] = run;
    }
    words.set(runKeys, ADJACENCY_SLOTS + 1);
    words.set(runStarts, ADJACENCY_SLOTS + 1 + runs);
    words.set(entries.neighbours.subarray(0, count), neighboursAt);
    words.set(entries.edges.subarray(0, count), neighboursAt + count);
    return new AdjacencyPage(words, hubs.size === 0 ? NO_HUBS : hubs);
  }

  static decode(bytes: Uint8Array | null): AdjacencyPage {
    if (bytes === null) return new AdjacencyPage(NO_WORDS, NO_HUBS);
    const [words, hubs] = unpack<StoredPage>(bytes);
    if (hubs.length === 0) return new AdjacencyPage(int32sOf(words), NO_HUBS);
    const chunkOf = ([page, count, neighbour, edge]: StoredChunk): Chunk => ({ page, count, neighbour, edge });
    return new AdjacencyPage(int32sOf(words), new Map(hubs.map(([key, chunks]) => [key, hubOf(chunks.map(chunkOf))])));
  }

  encode(): Uint8Array | null {
    if (this.runKeys.length === 0) return null;
    const store = ({ page, count, neighbour, edge }: Chunk): StoredChunk => [page, count, neighbour, edge];
    const hubs: StoredPage[1] = Array.from(this.hubs, ([key, hub]) => [key, hub.chunks.map(store)]);
    return pack([bytesOf(this.#words), hubs]);
  }
}

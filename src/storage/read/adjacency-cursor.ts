import { EntryList } from "../codec/entry-list.ts";
import { RunReader } from "../codec/runs.ts";
import { NOT_FOUND } from "../codec/slot-set.ts";
import { ABSENT, type AdjacencyCursor, type LabelSetFilter } from "../graph.ts";
import { type DirectoryPage, NO_PAGE } from "../pages/directory-page.ts";
import { type Chunk, type Hub, hubKey, NO_LEAF, slotOfHub } from "../pages/leaf-page.ts";
import { GROUP_SHIFT, GROUP_SLOTS, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { CHUNKS, LEAVES } from "../pages/spaces.ts";
import { BLOCK_SLOTS, NOT_UNPACKED, type UnpackedAdjacency } from "../pages/unpacked-adjacency.ts";
import { firstReached, lowerBound } from "../search.ts";
import { AdjacencyBlocks } from "./adjacency-blocks.ts";
import { LeafReadAhead } from "./leaf-read-ahead.ts";
import type { Pages, ReadAhead } from "./pages.ts";

/** A directory, a leaf, its offsets and its runs each lie elsewhere in memory. */
const PACKED_SEEK_STEPS = 2;

/** Stands for a hub's chunks when the edges that are wanted of them have been read already. */
const GATHERED: readonly Chunk[] = [];
const MOST_GATHERED = 256;

const NO_WORDS: Int32Array = new Int32Array(0);

/**
 * Walks a node's runs, and the chunks of any that is a hub. It finds them unpacked in the cache, or else goes through
 * the node's directory to its leaf.
 */
export class PagedAdjacency implements AdjacencyCursor, ReadAhead {
  neighbours = NO_WORDS;
  edges = NO_WORDS;
  start = 0;
  end = 0;

  readonly #pages: Pages;
  readonly #directories: Space<DirectoryPage>;
  readonly #filter: LabelSetFilter | null;
  readonly #blocks: AdjacencyBlocks;
  readonly #readAhead: LeafReadAhead;
  #node = 0;
  #onlyNeighbour = ABSENT;
  #leafNumber = NO_PAGE;
  #leaf = NO_LEAF;
  /**
   * In a crowded cache, a scan goes on in the leaf that it has, up to this node. Those reads do not count towards
   * unpacking, which would only push the scan's own leaves out. It holds while the view's token stays the same.
   */
  #scanEnd = 0;
  #scanToken = 0;
  /** The node's unpacked block, if it has one. Then the next two are positions in its words. */
  #block: UnpackedAdjacency | null = null;
  #run = 0;
  #lastRun = 0;
  /** For a node that has none. */
  readonly #packedRuns = new RunReader();
  #decoded: EntryList | null = null;
  /** The hub that the walk is inside of. */
  #chunks: readonly Chunk[] | null = null;
  #chunk = 0;
  #gathered: EntryList | null = null;

  constructor(pages: Pages, directories: Space<DirectoryPage>, filter: LabelSetFilter | null) {
    this.#pages = pages;
    this.#directories = directories;
    this.#filter = filter;
    this.#blocks = new AdjacencyBlocks(pages, directories);
    this.#readAhead = new LeafReadAhead(pages, directories);
  }

  expect(nodes: ArrayLike<number>, start: number, end: number): void {
    this.#readAhead.expect(nodes, start, end);
  }

  pagesWith(): readonly number[] {
    return this.#readAhead.leavesFrom(this.#node, this.#leafNumber);
  }

  seek(node: number): void {
    this.#pages.waitingEdges?.settleAt(this.#directories, node);
    this.#seek(node);
  }

  seekNeighbour(node: number, neighbour: number): void {
    this.#pages.waitingEdges?.settleBetween(this.#directories, node, neighbour);
    this.#seek(node);
    this.#onlyNeighbour = neighbour;
    // A hub's chunks are read as the walk goes on, and another walk may make its waiting edges replace them meanwhile.
    if (this.#pages.waitingEdges === null || !this.#isHub() || this.#gather()) return;
    this.seek(node);
    this.#onlyNeighbour = neighbour;
  }

  nextRun(): boolean {
    if (this.#chunks !== null && this.#nextChunk(this.#chunks)) return true;
    const block = this.#block;
    if (block === null) return this.#nextPackedRun();
    const { words } = block;
    while (this.#run < this.#lastRun) {
      const run = this.#run;
      this.#run += 2;
      if (!this.#wants(words[run])) continue;
      const start = words[run + 1];
      const end = words[run + 3];
      if (start === end ? this.#enterHub(words[run]) : this.#show(words, block.edges, start, end)) return true;
    }
    return false;
  }

  degree(node: number): number {
    this.seek(node);
    if (this.#block === null) return this.#packedDegree();
    const { words } = this.#block;
    let degree = 0;
    for (; this.#run < this.#lastRun; this.#run += 2) {
      degree += this.#degreeOf(words[this.#run], words[this.#run + 3] - words[this.#run + 1]);
    }
    return degree;
  }

  #seek(node: number): void {
    const pages = this.#pages;
    const isScanning = node >= this.#node && node - this.#node < BLOCK_SLOTS;
    const staysInLeaf = isScanning && node < this.#scanEnd && pages.token === this.#scanToken;
    this.#node = node;
    this.#onlyNeighbour = ABSENT;
    this.#chunks = null;
    if (staysInLeaf) {
      this.#openRuns(node, 0);
      return;
    }
    this.#scanEnd = 0;
    const block = this.#blocks.find(node);
    this.#block = block;
    if (block !== null) {
      const { words } = block;
      const slot = node & (BLOCK_SLOTS - 1);
      this.#run = words[slot];
      this.#lastRun = words[slot + 1];
      if (block.isWhole || words[this.#run] !== NOT_UNPACKED) return;
    }
    this.#seekPacked(node, isScanning);
  }

  #seekPacked(node: number, isScanning: boolean): void {
    const pages = this.#pages;
    const directory = pages.get(this.#directories, node >> GROUP_SHIFT);
    const number = directory.leafFor(node & SLOT_MASK);
    const leaf = number === NO_PAGE ? NO_LEAF : pages.get(LEAVES, number, this);
    this.#leafNumber = number;
    this.#leaf = leaf;
    this.#block = null;
    this.#openRuns(node, PACKED_SEEK_STEPS);
    if (number === NO_PAGE) return;
    if (!isScanning || !pages.cached.cache.isCrowded) {
      this.#blocks.notePackedRead(directory, node);
      return;
    }
    this.#scanEnd = (node & ~SLOT_MASK) + (directory.firsts[directory.indexFor(node & SLOT_MASK) + 1] ?? GROUP_SLOTS);
    this.#scanToken = pages.token;
  }

  #openRuns(node: number, steps: number): void {
    const leaf = this.#leaf;
    this.#pages.cached.cache.notePackedRead();
    const index = leaf.slots.indexOf(node & SLOT_MASK);
    if (index === NOT_FOUND) this.#packedRuns.open(leaf.runs, 0, 0);
    else this.#pages.budget.step(steps + (leaf.openRuns(this.#packedRuns, index) >> 6));
  }

  #packedDegree(): number {
    let degree = 0;
    for (const runs = this.#packedRuns; runs.next(); ) degree += this.#degreeOf(runs.labelSet, runs.count);
    return degree;
  }

  #nextPackedRun(): boolean {
    const runs = this.#packedRuns;
    while (runs.next()) {
      if (this.#wants(runs.labelSet) && (runs.count === 0 ? this.#enterHub(runs.labelSet) : this.#showDecoded(runs)))
        return true;
    }
    return false;
  }

  #showDecoded(runs: RunReader): boolean {
    this.#decoded ??= new EntryList();
    const decoded = this.#decoded;
    decoded.reserve(runs.count);
    runs.decode(decoded, 0);
    return this.#show(decoded.neighbours, decoded.edges, 0, runs.count);
  }

  #degreeOf(labelSet: number, count: number): number {
    return this.#wants(labelSet) ? count || this.#hub(labelSet).degree : 0;
  }

  #wants(labelSet: number): boolean {
    const filter = this.#filter;
    return filter === null || (labelSet < filter.length && filter[labelSet] !== 0);
  }

  #show(neighbours: Int32Array, edges: Int32Array, start: number, end: number): boolean {
    const wanted = this.#onlyNeighbour;
    if (this.neighbours !== neighbours) {
      this.neighbours = neighbours;
      this.edges = edges;
    }
    if (wanted === ABSENT) {
      this.start = start;
      this.end = end;
      return start < end;
    }
    this.start = lowerBound(neighbours, start, end, wanted);
    if (this.start === end || neighbours[this.start] !== wanted) return false;
    this.end = lowerBound(neighbours, this.start, end, wanted + 1);
    return true;
  }

  #isHub(): boolean {
    const { hubs } = this.#block ?? this.#leaf;
    return hubs.size > 0 && hubs.keys().some((key) => slotOfHub(key) === (this.#node & SLOT_MASK));
  }

  /** Finishes the walk now, and keeps its edges to give as one run. False if they are too many. */
  #gather(): boolean {
    this.#gathered ??= new EntryList();
    const gathered = this.#gathered;
    for (gathered.size = 0; this.nextRun(); ) {
      if (gathered.size + this.end - this.start > MOST_GATHERED) return false;
      for (let at = this.start; at < this.end; at++) gathered.push(this.#onlyNeighbour, this.edges[at]);
    }
    this.#chunks = GATHERED;
    return true;
  }

  #hub(labelSet: number): Hub {
    return (this.#block ?? this.#leaf).hubs.get(hubKey(this.#node & SLOT_MASK, labelSet)) as Hub;
  }

  #enterHub(labelSet: number): boolean {
    const { chunks } = this.#hub(labelSet);
    this.#chunks = chunks;
    this.#chunk = firstReached(1, chunks.length, (at) => chunks[at].neighbour >= this.#onlyNeighbour) - 1;
    return this.#nextChunk(chunks);
  }

  #nextChunk(chunks: readonly Chunk[]): boolean {
    while (this.#chunk < chunks.length) {
      const chunk = chunks[this.#chunk++];
      if (this.#onlyNeighbour !== ABSENT && chunk.neighbour > this.#onlyNeighbour) break;
      const { neighbours, edges } = this.#pages.get(CHUNKS, chunk.page);
      if (this.#show(neighbours, edges, 0, edges.length)) return true;
    }
    this.#chunks = null;
    const gathered = chunks === GATHERED ? this.#gathered : null;
    return gathered !== null && this.#show(gathered.neighbours, gathered.edges, 0, gathered.size);
  }
}

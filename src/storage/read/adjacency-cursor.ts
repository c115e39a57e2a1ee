import { ABSENT, type AdjacencyCursor, type LabelSetFilter } from "../graph.ts";
import { ADJACENCY_MASK, ADJACENCY_SHIFT, AdjacencyPage, type Chunk, RUN_LABEL_MASK } from "../pages/adjacency-page.ts";
import { CHUNKS, type Space } from "../pages/spaces.ts";
import { firstReached, lowerBound } from "../search.ts";
import type { Pages } from "./pages.ts";

const NO_PAGE = AdjacencyPage.decode(null);

export class PagedAdjacency implements AdjacencyCursor {
  neighbours = NO_PAGE.neighbours;
  edges = NO_PAGE.edges;
  start = 0;
  end = 0;

  readonly #pages: Pages;
  readonly #space: Space<AdjacencyPage>;
  readonly #filter: LabelSetFilter | null;
  #page = NO_PAGE;
  #run = 0;
  #lastRun = 0;
  #onlyNeighbour = ABSENT;
  /** The hub that the walk is inside of. */
  #chunks: readonly Chunk[] | null = null;
  #chunk = 0;

  constructor(pages: Pages, space: Space<AdjacencyPage>, filter: LabelSetFilter | null) {
    this.#pages = pages;
    this.#space = space;
    this.#filter = filter;
  }

  seek(node: number): void {
    this.#pages.settleEdges?.();
    const page = this.#pages.get(this.#space, node >> ADJACENCY_SHIFT);
    this.#page = page;
    this.#run = page.firstRuns[node & ADJACENCY_MASK];
    this.#lastRun = page.firstRuns[(node & ADJACENCY_MASK) + 1];
    this.#onlyNeighbour = ABSENT;
    this.#chunks = null;
  }

  seekNeighbour(node: number, neighbour: number): void {
    this.seek(node);
    this.#onlyNeighbour = neighbour;
  }

  nextRun(): boolean {
    if (this.#chunks !== null && this.#nextChunk(this.#chunks)) return true;
    const page = this.#page;
    while (this.#run < this.#lastRun) {
      const run = this.#run++;
      if (!this.#wants(page.runKeys[run])) continue;
      const start = page.runStarts[run];
      const end = page.runStarts[run + 1];
      if (start === end ? this.#enterHub(page.runKeys[run]) : this.#show(page, start, end)) return true;
    }
    return false;
  }

  degree(node: number): number {
    this.seek(node);
    const { runKeys, runStarts, hubs } = this.#page;
    let degree = 0;
    for (; this.#run < this.#lastRun; this.#run++) {
      const run = this.#run;
      if (this.#wants(runKeys[run]))
        degree += runStarts[run + 1] - runStarts[run] || (hubs.get(runKeys[run])?.degree ?? 0);
    }
    return degree;
  }

  #wants(runKey: number): boolean {
    const filter = this.#filter;
    const labelSet = runKey & RUN_LABEL_MASK;
    return filter === null || (labelSet < filter.length && filter[labelSet] !== 0);
  }

  #show({ neighbours, edges }: Pick<AdjacencyPage, "neighbours" | "edges">, start: number, end: number): boolean {
    const wanted = this.#onlyNeighbour;
    this.neighbours = neighbours;
    this.edges = edges;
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

  #enterHub(runKey: number): boolean {
    const chunks = this.#page.hubs.get(runKey)?.chunks ?? [];
    this.#chunks = chunks;
    this.#chunk = firstReached(1, chunks.length, (at) => chunks[at].neighbour >= this.#onlyNeighbour) - 1;
    return this.#nextChunk(chunks);
  }

  #nextChunk(chunks: readonly Chunk[]): boolean {
    while (this.#chunk < chunks.length) {
      const chunk = chunks[this.#chunk++];
      if (this.#onlyNeighbour !== ABSENT && chunk.neighbour > this.#onlyNeighbour) break;
      const page = this.#pages.get(CHUNKS, chunk.page);
      if (this.#show(page, 0, page.edges.length)) return true;
    }
    this.#chunks = null;
    return false;
  }
}

import {
  ADJACENCY_MASK,
  ADJACENCY_SHIFT,
  AdjacencyPage,
  type Chunk,
  type Hub,
  hubOf,
  runKey,
} from "../pages/adjacency-page.ts";
import { ChunkPage } from "../pages/chunk-page.ts";
import { CHUNKS, INCOMING, OUTGOING, type Space } from "../pages/spaces.ts";
import { firstReached } from "../search.ts";
import type { Draft } from "./draft.ts";
import { EntryList, grown } from "./entry-list.ts";

const LONGEST_INLINE_RUN = 512;
const LONGEST_CHUNK = 2048;

/** A waiting edge is four words. */
const SOURCE = 0;
const TARGET = 1;
const LABEL_SET = 2;
const EDGE = 3;
const WORDS = 4;

/** Collects added or removed edges, and merges them into each page once, when someone needs to read them. */
export class AdjacencyWriter {
  readonly #draft: Draft;
  #waiting = new Int32Array(4 * WORDS);
  #count = 0;
  #removes = false;
  /** One page's changes in order, and the run of each. */
  readonly #changes = new EntryList();
  #changedRuns: number[] = [];
  readonly #merged = new EntryList();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  change(removes: boolean, edge: number, labelSet: number, source: number, target: number): void {
    if (removes !== this.#removes || this.#count * WORDS * 4 >= this.#draft.memoryBytes) this.settle();
    this.#removes = removes;
    const at = this.#count++ * WORDS;
    if (at === this.#waiting.length) this.#waiting = grown(this.#waiting, at * 2);
    this.#waiting[at + SOURCE] = source;
    this.#waiting[at + TARGET] = target;
    this.#waiting[at + LABEL_SET] = labelSet;
    this.#waiting[at + EDGE] = edge;
    this.#draft.pages.settleEdges = this.settle;
  }

  readonly settle = (): void => {
    if (this.#count === 0) return;
    this.#draft.pages.settleEdges = null;
    this.#settleDirection(OUTGOING, SOURCE, TARGET);
    this.#settleDirection(INCOMING, TARGET, SOURCE);
    this.#count = 0;
  };

  #settleDirection(space: Space<AdjacencyPage>, near: number, far: number): void {
    const words = this.#waiting;
    const pageOf = (at: number): number => words[at + near] >> ADJACENCY_SHIFT;
    const inOrder = (a: number, b: number): number =>
      words[a + near] - words[b + near] ||
      words[a + LABEL_SET] - words[b + LABEL_SET] ||
      words[a + far] - words[b + far] ||
      words[a + EDGE] - words[b + EDGE];
    const order = groupedBy(pageOf, this.#count);
    for (let start = 0, end = 0; start < order.length; start = end) {
      while (end < order.length && pageOf(order[end]) === pageOf(order[start])) end++;
      this.#changes.size = 0;
      this.#changedRuns = [];
      for (const at of order.subarray(start, end).sort(inOrder)) {
        this.#changes.push(words[at + far], words[at + EDGE]);
        this.#changedRuns.push(runKey(words[at + near] & ADJACENCY_MASK, words[at + LABEL_SET]));
      }
      const number = pageOf(order[start]);
      this.#draft.put(space, number, this.#mergePage(this.#draft.pages.peek(space, number)));
      this.#draft.relieve();
    }
  }

  #mergePage(page: AdjacencyPage): AdjacencyPage {
    const [merged, changedRuns] = [this.#merged, this.#changedRuns];
    const hubs = new Map(page.hubs);
    const runKeys: number[] = [];
    const runStarts = [0];
    merged.size = 0;
    this.#draft.pages.budget.step(20 + changedRuns.length + ((page.edges.length + 4 * page.runKeys.length) >> 4));
    for (let run = 0, from = 0; run < page.runKeys.length || from < changedRuns.length; ) {
      const oldKey = run < page.runKeys.length ? page.runKeys[run] : Number.POSITIVE_INFINITY;
      const key = from < changedRuns.length ? Math.min(oldKey, changedRuns[from]) : oldKey;
      let to = from;
      while (to < changedRuns.length && changedRuns[to] === key) to++;
      const start = page.runStarts[run];
      const end = key === oldKey ? page.runStarts[++run] : start;
      const first = merged.size;
      if (key === oldKey && start === end) {
        if (to > from) this.#mergeHub(hubs, key, from, to);
      } else {
        merged.merge(page, start, end, this.#changes, from, to, this.#removes);
        if (merged.size - first > LONGEST_INLINE_RUN) hubs.set(key, hubOf(this.#cutChunks(first, null)));
      }
      from = to;
      if (merged.size === first && !hubs.has(key)) continue;
      runKeys.push(key);
      runStarts.push(merged.size);
    }
    return AdjacencyPage.build(runKeys, runStarts, merged, hubs);
  }

  #mergeHub(hubs: Map<number, Hub>, key: number, from: number, to: number): void {
    const { neighbours, edges } = this.#changes;
    const old = hubs.get(key)?.chunks ?? [];
    let start = from;
    const chunks = old.flatMap((chunk, index) => {
      const next = old.at(index + 1);
      const belongsLater = (at: number): boolean =>
        next !== undefined && (neighbours[at] - next.neighbour || edges[at] - next.edge) >= 0;
      const end = firstReached(start, to, belongsLater);
      if (end === start) return [chunk];
      const page = this.#draft.pages.peek(CHUNKS, chunk.page);
      const first = this.#merged.size;
      this.#draft.pages.budget.step(page.edges.length >> 4);
      this.#merged.merge(page, 0, page.edges.length, this.#changes, start, end, this.#removes);
      start = end;
      return this.#cutChunks(first, chunk.page);
    });
    if (chunks.length === 0) hubs.delete(key);
    else hubs.set(key, hubOf(chunks));
  }

  /** Moves the merged entries from `first` on into chunks of equal size. `reused` is the page that they came from. */
  #cutChunks(first: number, reused: number | null): Chunk[] {
    const merged = this.#merged;
    const { lastPages } = this.#draft.pages.catalog.totals;
    const size = Math.ceil((merged.size - first) / Math.ceil((merged.size - first) / LONGEST_CHUNK));
    const chunks: Chunk[] = [];
    if (reused !== null) this.#draft.put(CHUNKS, reused, ChunkPage.decode(null));
    for (let start = first; start < merged.size; start += size) {
      const end = Math.min(start + size, merged.size);
      const page = start === first && reused !== null ? reused : ++lastPages.chunk;
      this.#draft.put(CHUNKS, page, new ChunkPage(merged.neighbours.slice(start, end), merged.edges.slice(start, end)));
      this.#draft.relieve();
      chunks.push({ page, count: end - start, neighbour: merged.neighbours[start], edge: merged.edges[start] });
    }
    merged.size = first;
    return chunks;
  }
}

/** The positions of the waiting edges, with those of one page side by side. A counting sort. */
function groupedBy(pageOf: (at: number) => number, count: number): Int32Array {
  const starts = new Map<number, number>();
  for (let at = 0; at < count * WORDS; at += WORDS) starts.set(pageOf(at), (starts.get(pageOf(at)) ?? 0) + 1);
  let total = 0;
  for (const page of [...starts.keys()].sort((a, b) => a - b)) {
    const size = starts.get(page) as number;
    starts.set(page, total);
    total += size;
  }
  const order = new Int32Array(count);
  for (let at = 0; at < count * WORDS; at += WORDS) {
    const position = starts.get(pageOf(at)) as number;
    order[position] = at;
    starts.set(pageOf(at), position + 1);
  }
  return order;
}

import { DirectoryPage, NO_PAGE } from "../pages/directory-page.ts";
import { GROUP_SHIFT, GROUP_SLOTS, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { INCOMING, OUTGOING } from "../pages/spaces.ts";
import { sortedPositions } from "../radix-sort.ts";
import type { WaitingEdges } from "../read/pages.ts";
import { firstReached } from "../search.ts";
import { grown } from "../typed-arrays.ts";
import type { Draft } from "./draft.ts";
import { type EdgeChanges, LeafMerger } from "./leaf-merger.ts";
import { PairSet } from "./pair-set.ts";

const WAITING_EDGE_BYTES = 16;
/** Each edge's place in the sorted order. */
const SORTING_BYTES = 4;
/** Room for more than this is given back once the edges are merged. */
const MOST_KEPT_EDGES = 4096;

type WaitingSets = Record<"sources" | "targets" | "pairs", PairSet>;

/**
 * Collects added or removed edges. When someone needs to read one of them, it sorts them all and rewrites each leaf once.
 * Other reads leave them waiting, or `MERGE (a)-[:R]->(b)` would rewrite two leaves for each row.
 */
export class AdjacencyWriter implements WaitingEdges {
  readonly #draft: Draft;
  #sources = new Int32Array(4);
  #targets = new Int32Array(4);
  #labelSets = new Int32Array(4);
  #edges = new Int32Array(4);
  #count = 0;
  #removes = false;
  #merger: LeafMerger | null = null;
  #waiting: WaitingSets | null = null;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  change(removes: boolean, edge: number, labelSet: number, source: number, target: number): void {
    if (removes !== this.#removes || this.#count * WAITING_EDGE_BYTES >= this.#draft.memoryBytes) this.settle();
    this.#removes = removes;
    const at = this.#count++;
    if (at === this.#edges.length) this.#resize(at * 2);
    this.#sources[at] = source;
    this.#targets[at] = target;
    this.#labelSets[at] = labelSet;
    this.#edges[at] = edge;
    this.#draft.pages.waitingEdges = this;
  }

  settleAt(directories: Space<DirectoryPage>, node: number): void {
    const { sources, targets } = this.#waitingSets();
    const [set, nodes] = directories === OUTGOING ? [sources, this.#sources] : [targets, this.#targets];
    if (set.has(nodes, nodes, this.#count, node, node)) this.settle();
  }

  settleBetween(directories: Space<DirectoryPage>, node: number, neighbour: number): void {
    const [source, target] = directories === OUTGOING ? [node, neighbour] : [neighbour, node];
    if (this.#waitingSets().pairs.has(this.#sources, this.#targets, this.#count, source, target)) this.settle();
  }

  settle(): void {
    if (this.#count === 0) return;
    this.#draft.pages.waitingEdges = null;
    for (const set of Object.values(this.#waiting ?? {})) set.clear();
    this.#draft.pages.budget.step(4 * this.#count);
    this.#settleDirection(OUTGOING, this.#sorted(this.#sources, this.#targets));
    this.#settleDirection(INCOMING, this.#sorted(this.#targets, this.#sources));
    this.#count = 0;
    if (this.#edges.length > MOST_KEPT_EDGES) this.#resize(MOST_KEPT_EDGES);
    this.#draft.pages.noteChangedEdges();
  }

  /** Writes every leaf of a group of nodes again, which drops those that are empty and cuts those that are large. */
  rewrite(group: number): void {
    this.settle();
    const nothing = this.#sorted(this.#sources, this.#targets);
    for (const directories of [OUTGOING, INCOMING]) this.#mergeDirectory(directories, group, nothing, 0, 0);
  }

  #waitingSets(): WaitingSets {
    const newSet = (): PairSet => new PairSet(this.#draft.pages.budget, this.#draft.memory);
    this.#waiting ??= { sources: newSet(), targets: newSet(), pairs: newSet() };
    return this.#waiting;
  }

  #resize(capacity: number): void {
    const resized = (words: Int32Array): Int32Array<ArrayBuffer> => grown(words.subarray(0, capacity), capacity);
    this.#draft.memory.waitingBytes += (capacity - this.#edges.length) * (WAITING_EDGE_BYTES + SORTING_BYTES);
    this.#sources = resized(this.#sources);
    this.#targets = resized(this.#targets);
    this.#labelSets = resized(this.#labelSets);
    this.#edges = resized(this.#edges);
  }

  #sorted(nodes: Int32Array, neighbours: Int32Array): EdgeChanges {
    const [labelSets, edges] = [this.#labelSets, this.#edges];
    const order = sortedPositions(this.#count, [nodes, labelSets, neighbours, edges]);
    return { order, nodes, labelSets, neighbours, edges, removes: this.#removes };
  }

  #settleDirection(directories: Space<DirectoryPage>, changes: EdgeChanges): void {
    const { order, nodes } = changes;
    for (let start = 0, end = 0; start < order.length; start = end) {
      const group = nodes[order[start]] >> GROUP_SHIFT;
      end = firstReached(start, order.length, (at) => nodes[order[at]] >> GROUP_SHIFT > group);
      this.#mergeDirectory(directories, group, changes, start, end);
    }
  }

  /** Given no changes, it rewrites every leaf. */
  #mergeDirectory(
    directories: Space<DirectoryPage>,
    group: number,
    changes: EdgeChanges,
    start: number,
    end: number,
  ): void {
    const { order, nodes } = changes;
    this.#merger ??= new LeafMerger(this.#draft);
    const old = this.#draft.pages.get(directories, group);
    const firsts: number[] = [];
    const leaves: number[] = [];
    let isSame = true;
    for (let index = 0, from = start; index < Math.max(1, old.leaves.length); index++) {
      const leaf = old.leaves[index] ?? NO_PAGE;
      const limit = old.firsts[index + 1] ?? GROUP_SLOTS;
      let to = from;
      while (to < end && (nodes[order[to]] & SLOT_MASK) < limit) to++;
      if (to === from && start < end) {
        firsts.push(old.firsts[index]);
        leaves.push(leaf);
        continue;
      }
      const pieces = this.#merger.merge(leaf, changes, from, to);
      for (const [piece, { first, page }] of pieces.entries()) {
        firsts.push(piece === 0 ? (old.firsts[index] ?? 0) : first);
        leaves.push(page);
      }
      isSame &&= pieces.length === 1 && leaf !== NO_PAGE;
      from = to;
      this.#draft.spillIfFull();
    }
    if (!isSame || start === end) this.#draft.put(directories, group, new DirectoryPage(firsts, leaves));
  }
}

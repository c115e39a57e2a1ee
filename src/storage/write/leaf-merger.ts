import { EntryList } from "../codec/entry-list.ts";
import { RunReader, writeRun } from "../codec/runs.ts";
import { ByteWriter } from "../codec/varint.ts";
import { ChunkPage } from "../pages/chunk-page.ts";
import { NO_PAGE } from "../pages/directory-page.ts";
import { type Chunk, encodeLeaf, type Hub, hubKey, hubOf, LeafPage, NO_LEAF, slotOfHub } from "../pages/leaf-page.ts";
import { SLOT_MASK } from "../pages/page.ts";
import { CHUNKS, LEAVES } from "../pages/spaces.ts";
import { firstReached } from "../search.ts";
import type { Draft } from "./draft.ts";

const LONGEST_INLINE_RUN = 512;
const LONGEST_CHUNK = 2048;

/**
 * Small leaves make cold reads and single writes cheap. But a part of an import may touch every leaf, and is billed for
 * each. So leaves grow with the graph, which keeps them to a few thousand in each direction.
 * A load cuts a leaf to this size once it is twice as large. A small write waits longer, and only halves it.
 */
const LEAF_BYTES = { least: 1900, most: 16 * 1024 };
const EDGES_PER_LEAF_BYTE = 700;
const EDGES_IN_A_LOAD = 64;

/** Added or removed edges, seen from one of their ends. `order` sorts them by the four arrays in turn. */
export interface EdgeChanges {
  readonly order: Int32Array;
  readonly nodes: Int32Array;
  readonly labelSets: Int32Array;
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;
  readonly removes: boolean;
}

export interface LeafPiece {
  readonly first: number;
  readonly page: number;
}

/**
 * A sorted merge of changes into a leaf. Say the leaf has the nodes 4, 5 and 9, and node 5 gains a KNOWS edge. The
 * bytes of 4 and 9, and of 5's other runs, are copied as they are. Only 5's run of KNOWS is decoded, merged and written
 * again. A run that grows too long becomes a hub, and a leaf that grows too large is cut. Small leaves are not joined.
 */
export class LeafMerger {
  readonly #draft: Draft;
  /** The leaf being made. */
  readonly #output = new ByteWriter();
  #slots: number[] = [];
  #offsets: number[] = [];
  #hubs = new Map<number, Hub>();
  /** The run being made: what it had, what changes, and the result. */
  readonly #runs = new RunReader();
  readonly #old = new EntryList();
  readonly #changed = new EntryList();
  readonly #merged = new EntryList();

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  /** Takes the changes between two positions of their order, and gives the leaves that replace this one. */
  merge(page: number, changes: EdgeChanges, from: number, to: number): LeafPiece[] {
    const leaf = page === NO_PAGE ? NO_LEAF : this.#draft.pages.peek(LEAVES, page);
    const { order, nodes } = changes;
    const oldSlots = leaf.slots.all();
    this.#draft.pages.budget.step(50 + oldSlots.length + (leaf.runs.length >> 6));
    this.#output.length = 0;
    this.#slots = [];
    this.#offsets = [];
    this.#hubs = new Map(leaf.hubs);
    let index = 0;
    for (let start = from, end = from; start < to; start = end) {
      const node = nodes[order[start]];
      const slot = node & SLOT_MASK;
      while (end < to && nodes[order[end]] === node) end++;
      index = this.#copyNodes(leaf, oldSlots, index, slot);
      if (oldSlots[index] === slot) leaf.openRuns(this.#runs, index++);
      else this.#runs.open(leaf.runs, 0, 0);
      this.#mergeNode(leaf, slot, changes, start, end);
    }
    this.#copyNodes(leaf, oldSlots, index, SLOT_MASK + 1);
    this.#offsets.push(this.#output.length);
    return this.#cutLeaves(page, from === to || order.length >= EDGES_IN_A_LOAD);
  }

  /** Copies the nodes from an index on that lie before a slot, and gives the index of the next. */
  #copyNodes({ offsets, runs }: LeafPage, slots: readonly number[], from: number, beforeSlot: number): number {
    const start = offsets.integerAt(from);
    let index = from;
    for (; index < slots.length && slots[index] < beforeSlot; index++) {
      this.#slots.push(slots[index]);
      this.#offsets.push(this.#output.length + offsets.integerAt(index) - start);
    }
    if (index > from) this.#output.copy(runs, start, offsets.integerAt(index));
    return index;
  }

  #mergeNode(leaf: LeafPage, slot: number, changes: EdgeChanges, from: number, to: number): void {
    const { order, labelSets, neighbours, edges } = changes;
    const runs = this.#runs;
    const output = this.#output;
    const offset = output.length;
    let hasRun = runs.next();
    for (let at = from; at < to; ) {
      const labelSet = labelSets[order[at]];
      this.#changed.size = 0;
      for (; at < to && labelSets[order[at]] === labelSet; at++)
        this.#changed.push(neighbours[order[at]], edges[order[at]]);
      for (; hasRun && runs.labelSet < labelSet; hasRun = runs.next()) output.copy(leaf.runs, runs.start, runs.end);
      const isOld = hasRun && runs.labelSet === labelSet;
      this.#mergeRun(slot, labelSet, isOld, changes.removes);
      if (isOld) hasRun = runs.next();
    }
    for (; hasRun; hasRun = runs.next()) output.copy(leaf.runs, runs.start, runs.end);
    if (output.length === offset) return;
    this.#slots.push(slot);
    this.#offsets.push(offset);
  }

  #mergeRun(slot: number, labelSet: number, isOld: boolean, removes: boolean): void {
    const merged = this.#merged;
    const count = isOld ? this.#runs.count : 0;
    const key = hubKey(slot, labelSet);
    let chunks: Chunk[];
    if (isOld && count === 0) {
      chunks = this.#mergeHub(this.#hubs.get(key) as Hub, removes);
      this.#hubs.delete(key);
    } else {
      this.#draft.pages.budget.step(count >> 2);
      this.#old.reserve(count);
      if (isOld) this.#runs.decode(this.#old, 0);
      merged.size = 0;
      merged.merge(this.#old, 0, count, this.#changed, 0, this.#changed.size, removes);
      if (merged.size <= LONGEST_INLINE_RUN) {
        if (merged.size > 0) writeRun(this.#output, labelSet, merged, 0, merged.size);
        return;
      }
      chunks = this.#cutChunks(NO_PAGE);
    }
    if (chunks.length === 0) return;
    this.#hubs.set(key, hubOf(chunks));
    writeRun(this.#output, labelSet, merged, 0, 0);
  }

  #mergeHub(hub: Hub, removes: boolean): Chunk[] {
    const { neighbours, edges, size } = this.#changed;
    const { pages } = this.#draft;
    let start = 0;
    pages.budget.step(hub.chunks.length);
    return hub.chunks.flatMap((chunk, index) => {
      const next = hub.chunks.at(index + 1);
      const belongsLater = (at: number): boolean =>
        next !== undefined && (neighbours[at] - next.neighbour || edges[at] - next.edge) >= 0;
      const end = firstReached(start, size, belongsLater);
      if (end === start) return [chunk];
      const page = pages.peek(CHUNKS, chunk.page);
      pages.budget.step(page.edges.length >> 3);
      this.#merged.size = 0;
      this.#merged.merge(page, 0, page.edges.length, this.#changed, start, end, removes);
      start = end;
      return this.#cutChunks(chunk.page);
    });
  }

  /** Moves the merged run into chunks of equal size. The first takes the page that it came from. */
  #cutChunks(replaced: number): Chunk[] {
    const draft = this.#draft;
    const { neighbours, edges, size } = this.#merged;
    const share = Math.ceil(size / Math.ceil(size / LONGEST_CHUNK));
    const chunks: Chunk[] = [];
    if (size === 0) draft.free(CHUNKS, replaced);
    for (let start = 0; start < size; start += share) {
      const end = Math.min(start + share, size);
      const page = start === 0 && replaced !== NO_PAGE ? replaced : draft.allocate(CHUNKS);
      draft.put(CHUNKS, page, new ChunkPage(neighbours.slice(start, end), edges.slice(start, end)));
      draft.spillIfFull();
      chunks.push({ page, count: end - start, neighbour: neighbours[start], edge: edges[start] });
    }
    return chunks;
  }

  #cutLeaves(replaced: number, isLoad: boolean): LeafPiece[] {
    const draft = this.#draft;
    const [slots, offsets, { bytes, length }] = [this.#slots, this.#offsets, this.#output];
    const grownSize = draft.pages.catalog.count("edge") / EDGES_PER_LEAF_BYTE;
    const size = Math.min(Math.max(grownSize, LEAF_BYTES.least), LEAF_BYTES.most);
    // Each node also takes two bytes for its offset.
    const sizeBetween = (start: number, end: number): number => offsets[end] - offsets[start] + 2 * (end - start);
    const total = sizeBetween(0, slots.length);
    const count = isLoad && total > 2 * size ? Math.ceil(total / size) : Math.ceil(total / (3 * size));
    const share = total / count;
    const pieces: LeafPiece[] = [];
    if (length === 0 && replaced !== NO_PAGE) draft.free(LEAVES, replaced);
    for (let start = 0, end = 0; start < slots.length; start = end) {
      end = firstReached(start + 1, slots.length, (at) => sizeBetween(start, at) >= share);
      const hubs = [...this.#hubs].filter(
        ([key]) => slotOfHub(key) >= slots[start] && slotOfHub(key) <= slots[end - 1],
      );
      const ownOffsets = offsets.slice(start, end + 1).map((offset) => offset - offsets[start]);
      const packed = encodeLeaf(
        slots.slice(start, end),
        ownOffsets,
        bytes.subarray(offsets[start], offsets[end]),
        hubs,
      );
      const page = start === 0 && replaced !== NO_PAGE ? replaced : draft.allocate(LEAVES);
      draft.put(LEAVES, page, new LeafPage(packed));
      pieces.push({ first: slots[start], page });
    }
    return pieces;
  }
}

import { pack, unpack } from "../codec/msgpack.ts";
import { NumberList, type PackedNumbers, packIntegers } from "../codec/numbers.ts";
import type { RunReader } from "../codec/runs.ts";
import { type PackedSlots, packSlots, SlotSet } from "../codec/slot-set.ts";
import { PackedPage } from "./page.ts";

const HUB_SLOT_SHIFT = 15;

export function hubKey(slot: number, labelSet: number): number {
  return (slot << HUB_SLOT_SHIFT) | labelSet;
}

export function slotOfHub(key: number): number {
  return key >> HUB_SLOT_SHIFT;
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
export type StoredHubs = [key: number, chunks: StoredChunk[]][];
type StoredLeaf = [slots: PackedSlots, offsets: PackedNumbers, runs: Uint8Array, hubs: StoredHubs];

const NO_HUBS: ReadonlyMap<number, Hub> = new Map();
const EMPTY: StoredLeaf = [packSlots([]), packIntegers([0]), new Uint8Array(0), []];
const HUB_BYTES = 160;
const CHUNK_BYTES = 64;

export function decodeHubs(hubs: StoredHubs): ReadonlyMap<number, Hub> {
  const chunkOf = ([page, count, neighbour, edge]: StoredChunk): Chunk => ({ page, count, neighbour, edge });
  return hubs.length === 0 ? NO_HUBS : new Map(hubs.map(([key, chunks]) => [key, hubOf(chunks.map(chunkOf))]));
}

/** `offsets` says where each node's runs start in `runs`, and then where the last node's end. */
export function encodeLeaf(
  slots: readonly number[],
  offsets: readonly number[],
  runs: Uint8Array,
  hubs: Iterable<readonly [number, Hub]>,
): Uint8Array {
  const store = ({ page, count, neighbour, edge }: Chunk): StoredChunk => [page, count, neighbour, edge];
  const storedHubs: StoredHubs = Array.from(hubs, ([key, hub]) => [key, hub.chunks.map(store)]);
  return pack([packSlots(slots), packIntegers(offsets), runs, storedHubs]);
}

/** One direction of the edges of a range of nodes. A read decodes only the runs that it wants. */
export class LeafPage extends PackedPage {
  readonly slots: SlotSet;
  readonly offsets: NumberList;
  readonly runs: Uint8Array;
  readonly hubs: ReadonlyMap<number, Hub>;

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    const [slots, offsets, runs, hubs] = bytes === null ? EMPTY : unpack<StoredLeaf>(bytes);
    this.slots = new SlotSet(slots);
    this.offsets = new NumberList(offsets);
    this.runs = runs;
    this.hubs = decodeHubs(hubs);
    this.bytes += this.slots.bytes;
    for (const hub of this.hubs.values()) this.bytes += HUB_BYTES + hub.chunks.length * CHUNK_BYTES;
  }

  /** Points the reader at the runs of the node with this index in `slots`, and gives their length. */
  openRuns(reader: RunReader, index: number): number {
    const start = this.offsets.integerAt(index);
    const end = this.offsets.integerAt(index + 1);
    reader.open(this.runs, start, end);
    return end - start;
  }
}

export const NO_LEAF = new LeafPage(null);

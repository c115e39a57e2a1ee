import type { ElementKind } from "../../values/value.ts";
import type { Upgrade } from "../catalog/catalog.ts";
import { bytesOf, int32sOf, unpack, unpackCopying } from "../codec/msgpack.ts";
import { writeRun } from "../codec/runs.ts";
import { type Packed, unpackValue } from "../codec/value-codec.ts";
import { ByteWriter } from "../codec/varint.ts";
import type { Counters } from "../durable/kv.ts";
import type { EarlierFormat } from "../durable/records.ts";
import { numberOf } from "../keys.ts";
import { ChunkPage } from "../pages/chunk-page.ts";
import { DirectoryPage } from "../pages/directory-page.ts";
import { EMPTY_GROUP, GroupPage } from "../pages/group-page.ts";
import { decodeHubs, encodeLeaf, hubKey, type StoredHubs } from "../pages/leaf-page.ts";
import { GROUP_SHIFT, GROUP_SLOTS, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { CHUNKS, EDGES, INCOMING, LEAVES, NODES, OUTGOING, spaceOf, TREES } from "../pages/spaces.ts";
import { TreePage } from "../pages/tree-page.ts";
import { type OldRecords, oldKey, type PagePrefix } from "./keys.ts";
import { FORMAT_1_SPACES, OLD_EDGE_SHIFT } from "./pages.ts";

/**
 * An adjacency page of format 1 holds this many nodes. It becomes a leaf: outgoing page N is 2N + 1, and incoming 2N +
 * 2.
 */
const OLD_LEAF_SLOTS = 128;
const OLD_LABEL_SET_MASK = 0x7fff;

export function oldLeafCount(nodeLimit: number): number {
  return 2 * Math.ceil(nodeLimit / OLD_LEAF_SLOTS);
}

/** Pages that keep their number, and whose old key goes when they are first written. */
export const SAME_NUMBER: ReadonlyMap<Space, PagePrefix> = new Map<Space, PagePrefix>([
  [CHUNKS, "h"],
  [TREES, "t"],
]);

/**
 * Makes a page of this format from the keys of format 1, whenever one that has never been written is read. So
 * everything above it, from snapshots to reads at the edge, works during an upgrade as it does afterwards. A group's
 * page comes with its label sets only: `UnmovedElements` has the values.
 */
export class Translator implements EarlierFormat {
  readonly #old: OldRecords;
  readonly #upgrade: Upgrade;

  constructor(old: OldRecords, upgrade: Upgrade) {
    this.#old = old;
    this.#upgrade = upgrade;
  }

  read(key: number, counters: Counters): Uint8Array | null {
    const space = spaceOf(key);
    const number = numberOf(key);
    if (space === NODES || space === EDGES) return this.#group(space === NODES ? "node" : "edge", number, counters);
    if (space === OUTGOING || space === INCOMING) return this.#directory(number, space === OUTGOING ? 1 : 2);
    if (space === LEAVES) return this.#leaf(number, counters);
    const prefix = SAME_NUMBER.get(space) ?? FORMAT_1_SPACES.get(space);
    const bytes = prefix === undefined ? null : this.#old.read(oldKey(prefix, number), counters);
    if (bytes === null || !SAME_NUMBER.has(space)) return bytes;
    return space === CHUNKS ? translateChunk(bytes) : translateTree(bytes);
  }

  discard(key: number, counters: Counters): void {
    const prefix = SAME_NUMBER.get(spaceOf(key));
    if (prefix !== undefined) this.#old.write(oldKey(prefix, numberOf(key)), null, counters);
  }

  #group(kind: ElementKind, number: number, counters: Counters): Uint8Array | null {
    const first = number << GROUP_SHIFT;
    if (first < this.#upgrade[kind].next || first >= this.#upgrade[kind].idLimit) return null;
    const group = GroupPage.decode(null);
    const perPage = kind === "node" ? GROUP_SLOTS : 1 << OLD_EDGE_SHIFT;
    for (let slot = 0; slot < GROUP_SLOTS; slot += perPage) {
      const bytes = this.#old.read(oldKey(kind === "node" ? "n" : "e", (first + slot) / perPage), counters);
      if (bytes !== null) bytesOf(group.labelSets.subarray(slot)).set(unpack<Uint8Array[]>(bytes)[0]);
    }
    return group.encode() ?? EMPTY_GROUP;
  }

  #directory(number: number, firstLeaf: number): Uint8Array | null {
    const first = number << GROUP_SHIFT;
    if (!this.#hasOldAdjacency(first)) return null;
    const length = Math.ceil(Math.min(GROUP_SLOTS, this.#upgrade.node.idLimit - first) / OLD_LEAF_SLOTS);
    const firsts = Array.from({ length }, (_, index) => index * OLD_LEAF_SLOTS);
    const leaves = firsts.map((slot) => oldLeafCount(first + slot) + firstLeaf);
    return new DirectoryPage(firsts, leaves).encode();
  }

  #leaf(number: number, counters: Counters): Uint8Array | null {
    const page = (number - 1) >> 1;
    if (!this.#hasOldAdjacency(page * OLD_LEAF_SLOTS)) return null;
    const bytes = this.#old.read(oldKey(number % 2 === 1 ? "ao" : "ai", page), counters);
    if (bytes === null) return encodeLeaf([], [0], new Uint8Array(0), []);
    return translateLeaf(bytes, (page * OLD_LEAF_SLOTS) & SLOT_MASK);
  }

  #hasOldAdjacency(node: number): boolean {
    return node >> GROUP_SHIFT >= this.#upgrade.nextDirectory && node < this.#upgrade.node.idLimit;
  }
}

/** The words are five arrays in turn: each node's first run, each run's key, each run's start, neighbours and edges. */
function translateLeaf(bytes: Uint8Array, firstSlot: number): Uint8Array {
  const [packed, hubs] = unpack<[Uint8Array, StoredHubs]>(bytes);
  const words = int32sOf(packed);
  const runCount = words[OLD_LEAF_SLOTS];
  const keys = words.subarray(OLD_LEAF_SLOTS + 1);
  const starts = keys.subarray(runCount);
  const neighbours = starts.subarray(runCount + 1);
  const entries = { neighbours, edges: neighbours.subarray(starts[runCount]) };
  const runs = new ByteWriter();
  const slots: number[] = [];
  const offsets: number[] = [];
  for (let slot = 0; slot < OLD_LEAF_SLOTS; slot++) {
    if (words[slot] === words[slot + 1]) continue;
    slots.push(firstSlot + slot);
    offsets.push(runs.length);
    for (let run = words[slot]; run < words[slot + 1]; run++) {
      writeRun(runs, keys[run] & OLD_LABEL_SET_MASK, entries, starts[run], starts[run + 1]);
    }
  }
  const movedHubs: StoredHubs = hubs.map(([key, chunks]) => [key + hubKey(firstSlot, 0), chunks]);
  return encodeLeaf(slots, [...offsets, runs.length], runs.written(), decodeHubs(movedHubs));
}

function translateChunk(bytes: Uint8Array): Uint8Array {
  const [neighbours, edges] = unpack<Uint8Array[]>(bytes).map(int32sOf);
  return new ChunkPage(neighbours, edges).encode();
}

function translateTree(bytes: Uint8Array): Uint8Array {
  const [packed, children] = unpackCopying<[Packed[][], number[] | null]>(bytes);
  const entries = packed.map((entry) => entry.map(unpackValue));
  return TreePage.of(entries, children).encode();
}

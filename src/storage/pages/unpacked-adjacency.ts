import { type Entries, RunReader } from "../codec/runs.ts";
import { NOT_FOUND } from "../codec/slot-set.ts";
import type { Hub, LeafPage } from "./leaf-page.ts";
import { Page } from "./page.ts";

export const BLOCK_SHIFT = 7;
export const BLOCK_SLOTS = 1 << BLOCK_SHIFT;

/** Stands for the label set of a node's only run, when its leaf was not in memory. */
export const NOT_UNPACKED = -1;

const HUB_BYTES = 64;

/** The `serial` of each page that a block was made from. */
interface Sources {
  readonly directory: number;
  readonly leaves: readonly number[];
}

/**
 * One direction of the edges of 128 nodes, as compressed sparse rows. It is made from leaves that are read often, and
 * is never stored. It takes about three times their memory, and a search through it needs no directory and no decoding.
 */
export class UnpackedAdjacency extends Page {
  /**
   * Four lists in turn. For each node, and one more: where its first run is. For each run, and one more: its label set,
   * and where its entries start. Then the neighbours, and then the edges. A run with no entries is a hub.
   */
  readonly words: Int32Array;
  /** A view of `words` in which each edge has the position of its neighbour. */
  readonly edges: Int32Array;
  /** Whether every node's leaf was in memory. */
  readonly isWhole: boolean;
  readonly hubs: ReadonlyMap<number, Hub>;
  readonly sources: Sources;
  /** The last `adjacencyVersion` that was found to have those sources. */
  version = 0;

  /** `leaves` has each node's leaf, or undefined where that is not in memory. */
  constructor(firstSlot: number, leaves: readonly (LeafPage | undefined)[], sources: Sources) {
    super(0);
    const runs = new RunReader();
    const open = (leaf: LeafPage, node: number): void => {
      const index = leaf.slots.indexOf(firstSlot + node);
      if (index === NOT_FOUND) runs.open(leaf.runs, 0, 0);
      else leaf.openRuns(runs, index);
    };
    let runCount = 0;
    let entryCount = 0;
    for (const [node, leaf] of leaves.entries()) {
      if (leaf === undefined) runCount++;
      else for (open(leaf, node); runs.next(); runCount++) entryCount += runs.count;
    }
    let run = BLOCK_SLOTS + 1;
    let entry = run + 2 * (runCount + 1);
    const words = new Int32Array(entry + 2 * entryCount);
    const entries: Entries = { neighbours: words, edges: words.subarray(entryCount) };
    const addRun = (labelSet: number): void => {
      words[run++] = labelSet;
      words[run++] = entry;
    };
    for (const [node, leaf] of leaves.entries()) {
      words[node] = run;
      if (leaf === undefined) addRun(NOT_UNPACKED);
      else {
        for (open(leaf, node); runs.next(); entry += runs.count) {
          addRun(runs.labelSet);
          runs.decode(entries, entry);
        }
      }
    }
    words[BLOCK_SLOTS] = run;
    addRun(0);
    this.words = words;
    this.edges = entries.edges;
    this.hubs = new Map(new Set(leaves).values().flatMap((leaf) => leaf?.hubs ?? []));
    this.isWhole = !leaves.includes(undefined);
    this.sources = sources;
    this.bytes += words.byteLength;
    for (const hub of this.hubs.values()) this.bytes += HUB_BYTES * (1 + hub.chunks.length);
  }

  encode(): never {
    throw new Error("Expected unpacked adjacency never to be written");
  }
}

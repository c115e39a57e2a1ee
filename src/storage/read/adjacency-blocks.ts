import type { PageTable } from "../cache/page-table.ts";
import { keyOf, SPACE_IDS } from "../keys.ts";
import type { DirectoryPage } from "../pages/directory-page.ts";
import type { LeafPage } from "../pages/leaf-page.ts";
import { GROUP_SHIFT, SLOT_MASK } from "../pages/page.ts";
import type { Space } from "../pages/space.ts";
import { LEAVES, OUTGOING } from "../pages/spaces.ts";
import { BLOCK_SHIFT, BLOCK_SLOTS, UnpackedAdjacency } from "../pages/unpacked-adjacency.ts";
import type { Pages } from "./pages.ts";

/** In place of the serial of a leaf that was not in memory. */
const NOT_USED = -1;

/**
 * The unpacked adjacency in the cache, for one view and direction. No write has to tell it anything: the first view of
 * a later commit to use a block checks that its own directory and leaves are the very ones that the block was made
 * from.
 */
export class AdjacencyBlocks {
  readonly #pages: Pages;
  readonly #directories: Space<DirectoryPage>;
  readonly #spaceId: number;
  readonly #table: PageTable;

  constructor(pages: Pages, directories: Space<DirectoryPage>) {
    this.#pages = pages;
    this.#directories = directories;
    this.#spaceId = directories === OUTGOING ? SPACE_IDS.unpackedOutgoing : SPACE_IDS.unpackedIncoming;
    this.#table = pages.cached.tables[this.#spaceId];
  }

  find(node: number): UnpackedAdjacency | null {
    const number = node >> BLOCK_SHIFT;
    return (this.#table.checked(number, this.#pages.token) as UnpackedAdjacency | null) ?? this.#check(number);
  }

  /** Counts a read of a packed leaf, and unpacks the node's block once there have been enough. */
  notePackedRead(directory: DirectoryPage, node: number): void {
    const pages = this.#pages;
    const place = (node & SLOT_MASK) >> BLOCK_SHIFT;
    if (!pages.shouldUnpack(++directory.packedReads[place], BLOCK_SLOTS)) return;
    directory.packedReads[place] = 0;
    const firstSlot = place << BLOCK_SHIFT;
    const inMemory = new Map(leavesOf(directory, firstSlot).map((leaf) => [leaf, this.#inMemory(leaf)]));
    const leaves = Array.from({ length: BLOCK_SLOTS }, (_, at) => inMemory.get(directory.leafFor(firstSlot + at)));
    const sources = {
      directory: directory.serial,
      leaves: Array.from(inMemory.values(), (leaf) => leaf?.serial ?? NOT_USED),
    };
    const block = new UnpackedAdjacency(firstSlot, leaves, sources);
    pages.budget.step(BLOCK_SLOTS + (block.words.length >> 4));
    block.version = pages.adjacencyVersion;
    block.key = keyOf(this.#spaceId, node >> BLOCK_SHIFT);
    this.#table.set(node >> BLOCK_SHIFT, block, pages.token);
  }

  #check(number: number): UnpackedAdjacency | null {
    const block = this.#table.find(number) as UnpackedAdjacency | null;
    if (block === null) return null;
    const { adjacencyVersion, token } = this.#pages;
    if (block.version !== adjacencyVersion && !this.#hasSources(block, number << BLOCK_SHIFT)) {
      this.#table.drop(number);
      return null;
    }
    block.version = adjacencyVersion;
    block.used = true;
    this.#pages.counters.cacheHits++;
    this.#table.check(number, token);
    return block;
  }

  #hasSources({ sources }: UnpackedAdjacency, firstNode: number): boolean {
    const directory = this.#pages.get(this.#directories, firstNode >> GROUP_SHIFT);
    const isSame = (leaf: number, at: number): boolean =>
      sources.leaves[at] === NOT_USED || sources.leaves[at] === this.#inMemory(leaf)?.serial;
    return directory.serial === sources.directory && leavesOf(directory, firstNode & SLOT_MASK).every(isSame);
  }

  #inMemory(leaf: number): LeafPage | undefined {
    // A replica's stand-in for a page that it lacks has no bytes.
    const page = this.#pages.inMemory(LEAVES, leaf);
    return page?.packed ? page : undefined;
  }
}

function leavesOf(directory: DirectoryPage, firstSlot: number): readonly number[] {
  return directory.leaves.slice(directory.indexFor(firstSlot), directory.indexFor(firstSlot + BLOCK_SLOTS - 1) + 1);
}

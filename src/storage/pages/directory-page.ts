import { pack, unpack } from "../codec/msgpack.ts";
import { GROUP_SLOTS, Page } from "./page.ts";
import { BLOCK_SLOTS } from "./unpacked-adjacency.ts";

/** No page is ever given this number. */
export const NO_PAGE = 0;

/** A look-up jumps to the stretch of 16 slots that it wants, and searches from there. */
const STRETCH_SHIFT = 4;

/**
 * Which leaf holds the adjacency, in one direction, of each node of a group. A leaf takes the slots from its own first
 * up to the next leaf's, and the first leaf starts at 0.
 */
export class DirectoryPage extends Page {
  readonly firsts: readonly number[];
  readonly leaves: readonly number[];
  /** For each block of nodes: how often it has been read since it was last unpacked. */
  readonly packedReads = new Array<number>(GROUP_SLOTS / BLOCK_SLOTS).fill(0);
  /** The index of the leaf at the start of each stretch. */
  readonly #stretches: number[] = [];

  constructor(firsts: readonly number[], leaves: readonly number[]) {
    super(8 * (2 * leaves.length + (GROUP_SLOTS >> STRETCH_SHIFT)));
    this.firsts = firsts;
    this.leaves = leaves;
    for (let slot = 0, index = 0; slot < GROUP_SLOTS; slot += 1 << STRETCH_SHIFT) {
      index = this.#search(index, slot);
      this.#stretches.push(index);
    }
  }

  static decode(bytes: Uint8Array | null): DirectoryPage {
    const [firsts, leaves] = bytes === null ? [[], []] : unpack<number[][]>(bytes);
    return new DirectoryPage(firsts, leaves);
  }

  indexFor(slot: number): number {
    return this.#search(this.#stretches[slot >> STRETCH_SHIFT], slot);
  }

  leafFor(slot: number): number {
    return this.leaves.length === 0 ? NO_PAGE : this.leaves[this.indexFor(slot)];
  }

  encode(): Uint8Array | null {
    return this.leaves.length === 0 ? null : pack([this.firsts, this.leaves]);
  }

  #search(from: number, slot: number): number {
    const { firsts } = this;
    let index = from;
    while (index + 1 < firsts.length && firsts[index + 1] <= slot) index++;
    return index;
  }
}

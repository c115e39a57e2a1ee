import { pack, unpack } from "../../codec/msgpack.ts";
import { PackedPage } from "../../pages/page.ts";
import { firstReached } from "../../search.ts";

export const NO_BYTES = new Uint8Array(0);

/** A word as the index files it: behind one character that says which of the index's properties it is in. */
export function termFor(property: number, word: string): string {
  return String.fromCharCode(property) + word;
}

/**
 * Some terms in order, each with a block of postings. A posting is varints: twice the difference from the block's last
 * id, plus 1 if the term occurs once; otherwise how often it occurs; and the differences between its positions.
 */
export class PostingsPage extends PackedPage {
  readonly termCount: number;
  readonly blocks: Uint8Array;
  /** The terms, end to end. */
  readonly #text: string;
  /** Two little-endian 16-bit numbers for each term: where it starts in the text, and where its block starts. */
  readonly #starts: Uint8Array;

  constructor(packed: Uint8Array | null) {
    super(packed);
    [this.#text, this.#starts, this.blocks] =
      packed === null ? ["", NO_BYTES, NO_BYTES] : unpack<[string, Uint8Array, Uint8Array]>(packed);
    this.termCount = this.#starts.length / 4;
    this.grow(2 * this.#text.length);
  }

  static of(terms: readonly string[], blockStarts: readonly number[], blocks: Uint8Array): PostingsPage {
    const starts = new DataView(new ArrayBuffer(4 * terms.length));
    for (let at = 0, textStart = 0; at < terms.length; textStart += terms[at++].length) {
      starts.setUint16(4 * at, textStart, true);
      starts.setUint16(4 * at + 2, blockStarts[at], true);
    }
    return new PostingsPage(pack([terms.join(""), new Uint8Array(starts.buffer), blocks]));
  }

  term(at: number): string {
    return this.#text.slice(this.#start(at, 0), at + 1 < this.termCount ? this.#start(at + 1, 0) : undefined);
  }

  /** Past the last term, it is where the last block ends. */
  blockStart(at: number): number {
    return at < this.termCount ? this.#start(at, 2) : this.blocks.length;
  }

  /** The place of the first term that is not below this one. */
  find(term: string): number {
    return firstReached(0, this.termCount, (at) => this.term(at) >= term);
  }

  #start(at: number, offset: number): number {
    return this.#starts[4 * at + offset] | (this.#starts[4 * at + offset + 1] << 8);
  }
}

const BLOCK_BITS = 4096;
/** With its typed array and its entry in the map. */
const BLOCK_BYTES = BLOCK_BITS / 8 + 160;

/** A set of records' keys, at a bit for each key in the ranges that it uses. A graph can have millions. */
export class KeySet {
  readonly #blocks = new Map<number, Uint8Array>();

  get bytes(): number {
    return this.#blocks.size * BLOCK_BYTES;
  }

  add(key: number): void {
    const index = Math.floor(key / BLOCK_BITS);
    const block = this.#blocks.get(index) ?? new Uint8Array(BLOCK_BITS / 8);
    block[(key % BLOCK_BITS) >> 3] |= 1 << (key % 8);
    this.#blocks.set(index, block);
  }

  has(key: number): boolean {
    const block = this.#blocks.get(Math.floor(key / BLOCK_BITS));
    return block !== undefined && (block[(key % BLOCK_BITS) >> 3] & (1 << (key % 8))) !== 0;
  }
}

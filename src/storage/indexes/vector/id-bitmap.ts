/** A set of element ids, as one bit for each id below a limit. */
export class IdBitmap {
  size = 0;
  readonly #words: Int32Array;

  constructor(idLimit: number) {
    this.#words = new Int32Array((idLimit >> 5) + 1);
  }

  get bytes(): number {
    return this.#words.byteLength;
  }

  has(id: number): boolean {
    return (this.#words[id >> 5] & (1 << id)) !== 0;
  }

  add(id: number): void {
    if (!this.has(id)) this.size++;
    this.#words[id >> 5] |= 1 << id;
  }

  delete(id: number): void {
    if (this.has(id)) this.size--;
    this.#words[id >> 5] &= ~(1 << id);
  }

  /** Where a list has ids of this set. */
  positionsIn(ids: Int32Array): number[] {
    const positions: number[] = [];
    for (let at = 0; at < ids.length; at++) if (this.has(ids[at])) positions.push(at);
    return positions;
  }

  /** In ascending order. */
  *[Symbol.iterator](): Generator<number> {
    const words = this.#words;
    for (let at = 0; at < words.length; at++) {
      for (let word = words[at]; word !== 0; word &= word - 1) yield 32 * at + 31 - Math.clz32(word & -word);
    }
  }
}

/** Collects the chunks of a body. It copies them, since a chunk of a few bytes can keep a large buffer alive. */
export class ByteBuffer {
  #bytes = new Uint8Array(0);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** The memory that it will take once it holds `length` bytes. */
  capacityFor(length: number): number {
    return length <= this.#bytes.length ? this.#bytes.length : 2 ** Math.ceil(Math.log2(length));
  }

  append(chunk: Uint8Array): void {
    const length = this.#length + chunk.length;
    if (length > this.#bytes.length) {
      const larger = new Uint8Array(this.capacityFor(length));
      larger.set(this.#bytes.subarray(0, this.#length));
      this.#bytes = larger;
    }
    this.#bytes.set(chunk, this.#length);
    this.#length = length;
  }

  /** As `take`, but it keeps its memory: the bytes are valid only until the next `append`. */
  drain(): Uint8Array {
    const bytes = this.#bytes.subarray(0, this.#length);
    this.#length = 0;
    return bytes;
  }

  /** Gives what it holds, and is then empty. */
  take(): Uint8Array {
    const bytes = this.drain();
    this.#bytes = new Uint8Array(0);
    return bytes;
  }
}

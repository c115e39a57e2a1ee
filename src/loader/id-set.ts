const FIRST_SLOTS = 1024;

/**
 * A set of ids that keeps a 64-bit hash of each, in a table with open addressing. A `Set` of the ids themselves would
 * keep the whole file's text alive, and stops at 16 million.
 */
export class IdSet {
  /** Two words for each slot. The second is never 0 in one that is taken. */
  #words = new Int32Array(2 * FIRST_SLOTS);
  #size = 0;

  /** False if it was there already. */
  add(id: string): boolean {
    let low = 0x811c9dc5;
    let high = id.length;
    for (let at = 0; at < id.length; at++) {
      const code = id.charCodeAt(at);
      low = Math.imul(low ^ code, 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high ^ code, 0x85ebca6b);
      high ^= high >>> 13;
    }
    if (!this.#insert(low | 0, high || 1)) return false;
    if (++this.#size * 4 > this.#words.length) this.#grow();
    return true;
  }

  #insert(low: number, high: number): boolean {
    const words = this.#words;
    const mask = words.length - 1;
    let at = (low << 1) & mask;
    for (; words[at + 1] !== 0; at = (at + 2) & mask) if (words[at] === low && words[at + 1] === high) return false;
    words[at] = low;
    words[at + 1] = high;
    return true;
  }

  #grow(): void {
    const old = this.#words;
    this.#words = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.#insert(old[at], old[at + 1]);
  }
}

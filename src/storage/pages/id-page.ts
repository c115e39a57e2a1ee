import { bytesOf, int32sOf, pack, unpack } from "../codec/msgpack.ts";
import { Page } from "./page.ts";

/** An entry is three words: the two halves of an `_id`'s fingerprint, and the element. */
export const HIGH = 0;
export const LOW = 1;
export const ELEMENT = 2;
export const ENTRY_WORDS = 3;

/** Linear hashing: adding a bucket moves entries out of just one other. */
export function bucketOf(hash: number, buckets: number): number {
  const mask = (1 << (32 - Math.clz32(buckets - 1))) - 1;
  const bucket = hash & mask;
  return bucket < buckets ? bucket : bucket & (mask >> 1);
}

/**
 * One bucket of the table from `_id` to element. The low half of a fingerprint picks it, and the high half sorts it.
 */
export class IdPage extends Page {
  readonly words: Int32Array;

  constructor(words: Int32Array) {
    super(words.byteLength);
    this.words = words;
  }

  static decode(bytes: Uint8Array | null): IdPage {
    return new IdPage(bytes === null ? new Int32Array(0) : int32sOf(unpack<Uint8Array>(bytes)));
  }

  /** Adds the elements that have this fingerprint to `found`. */
  find(high: number, low: number, found: number[]): void {
    const { words } = this;
    // Fingerprints are spread evenly, so an entry lies close to where its own points.
    let at = Math.floor((high / 2 ** 31) * (words.length / ENTRY_WORDS)) * ENTRY_WORDS;
    while (at > 0 && words[at - ENTRY_WORDS + HIGH] >= high) at -= ENTRY_WORDS;
    while (at < words.length && words[at + HIGH] < high) at += ENTRY_WORDS;
    for (; at < words.length && words[at + HIGH] === high; at += ENTRY_WORDS) {
      if (words[at + LOW] === low) found.push(words[at + ELEMENT]);
    }
  }

  encode(): Uint8Array | null {
    return this.words.length === 0 ? null : pack(bytesOf(this.words));
  }
}

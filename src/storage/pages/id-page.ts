import { ABSENT } from "../graph.ts";
import { HASH_RANGE } from "../hash.ts";
import { bytesOf, int32sOf, pack, unpack } from "./msgpack.ts";
import { Page } from "./page.ts";
import { type Packed, packText, unpackText } from "./value-codec.ts";

export interface IdEntry {
  readonly hash: number;
  readonly externalId: string;
  readonly id: number;
}

const WORDS_PER_ENTRY = 3;

export function idEntryBytes(externalId: string): number {
  return WORDS_PER_ENTRY * 4 + externalId.length;
}

/** Linear hashing: adding a bucket moves entries out of just one other. */
export function bucketOf(hash: number, buckets: number): number {
  const mask = (1 << (32 - Math.clz32(buckets - 1))) - 1;
  const bucket = hash & mask;
  return bucket < buckets ? bucket : bucket & (mask >> 1);
}

/** One bucket of the table from `_id` to element, sorted by hash. Its ids are one string, which keeps it compact. */
export class IdPage extends Page {
  /** For each entry: its hash, its element, and where its id ends in `#text`. */
  readonly #words: Int32Array;
  readonly #text: string;

  private constructor(words: Int32Array, text: string) {
    super(words.byteLength + text.length * (/[\u0100-\uffff]/.test(text) ? 2 : 1));
    this.#words = words;
    this.#text = text;
  }

  static of(entries: readonly IdEntry[]): IdPage {
    const sorted = entries.toSorted((a, b) => a.hash - b.hash);
    const words = new Int32Array(sorted.length * WORDS_PER_ENTRY);
    let at = 0;
    let end = 0;
    for (const { hash, id, externalId } of sorted) {
      end += externalId.length;
      words[at++] = hash;
      words[at++] = id;
      words[at++] = end;
    }
    return new IdPage(words, sorted.map((entry) => entry.externalId).join(""));
  }

  static decode(bytes: Uint8Array | null): IdPage {
    if (bytes === null) return IdPage.of([]);
    const [words, text] = unpack<[Uint8Array, Packed]>(bytes);
    return new IdPage(int32sOf(words), unpackText(text));
  }

  find(externalId: string, hash: number): number {
    const words = this.#words;
    // Hashes are spread evenly, so an entry lies close to where its hash points.
    let at = Math.floor((hash / HASH_RANGE) * (words.length / WORDS_PER_ENTRY)) * WORDS_PER_ENTRY;
    while (at > 0 && words[at - WORDS_PER_ENTRY] >= hash) at -= WORDS_PER_ENTRY;
    while (at < words.length && words[at] < hash) at += WORDS_PER_ENTRY;
    for (; at < words.length && words[at] === hash; at += WORDS_PER_ENTRY) {
      const start = at === 0 ? 0 : words[at - 1];
      if (words[at + 2] - start === externalId.length && this.#text.startsWith(externalId, start)) return words[at + 1];
    }
    return ABSENT;
  }

  entries(): IdEntry[] {
    const words = this.#words;
    const entries: IdEntry[] = [];
    for (let at = 0; at < words.length; at += WORDS_PER_ENTRY) {
      const externalId = this.#text.slice(at === 0 ? 0 : words[at - 1], words[at + 2]);
      entries.push({ hash: words[at], externalId, id: words[at + 1] });
    }
    return entries;
  }

  encode(): Uint8Array | null {
    return this.#words.length === 0 ? null : pack([bytesOf(this.#words), packText(this.#text)]);
  }
}

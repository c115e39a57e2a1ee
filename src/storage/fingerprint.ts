import { rotateLeft } from "./durable/checksum.ts";

const ROUNDS_PER_OUTPUT = 3;

/** The two halves of the last fingerprint taken, which saves an allocation for each. Read them at once. */
const halves = new Int32Array(2);

/**
 * 63 bits that stand for an `_id`: HalfSipHash-1-3 of its UTF-16 code units, less one bit so that the first half is
 * never negative. The key is a secret of the graph, so nobody can choose ids that collide. These are stored, so they
 * can never change.
 */
export function fingerprint(text: string, key: readonly [number, number]): Int32Array {
  let v0 = key[0] | 0;
  let v1 = key[1] ^ 0xee;
  let v2 = key[0] ^ 0x6c796765;
  let v3 = key[1] ^ 0x74656462;
  const wholeWords = text.length >> 1;
  const lastWord = ((2 * text.length) << 24) | (text.length % 2 === 0 ? 0 : text.charCodeAt(text.length - 1));
  // One round for each word of the text, and then those of the two outputs.
  for (let round = 0; round <= wholeWords + 2 * ROUNDS_PER_OUTPUT; round++) {
    let word = 0;
    if (round < wholeWords) word = text.charCodeAt(2 * round) | (text.charCodeAt(2 * round + 1) << 16);
    else if (round === wholeWords) word = lastWord;
    else if (round === wholeWords + 1) v2 ^= 0xee;
    else if (round === wholeWords + 1 + ROUNDS_PER_OUTPUT) {
      halves[0] = (v1 ^ v3) >>> 1;
      v1 ^= 0xdd;
    }
    v3 ^= word;
    v0 = (v0 + v1) | 0;
    v1 = rotateLeft(v1, 5) ^ v0;
    v2 = (v2 + v3) | 0;
    v3 = rotateLeft(v3, 8) ^ v2;
    v0 = (rotateLeft(v0, 16) + v3) | 0;
    v3 = rotateLeft(v3, 7) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = rotateLeft(v1, 13) ^ v2;
    v2 = rotateLeft(v2, 16);
    v0 ^= word;
  }
  halves[1] = v1 ^ v3;
  return halves;
}

/**
 * FarmHash's Fingerprint64, an algorithm by Geoff Pike of Google. Its packages on npm are native or WebAssembly
 * code that a Worker cannot load. Sums and products are cut to 64 bits wherever the high bits could show.
 */
const K0 = 0xc3a5c85c97cb3127n;
const K1 = 0xb492b66fbe98f273n;
const K2 = 0x9ae16a3b2f90404fn;
const SEED = 81n;
const BLOCK_BYTES = 64;

type Pair = readonly [bigint, bigint];
/** The 64-bit word at an offset. */
type Words = (offset: number) => bigint;

const cut = (value: bigint): bigint => BigInt.asUintN(64, value);
const mix = (value: bigint): bigint => cut(value) ^ (cut(value) >> 47n);
const rotate = (value: bigint, bits: bigint): bigint => cut((cut(value) >> bits) | (value << (64n - bits)));

function combine(u: bigint, v: bigint, multiplier: bigint): bigint {
  return cut(mix((v ^ mix((u ^ v) * multiplier)) * multiplier) * multiplier);
}

export function fingerprint64(bytes: Uint8Array): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const word: Words = (offset) => view.getBigUint64(offset, true);
  if (bytes.length <= 16) return ofShort(view, word);
  return bytes.length <= BLOCK_BYTES ? ofMedium(bytes.length, word) : ofLong(bytes.length, word);
}

function ofShort(view: DataView, word: Words): bigint {
  const length = view.byteLength;
  const multiplier = K2 + BigInt(2 * length);
  if (length >= 8) {
    const [first, last] = [word(0) + K2, word(length - 8)];
    return combine(rotate(last, 37n) * multiplier + first, (rotate(first, 25n) + last) * multiplier, multiplier);
  }
  if (length >= 4) {
    const [first, last] = [0, length - 4].map((offset) => BigInt(view.getUint32(offset, true)));
    return combine(BigInt(length) + (first << 3n), last, multiplier);
  }
  if (length === 0) return K2;
  const low = BigInt(view.getUint8(0) + (view.getUint8(length >> 1) << 8));
  const high = BigInt(length + (view.getUint8(length - 1) << 2));
  return cut(mix((low * K2) ^ (high * K0)) * K2);
}

function ofMedium(length: number, word: Words): bigint {
  const multiplier = K2 + BigInt(2 * length);
  const a = word(0) * (length <= 32 ? K1 : K2);
  const b = word(8);
  const c = word(length - 8) * multiplier;
  const y = rotate(a + b, 43n) + rotate(c, 30n) + word(length - 16) * K2;
  const z = combine(y, a + rotate(b + K2, 18n) + c, multiplier);
  if (length <= 32) return z;
  const e = word(16) * multiplier;
  const f = word(24);
  const g = (y + word(length - 32)) * multiplier;
  const h = (z + word(length - 24)) * multiplier;
  return combine(rotate(e + f, 43n) + rotate(g, 30n) + h, e + rotate(f + a, 18n) + g, multiplier);
}

function ofHalfBlock(word: Words, at: number, seedA: bigint, seedB: bigint): Pair {
  const start = seedA + word(at);
  const sum = start + word(at + 8) + word(at + 16);
  return [cut(sum + word(at + 24)), cut(rotate(seedB + start + word(at + 24), 21n) + rotate(sum, 44n) + start)];
}

function ofLong(length: number, word: Words): bigint {
  let x = SEED * K2 + word(0);
  let y = SEED * K1 + 113n;
  let z = mix(y * K2 + 113n) * K2;
  let v: Pair = [0n, 0n];
  let w: Pair = [0n, 0n];
  const absorb = (at: number, multiplier: bigint, weight: bigint): void => {
    const nextZ = cut(rotate(x + y + v[0] + word(at + 8), 37n) * multiplier) ^ cut(w[1] * weight);
    y = cut(rotate(y + v[1] + word(at + 48), 42n) * multiplier + v[0] * weight + word(at + 40));
    x = cut(rotate(z + w[0], 33n) * multiplier);
    z = nextZ;
    v = ofHalfBlock(word, at, v[1] * multiplier, z + w[0]);
    w = ofHalfBlock(word, at + 32, x + w[1], y + word(at + 16));
  };
  for (let at = 0; at + BLOCK_BYTES < length; at += BLOCK_BYTES) absorb(at, K1, 1n);
  // The last block ends with the input, and so may overlap the one before.
  const multiplier = K1 + ((z & 0xffn) << 1n);
  const low = w[0] + BigInt((length - 1) % BLOCK_BYTES);
  v = [v[0] + low, v[1]];
  w = [low + v[0], w[1]];
  absorb(length - BLOCK_BYTES, multiplier, 9n);
  return combine(combine(v[0], w[0], multiplier) + mix(y) * K0 + z, combine(v[1], w[1], multiplier) + x, multiplier);
}

/**
 * HighwayHash with a 128-bit result, an algorithm by Jyrki Alakuijala, Bill Cox and Jan Wassenberg of Google. Its
 * state is four vectors of four 64-bit lanes, whose sums wrap as they are stored.
 */
export const KEY_BYTES = 32;

const PACKET_BYTES = 32;
const FINAL_ROUNDS = 6;
const LOW_HALF = 0xffffffffn;
const SEED_0 = [0xdbe6d5d5fe4cce2fn, 0xa4093822299f31d0n, 0x13198a2e03707344n, 0x243f6a8885a308d3n];
const SEED_1 = [0x3bd39e10cb0ef593n, 0xc0acf169b5f18a8cn, 0xbe5466cf34e90c6cn, 0x452821e638d01377n];
/** Where each byte of a pair of lanes comes from when they are zipped. */
const ZIPPER = [3, 12, 2, 5, 14, 1, 15, 0, 11, 4, 10, 13, 9, 6, 8, 7];

type Lanes = BigUint64Array;

const lanesOf = (bytes: Uint8Array): Lanes => new BigUint64Array(Uint8Array.from(bytes).buffer);
const swapHalves = (lane: bigint): bigint => (lane >> 32n) | (lane << 32n);

function addZipped(target: Lanes, source: Lanes): void {
  const bytes = new Uint8Array(source.buffer);
  const zipped = lanesOf(bytes.map((_, at) => bytes[(at & 16) + ZIPPER[at & 15]]));
  for (const [i, lane] of zipped.entries()) target[i] += lane;
}

/** Fills a packet with fewer than 32 bytes: the whole 32-bit words first, and the odd bytes in a place of their own. */
function lastPacket(tail: Uint8Array): Uint8Array {
  const packet = new Uint8Array(PACKET_BYTES);
  const odd = tail.subarray(tail.length & ~3);
  packet.set(tail.subarray(0, tail.length - odd.length));
  if (tail.length >= 16) packet.set(tail.subarray(-4), 28);
  else if (odd.length > 0) packet.set([odd[0], odd[odd.length >> 1], odd[odd.length - 1]], 16);
  return packet;
}

class State {
  readonly #mul0 = BigUint64Array.from(SEED_0);
  readonly #mul1 = BigUint64Array.from(SEED_1);
  readonly #v0: Lanes;
  readonly #v1: Lanes;

  constructor(key: Lanes) {
    this.#v0 = key.map((lane, i) => SEED_0[i] ^ lane);
    this.#v1 = key.map((lane, i) => SEED_1[i] ^ swapHalves(lane));
  }

  absorb(packet: Lanes): void {
    const [v0, v1] = [this.#v0, this.#v1];
    for (const [i, lane] of packet.entries()) {
      v1[i] += this.#mul0[i] + lane;
      this.#mul0[i] ^= (v1[i] & LOW_HALF) * (v0[i] >> 32n);
      v0[i] += this.#mul1[i];
      this.#mul1[i] ^= (v0[i] & LOW_HALF) * (v1[i] >> 32n);
    }
    addZipped(v0, v1);
    addZipped(v1, v0);
  }

  absorbTail(tail: Uint8Array): void {
    const { length } = tail;
    const halves = new Uint32Array(this.#v1.buffer);
    this.#v0.set(this.#v0.map((lane) => lane + BigInt(length) * (LOW_HALF + 2n)));
    halves.set(halves.map((half) => (half << length) | (half >>> (32 - length))));
    this.absorb(lanesOf(lastPacket(tail)));
  }

  finish(): Uint8Array {
    for (let round = 0; round < FINAL_ROUNDS; round++) {
      this.absorb(this.#v0.map((_, i) => swapHalves(this.#v0[i ^ 2])));
    }
    // GoogleSQL puts the high word first.
    const hash = BigUint64Array.from([1, 0], (i) => this.#v0[i] + this.#mul0[i] + this.#v1[i + 2] + this.#mul1[i + 2]);
    return new Uint8Array(hash.buffer);
  }
}

export function highwayHash128(input: Uint8Array, key: Uint8Array): Uint8Array {
  const state = new State(lanesOf(key));
  const whole = input.length - (input.length % PACKET_BYTES);
  for (let at = 0; at < whole; at += PACKET_BYTES) state.absorb(lanesOf(input.subarray(at, at + PACKET_BYTES)));
  if (whole < input.length) state.absorbTail(input.subarray(whole));
  return state.finish();
}

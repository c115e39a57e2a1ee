import { mix } from "../../hash.ts";

/** A prime above any width, so that its multiples visit every position once. */
const SCATTER = 8209;

/**
 * A fixed pseudo-random rotation, by the randomized Hadamard transform. It keeps every distance, and spreads a vector
 * evenly over its coordinates: (1, 0, 0, 0) becomes (±½, ±½, ±½, ±½). One quantizer then suits all of them.
 *
 * The transform needs a power of two, so it is applied to the first such block and then to the last, which overlap.
 * Stored entries depend on every detail of it.
 */
export class Rotation {
  readonly #width: number;
  readonly #block: number;
  /** For each of the two transforms: a random sign for each coordinate, times what keeps the length. */
  readonly #factors: Float64Array;
  readonly #work: Float64Array;

  /** Vectors are padded with zeros to `width`. */
  constructor(width: number) {
    this.#width = width;
    this.#block = 2 ** (31 - Math.clz32(width));
    this.#factors = new Float64Array(2 * this.#block);
    this.#work = new Float64Array(width);
    const scale = 1 / Math.sqrt(this.#block);
    for (let at = 0; at < this.#factors.length; at++) this.#factors[at] = mix(at + 1) & 1 ? scale : -scale;
  }

  /** Rotates `vector` times `scale`. */
  apply(vector: Float64Array, scale: number, into: Float32Array): void {
    const width = this.#width;
    const work = this.#work.fill(0);
    const stride = SCATTER % width;
    for (let at = 0, to = 0; at < vector.length; at++) {
      work[to] = vector[at] * scale;
      to += to + stride < width ? stride : stride - width;
    }
    hadamard(work, 0, this.#block, this.#factors, 0);
    hadamard(work, width - this.#block, this.#block, this.#factors, this.#block);
    into.set(work);
  }
}

/** Multiplies a block by its factors, and transforms it in place. Two levels at a time halve the loads and stores. */
function hadamard(values: Float64Array, start: number, length: number, factors: Float64Array, first: number): void {
  const end = start + length;
  for (let at = 0; at < length; at++) values[start + at] *= factors[first + at];
  let gap = 1;
  for (; 4 * gap <= length; gap *= 4) {
    for (let base = start; base < end; base += 4 * gap) {
      for (let at = base; at < base + gap; at++) {
        const a = values[at];
        const b = values[at + gap];
        const c = values[at + 2 * gap];
        const d = values[at + 3 * gap];
        values[at] = a + b + (c + d);
        values[at + gap] = a - b + (c - d);
        values[at + 2 * gap] = a + b - (c + d);
        values[at + 3 * gap] = a - b - (c - d);
      }
    }
  }
  for (let at = start; at + gap < end; at++) {
    const a = values[at];
    values[at] += values[at + gap];
    values[at + gap] = a - values[at + gap];
  }
}

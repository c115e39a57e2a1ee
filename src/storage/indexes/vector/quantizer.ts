/*
 * What a vector index keeps of a vector, after RaBitQ (Gao and Long, 2024). The vector is rotated, which gives its
 * "point". The point less its partition's centroid is its "residual", and each coordinate of that is rounded to one of
 * 4 or 16 levels. From these codes comes an unbiased estimate of the distance to any query, with a known error.
 */

import type { Budget } from "../../../common/budget.ts";
import { dotProduct, type Metric, vectorSteps } from "../../../values/vectors.ts";
import { viewOf } from "../../codec/msgpack.ts";
import { HEADER, kernels, LANES, LARGEST_PROBE_INTEGER } from "./kernels.ts";
import { Rotation } from "./rotation.ts";

/** Longer vectors get fewer bits for each number, since the errors of many numbers cancel out better. */
const MOST_DIMENSIONS_AT_4_BITS = 384;

/**
 * For normally distributed numbers of deviation 1: the gap between levels that loses least, and the tangent of the
 * angle that is then left between a vector and its codes.
 */
const LEVELS = { 2: { gap: 0.9957, error: 0.367 }, 4: { gap: 0.3352, error: 0.108 } } as const;

/** Squared distances must fit in 32-bit floats. */
export const LONGEST_VECTOR = 1e18;

/** What is estimated. Each is lower for what is nearer. */
export type Estimated = "squaredDistance" | "negatedProduct";

/** Two views of one list of pairs: those of the entry at position p are both at 2p. */
export interface Estimates {
  readonly values: Float32Array;
  readonly ids: Int32Array;
}

/** For the integrity check, which cannot tell from the codes alone what vector they stand for. */
export function fingerprintOf(vector: Float64Array): number {
  const floats = new Float32Array(vector);
  const words = new Int32Array(floats.buffer);
  let hash = 0x811c9dc5;
  // A write takes −0 for 0, and so leaves the entry as it is.
  for (let at = 0; at < words.length; at++) hash = Math.imul(hash ^ (floats[at] === 0 ? 0 : words[at]), 0x01000193);
  return hash;
}

export class Quantizer {
  /** The length of a point: that of a vector, padded to whole blocks of codes. */
  readonly width: number;
  readonly entryBytes: number;
  readonly #bits: 2 | 4;
  readonly #metric: Metric;
  readonly #budget: Budget;
  readonly #rotation: Rotation;
  readonly #difference: Float64Array;

  constructor(dimensions: number, metric: Metric, budget: Budget) {
    this.#bits = dimensions <= MOST_DIMENSIONS_AT_4_BITS ? 4 : 2;
    const block = (LANES * 16) / this.#bits;
    this.width = Math.ceil(dimensions / block) * block;
    this.entryBytes = HEADER.bytes + (this.width * this.#bits) / 8;
    this.#metric = metric;
    this.#budget = budget;
    this.#rotation = new Rotation(this.width);
    this.#difference = new Float64Array(this.width);
  }

  /** Under COSINE a point has length 1, so that half its squared distance from another is their cosine distance. */
  pointOf(vector: Float64Array, into: Float32Array = new Float32Array(this.width)): Float32Array {
    this.#budget.step(8 * vectorSteps(this.width));
    this.#rotation.apply(vector, this.#metric === "COSINE" ? 1 / Math.sqrt(dotProduct(vector, vector)) : 1, into);
    return into;
  }

  /** Writes an entry at the offset `start`. */
  encode(
    id: number,
    fingerprint: number,
    point: Float32Array,
    centroid: Float32Array,
    into: DataView,
    start: number,
  ): void {
    this.#budget.step(4 * vectorSteps(this.width));
    const bits = this.#bits;
    const squaredLength = this.#subtract(point, centroid);
    const residual = this.#difference;
    const top = 2 ** bits - 1;
    const perGap = squaredLength === 0 ? 0 : 1 / (LEVELS[bits].gap * Math.sqrt(squaredLength / this.width));
    let product = 0;
    let at = start + HEADER.bytes;
    for (let block = 0; block < residual.length; block += (LANES * 16) / bits) {
      for (let lane = 0; lane < LANES; lane++, at += 2) {
        let word = 0;
        for (let shift = 0, index = block + lane; shift < 16; shift += bits, index += LANES) {
          const code = Math.min(top, Math.max(0, (residual[index] * perGap + (top + 1) / 2) | 0));
          word |= code << shift;
          product += residual[index] * (code - top / 2);
        }
        into.setUint16(at, word, true);
      }
    }
    into.setInt32(start + HEADER.id, id, true);
    into.setInt32(start + HEADER.fingerprint, fingerprint, true);
    into.setFloat32(start + HEADER.squaredLength, squaredLength, true);
    into.setFloat32(start + HEADER.scale, product === 0 ? 0 : squaredLength / product, true);
  }

  /** Copies the entries at some positions, and each run of consecutive ones at once. */
  copyEntries(from: Uint8Array, positions: readonly number[], into: Uint8Array, offset: number): void {
    const { entryBytes } = this;
    for (let start = 0, end = 1; start < positions.length; start = end++) {
      while (end < positions.length && positions[end] === positions[end - 1] + 1) end++;
      const run = from.subarray(positions[start] * entryBytes, (positions[end - 1] + 1) * entryBytes);
      into.set(run, offset + start * entryBytes);
    }
  }

  entriesAt(from: Uint8Array, positions: readonly number[]): Uint8Array {
    const entries = new Uint8Array(positions.length * this.entryBytes);
    this.copyEntries(from, positions, entries, 0);
    return entries;
  }

  ids(entries: Uint8Array): Int32Array {
    return this.#words(entries, HEADER.id);
  }

  fingerprints(entries: Uint8Array): Int32Array {
    return this.#words(entries, HEADER.fingerprint);
  }

  /** Each entry's squared distance from its own centroid. */
  squaredLengths(entries: Uint8Array): Float32Array {
    return new Float32Array(this.#words(entries, HEADER.squaredLength).buffer);
  }

  /** An estimate for each entry of one partition, lowered by `deviations` times its standard error. */
  estimate(
    entries: Uint8Array,
    centroid: Float32Array,
    point: Float32Array,
    what: Estimated,
    deviations: number,
  ): Estimates {
    const { width } = this;
    const bits = this.#bits;
    const count = entries.length / this.entryBytes;
    this.#budget.step(6 * vectorSteps(width) + (count >> 4) + Math.ceil((count * width) / kernels().productsPerStep));
    // With r the residual: |q − c − r|² is |q − c|² + |r|² − 2 (q − c)·r, and −q·(c + r) is −q·c − q·r.
    const isDistance = what === "squaredDistance";
    const squaredLength = this.#subtract(point, isDistance ? centroid : null);
    const perProduct = isDistance ? -2 : -1;
    const { integers, unit, sum } = roundedToIntegers(this.#difference);
    const results = kernels().estimate(entries, {
      bits,
      integers,
      middle: (sum * (2 ** bits - 1)) / 2,
      unit,
      squaredLength,
      base: isDistance ? squaredLength : negatedProduct(point, centroid),
      perLength: isDistance ? 1 : 0,
      perProduct,
      perError: (perProduct * deviations * LEVELS[bits].error) / Math.sqrt(width),
    });
    return { values: new Float32Array(results), ids: new Int32Array(results).subarray(1) };
  }

  /** Leaves the difference in `#difference`, and gives its squared length. */
  #subtract(point: Float32Array, centroid: Float32Array | null): number {
    const difference = this.#difference;
    if (centroid === null) difference.set(point);
    else for (let at = 0; at < difference.length; at++) difference[at] = point[at] - centroid[at];
    return dotProduct(difference, difference);
  }

  #words(entries: Uint8Array, offset: number): Int32Array {
    const { entryBytes } = this;
    const view = viewOf(entries);
    const words = new Int32Array(entries.length / entryBytes);
    this.#budget.step(1 + (words.length >> 5));
    for (let entry = 0; entry < words.length; entry++) words[entry] = view.getInt32(entry * entryBytes + offset, true);
    return words;
  }
}

/** For each point in turn, its squared distance from each of the centroids. */
export function squaredDistances(
  points: readonly Float32Array[],
  centroids: Float32Array,
  budget: Budget,
): Float32Array {
  const each = vectorSteps(points[0].length) / 4 + centroids.length / kernels().productsPerStep;
  budget.step(Math.ceil(points.length * each));
  return kernels().squaredDistances(points, centroids);
}

export function negatedProduct(point: Float32Array, centroid: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < point.length; at++) sum -= point[at] * centroid[at];
  return sum;
}

function roundedToIntegers(values: Float64Array): { integers: Int16Array; unit: number; sum: number } {
  let largest = 0;
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) > largest) largest = Math.abs(values[at]);
  const perUnit = largest === 0 ? 0 : LARGEST_PROBE_INTEGER / largest;
  const integers = new Int16Array(values.length);
  let sum = 0;
  for (let at = 0; at < values.length; at++) {
    integers[at] = Math.floor(values[at] * perUnit + 0.5);
    sum += integers[at];
  }
  return { integers, unit: largest / LARGEST_PROBE_INTEGER, sum };
}

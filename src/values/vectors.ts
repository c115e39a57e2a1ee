import { isNumber, toNumber } from "./numbers.ts";
import { isList, type Value } from "./value.ts";

/** A dense vector is a list of numbers. This file measures those, for functions, indexes and procedures alike. */

export const METRICS = ["COSINE", "EUCLIDEAN", "DOT_PRODUCT"] as const;
export type Metric = (typeof METRICS)[number];

/** Null unless the value is a list that holds only numbers. */
export function denseVector(value: Value): Float64Array | null {
  if (!isList(value)) return null;
  const vector = new Float64Array(value.length);
  for (let at = 0; at < vector.length; at++) {
    const item = value[at];
    if (typeof item === "number") vector[at] = item;
    else if (isNumber(item)) vector[at] = toNumber(item);
    else return null;
  }
  return vector;
}

export function dotProduct(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** False if a vector has no distance from any other: it holds NaN or an infinity, or has no direction. */
export function isMeasurable(vector: Float64Array, metric: Metric): boolean {
  const squaredLength = dotProduct(vector, vector);
  return Number.isFinite(squaredLength) && (metric !== "COSINE" || squaredLength > 0);
}

function euclideanDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] - b[at]) * (a[at] - b[at]);
  return Math.sqrt(sum);
}

function cosineDistance(a: Float64Array, b: Float64Array): number {
  let product = 0;
  let aSquared = 0;
  let bSquared = 0;
  for (let at = 0; at < a.length; at++) {
    product += a[at] * b[at];
    aSquared += a[at] * a[at];
    bSquared += b[at] * b[at];
  }
  return 1 - product / (Math.sqrt(aSquared) * Math.sqrt(bSquared));
}

/** Each takes vectors of one length. The cosine distance from a vector of zeros is NaN. */
export const MEASURES: Readonly<Record<Metric, (a: Float64Array, b: Float64Array) => number>> = {
  COSINE: cosineDistance,
  EUCLIDEAN: euclideanDistance,
  DOT_PRODUCT: dotProduct,
};

/** Neo4j's similarity, given the measure. It has none for the dot product, which stands for itself. */
export const SCORES: Readonly<Record<Metric, (measure: number) => number>> = {
  COSINE: (distance) => Math.min(1, Math.max(0, 1 - distance / 2)),
  EUCLIDEAN: (distance) => 1 / (1 + distance * distance),
  DOT_PRODUCT: (product) => product,
};

/** Whether a greater measure is a nearer vector. */
export function isSimilarity(metric: Metric): boolean {
  return metric === "DOT_PRODUCT";
}

/** What a loop over a vector's numbers costs. */
export function vectorSteps(length: number): number {
  return 1 + (length >> 6);
}

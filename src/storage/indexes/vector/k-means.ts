/*
 * Bisecting k-means. It splits the largest cluster in two until there are enough, which keeps their sizes alike, and
 * then lets all the centroids settle together by Lloyd's algorithm. It draws no random numbers.
 */

import type { Budget } from "../../../common/budget.ts";
import { vectorSteps } from "../../../values/vectors.ts";
import { squaredDistances } from "./quantizer.ts";

const ROUNDS_PER_SPLIT = 4;
const FINAL_ROUNDS = 6;

type Cluster = readonly Float32Array[];

/** `count` centroids, one after another. There are at least that many points. */
export function kMeans(points: Cluster, count: number, budget: Budget): Float32Array {
  const clusters = [points];
  while (clusters.length < count) {
    budget.step(clusters.length);
    const largest = clusters.reduce((a, b) => (b.length > a.length ? b : a));
    const halves = [largest.slice(0, largest.length >> 1), largest.slice(largest.length >> 1)];
    clusters.splice(clusters.indexOf(largest), 1, ...refine(largest, halves, ROUNDS_PER_SPLIT, budget));
  }
  return meansOf(count === 1 ? clusters : refine(points, clusters, FINAL_ROUNDS, budget), budget);
}

/** The position of the least of `count` numbers, from `start`. */
export function positionOfLeast(numbers: Float32Array, start: number, count: number): number {
  let least = 0;
  for (let at = 1; at < count; at++) if (numbers[start + at] < numbers[start + least]) least = at;
  return least;
}

/** Moves each point to the cluster with the nearest mean, some times over. It stops before any would be left empty. */
function refine(points: Cluster, first: readonly Cluster[], rounds: number, budget: Budget): readonly Cluster[] {
  let clusters = first;
  for (let round = 0; round < rounds; round++) {
    const distances = squaredDistances(points, meansOf(clusters, budget), budget);
    const next = clusters.map((): Float32Array[] => []);
    for (const [at, point] of points.entries())
      next[positionOfLeast(distances, at * next.length, next.length)].push(point);
    if (next.some((cluster) => cluster.length === 0)) break;
    clusters = next;
  }
  return clusters;
}

function meansOf(clusters: readonly Cluster[], budget: Budget): Float32Array {
  const width = clusters[0][0].length;
  const means = new Float32Array(clusters.length * width);
  const sum = new Float64Array(width);
  for (const [position, cluster] of clusters.entries()) {
    budget.step(cluster.length * vectorSteps(width));
    sum.fill(0);
    for (const point of cluster) for (let at = 0; at < width; at++) sum[at] += point[at];
    for (let at = 0; at < width; at++) means[position * width + at] = sum[at] / cluster.length;
  }
  return means;
}

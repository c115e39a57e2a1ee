/*
 * Keeps an inverted file balanced as it changes, in the manner of SPFresh (Xu and others, 2023).
 *
 * A new vector joins the partition with the nearest centroid. A partition that has grown too large, has shrunk, or has
 * seen much change is stale. Its vectors are read again and clustered into as many partitions as they need: two, one
 * or none. Each then goes to the nearest of all centroids, and so do the vectors next door that a new centroid is
 * nearer to. Building an index is the same step, over all of its vectors.
 */

import type { Budget } from "../../../common/budget.ts";
import { denseVector } from "../../../values/vectors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import type { PropertyReader } from "../../graph.ts";
import { HASH_RANGE, mix } from "../../hash.ts";
import { CENTROIDS, PARTITIONS } from "../../pages/spaces.ts";
import type { GraphView } from "../../read/view.ts";
import type { Draft } from "../../write/draft.ts";
import { concatenated, InvertedFile, type Partition } from "./inverted-file.ts";
import { kMeans, positionOfLeast } from "./k-means.ts";
import { metricOf } from "./options.ts";
import { fingerprintOf, Quantizer, squaredDistances } from "./quantizer.ts";

/** As shares of a partition's capacity: what a new partition aims at, and the least that is worth one. */
const FILL = { target: 0.6, least: 0.125 };
/** Likewise, the most that one pass adds to a partition. While there are new partitions, the old ones take less. */
const ARRIVALS = { most: 1.5, besideNew: 0.5 };
/** A write goes on to another stale partition until it has clustered this many vectors for each that it changed. */
const CLUSTERED_PER_CHANGE = 4;
/** Their vectors are read in one pass, which saves reading the same pages for each. */
const STALE_AT_ONCE = 8;
const BYTES_PER_COMMIT_STEP = 16;

const SAMPLE = { perCentroid: 128, mostBytes: 8 * 1024 * 1024 };
/** How many partitions next to a new one are searched for vectors that now belong to it. */
const NEIGHBOURS = 4;
const POINTS_AT_ONCE = 64;

/** Applies one batch of changes: call `remove`, and then `add`. */
export class PartitionWriter {
  readonly #draft: Draft;
  readonly #budget: Budget;
  readonly #vectors: PropertyReader;
  readonly #quantizer: Quantizer;
  readonly #file: InvertedFile;
  #changes = 0;

  constructor(draft: Draft, index: StoredIndex, view: GraphView) {
    const root = draft.pages.get(CENTROIDS, index.root);
    this.#draft = draft;
    this.#budget = draft.pages.budget;
    this.#vectors = view.propertyReader(index.kind, index.properties[0]);
    this.#quantizer = new Quantizer(root.dimensions, metricOf(index), this.#budget);
    this.#file = new InvertedFile(draft, index.root, root, this.#quantizer);
  }

  /** Nothing records where an entry is. It is looked for near its old vector first, which nearly always finds it. */
  remove(ids: ReadonlySet<number>, oldVectors: readonly Float64Array[]): void {
    let left = ids.size;
    if (left === 0) return;
    this.#changes += left;
    const partitions = this.#file.partitions;
    const detours = new Float64Array(partitions.length).fill(Number.MAX_VALUE);
    for (const vector of oldVectors) {
      const distances = squaredDistances([this.#quantizer.pointOf(vector)], this.#file.root.centroids, this.#budget);
      const least = distances[positionOfLeast(distances, 0, distances.length)];
      for (const [at, distance] of distances.entries()) detours[at] = Math.min(detours[at], distance - least);
    }
    for (const at of [...partitions.keys()].sort((a, b) => detours[a] - detours[b])) {
      left -= this.#file.takeOut(partitions[at], (id) => ids.has(id)).length;
      if (left === 0) break;
    }
    this.#file.dropEmpty();
  }

  add(ids: Int32Array): void {
    this.#changes += ids.length;
    if (ids.length > this.#file.partitions.length * this.#file.capacity * FILL.target) {
      this.#cluster(this.#file.partitions, ids);
      return;
    }
    this.#place(ids);
    this.#renewStale();
  }

  /** The largest first. Those that it leaves stay as they are until a later write touches them. */
  #renewStale(): void {
    let allowance = this.#changes * CLUSTERED_PER_CHANGE;
    while (this.#file.stale.size > 0 && allowance > 0 && this.#budget.allowsUpkeep) {
      const chosen: Partition[] = [];
      for (const [partition, size] of [...this.#file.stale].sort((a, b) => b[1] - a[1]).slice(0, STALE_AT_ONCE)) {
        if (allowance > 0) chosen.push(partition);
        allowance -= size;
      }
      this.#budget.upkeep(() => {
        const bytesBefore = this.#file.bytesPut;
        this.#cluster(chosen, new Int32Array());
        return Math.ceil((this.#file.bytesPut - bytesBefore) / BYTES_PER_COMMIT_STEP);
      });
    }
  }

  /** Replaces some partitions with new ones, which suit their vectors and the added ones. */
  #cluster(replaced: readonly Partition[], added: Int32Array): void {
    const ids = joined([added, ...replaced.map((partition) => this.#file.takeOut(partition, () => true))]);
    const others = this.#file.partitions.filter(({ isEmpty }) => !isEmpty);
    const fill = ids.length / this.#file.capacity;
    const count = others.length > 0 && fill < FILL.least ? 0 : Math.ceil(fill / FILL.target);
    const fresh = this.#chooseCentroids(ids.sort(), count).map((centroid) => {
      return { page: this.#draft.allocate(PARTITIONS), centroid, isEmpty: true, isNew: true };
    });
    const strays = this.#takeStrays(fresh, others, ids.length >> 1);
    this.#file.setPartitions([...others, ...fresh]);
    this.#place(joined([ids, ...strays]));
    for (const partition of fresh) partition.isNew = false;
    this.#file.dropEmpty();
  }

  #chooseCentroids(ids: Int32Array, count: number): Float32Array[] {
    if (count === 0) return [];
    const { width } = this.#quantizer;
    const affordable = Math.floor(Math.min(SAMPLE.mostBytes, this.#draft.memoryBytes / 2) / (4 * width + 128));
    const size = Math.min(ids.length, count * SAMPLE.perCentroid, Math.max(affordable, 2 * count));
    const centroids = this.#holding(size * (4 * width + 128 + 4 * count), () => {
      const sample = Array.from({ length: size }, (_, at) => {
        // One from each stretch of the ids, at a varying place in case the data repeats with the same period.
        const id = ids[Math.floor(((at + mix(at) / HASH_RANGE) * ids.length) / size)];
        return this.#quantizer.pointOf(this.#vectorOf(id));
      });
      return kMeans(sample, count, this.#budget);
    });
    return Array.from({ length: count }, (_, at) => centroids.subarray(at * width, (at + 1) * width));
  }

  /** Takes out of the partitions next to the fresh ones about `most` of the entries that are surely nearer to those. */
  #takeStrays(fresh: readonly Partition[], others: readonly Partition[], most: number): Int32Array[] {
    if (fresh.length === 0 || others.length === 0) return [];
    const quantizer = this.#quantizer;
    const rows = concatenated(others);
    const rivals = new Map<Partition, Float32Array[]>();
    for (const { centroid } of fresh) {
      const distances = squaredDistances([centroid], rows, this.#budget);
      const nearest = [...others.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, NEIGHBOURS);
      for (const at of nearest) rivals.set(others[at], [...(rivals.get(others[at]) ?? []), centroid]);
    }
    let left = most;
    return Array.from(rivals, ([partition, centroids]) => {
      const { entries } = this.#file.read(partition);
      const own = quantizer.squaredLengths(entries);
      const estimates = centroids.map((rival) =>
        quantizer.estimate(entries, partition.centroid, rival, "squaredDistance", -1),
      );
      return this.#file.takeOut(
        partition,
        (_, at) => estimates.some(({ values }) => values[2 * at] < own[at]) && left-- > 0,
      );
    });
  }

  /** Reads the vectors in the order in which they are stored, and adds each to the nearest partition with room. */
  #place(ids: Int32Array): void {
    if (ids.length === 0) return;
    ids.sort();
    const { entryBytes, width } = this.#quantizer;
    const hasNew = this.#file.partitions.some(({ isNew }) => isNew);
    const room = Int32Array.from(
      this.#file.partitions,
      ({ isNew }) => this.#file.capacity * (hasNew && !isNew ? ARRIVALS.besideNew : ARRIVALS.most),
    );
    const atOnce = Math.max(POINTS_AT_ONCE, Math.floor(this.#draft.memoryBytes / 2 / entryBytes));
    for (let start = 0; start < ids.length; start += atOnce) {
      const batch = ids.subarray(start, start + atOnce);
      this.#holding(batch.length * (entryBytes + 8) + Math.min(batch.length, POINTS_AT_ONCE) * 4 * width, () => {
        const entries = new Uint8Array(batch.length * entryBytes);
        for (const [at, arrivals] of this.#encode(batch, room, entries).entries()) {
          if (arrivals.length > 0) this.#file.append(this.#file.partitions[at], entries, arrivals);
        }
      });
    }
  }

  /** Writes an entry for each id. Gives, for each partition, the positions of those that go to it. */
  #encode(ids: Int32Array, room: Int32Array, entries: Uint8Array): number[][] {
    const quantizer = this.#quantizer;
    const partitions = this.#file.partitions;
    const view = new DataView(entries.buffer);
    const arrivals = partitions.map((): number[] => []);
    const points = Array.from(
      { length: Math.min(ids.length, POINTS_AT_ONCE) },
      () => new Float32Array(quantizer.width),
    );
    for (let first = 0; first < ids.length; first += points.length) {
      const fingerprints = ids.slice(first, first + points.length).map((id, at) => {
        const vector = this.#vectorOf(id);
        quantizer.pointOf(vector, points[at]);
        return fingerprintOf(vector);
      });
      const distances = squaredDistances(points, this.#file.root.centroids, this.#budget);
      for (const [at, fingerprint] of fingerprints.entries()) {
        const chosen = nearestWithRoom(distances, at * partitions.length, room);
        const position = first + at;
        room[chosen]--;
        arrivals[chosen].push(position);
        quantizer.encode(
          ids[position],
          fingerprint,
          points[at],
          partitions[chosen].centroid,
          view,
          position * quantizer.entryBytes,
        );
      }
    }
    return arrivals;
  }

  /** Good until the next call. */
  #vectorOf(id: number): Float64Array {
    return this.#vectors.packedFloats(id) ?? (denseVector(this.#vectors.get(id)) as Float64Array);
  }

  /** Counts some memory as the transaction's while `work` runs. If that fails, the transaction ends too. */
  #holding<Result>(bytes: number, work: () => Result): Result {
    this.#draft.memory.waitingBytes += bytes;
    this.#draft.recount();
    const result = work();
    this.#draft.memory.waitingBytes -= bytes;
    return result;
  }
}

/** A tie goes to the one with most room, so that many equal vectors spread over partitions with equal centroids. */
function nearestWithRoom(distances: Float32Array, start: number, room: Int32Array): number {
  let nearest = -1;
  for (let at = 0; at < room.length; at++) {
    if (room[at] === 0) continue;
    if (nearest < 0 || (distances[start + at] - distances[start + nearest] || room[nearest] - room[at]) < 0)
      nearest = at;
  }
  return nearest;
}

function joined(lists: readonly Int32Array[]): Int32Array {
  const all = new Int32Array(lists.reduce((length, list) => length + list.length, 0));
  let end = 0;
  for (const list of lists) {
    all.set(list, end);
    end += list.length;
  }
  return all;
}

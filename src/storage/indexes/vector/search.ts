/*
 * Finds the candidates for a vector's nearest neighbours, likeliest first. Each has a bound: its estimated distance
 * less a margin for the estimate's error. The caller measures each candidate exactly, or drops it for reasons of its
 * own, and says how near a further one would have to be. The search ends at the first bound beyond that cutoff.
 *
 * No number of partitions suits all data. So they are read in order of their centroids' distance, until the last third
 * of those read has added next to nothing to the best candidates. Clustered data takes the least, and noise all.
 *
 * Where another index can list the few elements that pass the caller's filter, only their entries are scored.
 */

import { dotProduct, isMeasurable, type Metric } from "../../../values/vectors.ts";
import type { StoredIndex } from "../../catalog/schema.ts";
import { ABSENT, type IdCursor, type NearestQuery } from "../../graph.ts";
import { GROUP_SHIFT, GROUP_SLOTS, SLOT_MASK } from "../../pages/page.ts";
import { CENTROIDS, PARTITIONS } from "../../pages/spaces.ts";
import type { CentroidPage, PartitionPage } from "../../pages/vector-pages.ts";
import { idsOf } from "../../read/id-cursors.ts";
import type { Pages } from "../../read/pages.ts";
import type { GraphView } from "../../read/view.ts";
import { BestCandidates, type Candidate } from "./best-candidates.ts";
import { IdBitmap } from "./id-bitmap.ts";
import { metricOf } from "./options.ts";
import { type Estimates, LONGEST_VECTOR, negatedProduct, Quantizer, squaredDistances } from "./quantizer.ts";

/** The margin, in standard errors. An index of one partition is cheap to search, and so takes next to no risk. */
const DEVIATIONS = { usual: 1.75, small: 4 };
/** Nor does one of vectors this short. Many of them point the same way, and so would all be missed together. */
const FEW_DIMENSIONS = 8;
/** Candidates are chosen in batches that double in size. After the last, a filter is dropping nearly all of them. */
const BATCH_SIZE = { first: 64, lastBeforeFilter: 256, last: 4096 };
/** For the first batch. Each later one may read `further` more. */
const PARTITIONS_READ = { least: 20, most: 96, mostFiltered: 256, further: 32 };
/**
 * The part of a batch that may come from the last third of the partitions read. A centroid says less of its
 * partition's best dot product, since one long vector may beat all the others.
 */
const NEGLIGIBLE_SHARE: Readonly<Record<Metric, number>> = { COSINE: 0.035, EUCLIDEAN: 0.035, DOT_PRODUCT: 0.02 };
const LEAST_FLOAT32 = 2 ** -126;
/** How far rounding to 32 bits may move a point, for its length. */
const ROUNDING = 1e-6;
/** The bound of an entry that has been given already. It compares as false with everything. */
const GIVEN = Number.NaN;

export function* nearestIds(view: GraphView, index: StoredIndex, query: NearestQuery): Generator<number> {
  const root = view.pages.get(CENTROIDS, index.root);
  const { vector } = query;
  const isSearchable =
    root.partitions.length > 0 &&
    vector.length === root.dimensions &&
    isMeasurable(vector, metricOf(index)) &&
    dotProduct(vector, vector) <= LONGEST_VECTOR ** 2;
  const covered = idsOf(view.scanCovered(index));
  if (!isSearchable) return yield* covered;
  yield* new Search(view.pages, root, metricOf(index), query).run(covered, view.idLimit(index.kind));
}

class Search {
  readonly #pages: Pages;
  readonly #root: CentroidPage;
  readonly #metric: Metric;
  readonly #query: NearestQuery;
  readonly #quantizer: Quantizer;
  readonly #point: Float32Array;
  /** The partitions' positions in the root, nearest first. */
  readonly #order: readonly number[];
  /** The bounds of those that have been read. */
  readonly #scored: Estimates[] = [];
  /** How far rounding may have moved the query's point. */
  readonly #slack: number;
  /** The elements that may pass the query's filter, once they have been listed. */
  #passing: IdBitmap | null = null;
  #heldBytes = 0;
  /** A replica reads a partition that it has not pulled as empty. Going on would have it pull all the others. */
  #lacksPages = false;

  constructor(pages: Pages, root: CentroidPage, metric: Metric, query: NearestQuery) {
    this.#pages = pages;
    this.#root = root;
    this.#metric = metric;
    this.#query = query;
    this.#quantizer = new Quantizer(root.dimensions, metric, pages.budget);
    const point = this.#quantizer.pointOf(query.vector);
    this.#point = point;
    this.#slack = ROUNDING * Math.sqrt(-negatedProduct(point, point));
    pages.budget.step(root.partitions.length + (metric === "DOT_PRODUCT" ? root.centroids.length >> 6 : 0));
    const distances =
      metric === "DOT_PRODUCT"
        ? root.partitions.map((_, at) => negatedProduct(point, root.centroid(at)))
        : squaredDistances([point], root.centroids, pages.budget);
    this.#order = [...root.partitions.keys()].sort((a, b) => distances[a] - distances[b]);
  }

  /** `covered` lists all the elements that the index is for, with or without a vector. */
  *run(covered: Iterable<number>, idLimit: number): Generator<number> {
    const { filter } = this.#query;
    if (filter === undefined) {
      if (!(yield* this.#bestFirst(BATCH_SIZE.last))) yield* this.#rest(covered);
    } else if (filter.isNarrow || !(yield* this.#bestFirst(BATCH_SIZE.lastBeforeFilter))) {
      const passing = this.#keepOnly(filter.find(), idLimit);
      // So few cost less to measure than the partitions would to read.
      if (passing.size <= this.#order.length - this.#scored.length) yield* passing;
      else if (!(yield* this.#bestFirst(BATCH_SIZE.last))) yield* this.#rest(passing);
    }
    this.#pages.budget.release(this.#heldBytes);
  }

  /** Leaves all other elements out of the search. Gives those of these that have not been given yet. */
  #keepOnly(found: IdCursor, idLimit: number): IdBitmap {
    const { budget } = this.#pages;
    const passing = new IdBitmap(idLimit);
    this.#hold(passing.bytes);
    budget.step(passing.bytes >> 7);
    for (let id = found.next(); id !== ABSENT; id = found.next()) {
      budget.step();
      passing.add(id);
    }
    for (const { ids, values } of this.#scored) {
      budget.step(ids.length >> 5);
      for (let at = 0; at < ids.length; at += 2) {
        if (Number.isNaN(values[at])) passing.delete(ids[at]);
        else if (!passing.has(ids[at])) values[at] = GIVEN;
      }
    }
    this.#passing = passing;
    return passing;
  }

  /** Gives whether the search is over. */
  *#bestFirst(lastSize: number): Generator<number, boolean> {
    let mostPartitions = this.#passing === null ? PARTITIONS_READ.most : PARTITIONS_READ.mostFiltered;
    for (let size = BATCH_SIZE.first; size <= lastSize; size *= 2) {
      const batch = this.#nextBatch(size, mostPartitions);
      for (const { bound, partition, position } of batch) {
        if (bound > this.#cutoff()) return true;
        const { ids, values } = this.#scored[partition];
        values[position] = GIVEN;
        yield ids[position];
      }
      if (this.#lacksPages) return true;
      if (batch.length < size) return this.#cutoff() < Number.POSITIVE_INFINITY;
      mostPartitions += PARTITIONS_READ.further;
    }
    return false;
  }

  /** The `size` lowest bounds within the cutoff that have not been given yet, in order. */
  #nextBatch(size: number, mostPartitions: number): Candidate[] {
    // The first batch shows how many partitions to read, which the few within an early cutoff would not.
    const cutoff = size === BATCH_SIZE.first ? Number.POSITIVE_INFINITY : this.#cutoff();
    const best = new BestCandidates(size, cutoff, this.#pages.budget);
    const negligible = size * NEGLIGIBLE_SHARE[this.#metric];
    const least = Math.max(this.#scored.length, PARTITIONS_READ.least, this.#query.leastPartitions);
    for (let read = 1; read <= this.#order.length; read++) {
      best.offer((this.#scored[read - 1] ?? this.#scoreNext()).values);
      if (read < least) continue;
      if (this.#lacksPages) break;
      if (!best.isFull && cutoff === Number.POSITIVE_INFINITY) continue;
      if (read >= mostPartitions || best.countFrom(Math.floor((2 * read) / 3)) <= negligible) break;
    }
    return best.sorted();
  }

  /** What has not been given, in stored order. Elements with no entry come only while there is no cutoff. */
  *#rest(covered: Iterable<number>): Generator<number> {
    while (this.#scored.length < this.#order.length) this.#scoreNext();
    const boundsByGroup = new Map<number, Float32Array>();
    const newGroup = (group: number): Float32Array => {
      this.#hold(4 * GROUP_SLOTS);
      const bounds = new Float32Array(GROUP_SLOTS).fill(Number.POSITIVE_INFINITY);
      boundsByGroup.set(group, bounds);
      return bounds;
    };
    for (const { ids, values } of this.#scored) {
      this.#pages.budget.step(ids.length >> 3);
      for (let at = 0; at < ids.length; at += 2) {
        const group = ids[at] >> GROUP_SHIFT;
        (boundsByGroup.get(group) ?? newGroup(group))[ids[at] & SLOT_MASK] = values[at];
      }
    }
    for (const id of covered) {
      this.#pages.budget.step();
      const bound = boundsByGroup.get(id >> GROUP_SHIFT)?.[id & SLOT_MASK] ?? Number.POSITIVE_INFINITY;
      if (bound <= this.#cutoff()) yield id;
    }
  }

  #scoreNext(): Estimates {
    const at = this.#order[this.#scored.length];
    const page = this.#pages.get(PARTITIONS, this.#root.partitions[at]);
    this.#lacksPages ||= page.entries.length === 0;
    const entries = this.#passing === null ? page.entries : this.#entriesAmong(this.#passing, page);
    const what = this.#metric === "DOT_PRODUCT" ? "negatedProduct" : "squaredDistance";
    const isSmall = this.#order.length === 1 || this.#root.dimensions <= FEW_DIMENSIONS;
    const deviations = isSmall ? DEVIATIONS.small : DEVIATIONS.usual;
    const bounds = this.#quantizer.estimate(entries, this.#root.centroid(at), this.#point, what, deviations);
    this.#hold(bounds.values.byteLength);
    this.#scored.push(bounds);
    return bounds;
  }

  #entriesAmong(passing: IdBitmap, page: PartitionPage): Uint8Array {
    const ids = page.ids((entries) => this.#quantizer.ids(entries));
    const positions = passing.positionsIn(ids);
    this.#pages.budget.step((ids.length >> 5) + positions.length);
    return this.#quantizer.entriesAt(page.entries, positions);
  }

  /** The caller's cutoff in the terms of the bounds, and a little wider so that rounding loses no tie. */
  #cutoff(): number {
    const measure = this.#query.cutoff();
    if (measure === null) return Number.POSITIVE_INFINITY;
    if (this.#metric === "DOT_PRODUCT") return -measure + ROUNDING * Math.abs(measure) + LEAST_FLOAT32;
    const distance = this.#metric === "COSINE" ? Math.sqrt(2 * Math.abs(measure)) : measure;
    return (distance * (1 + ROUNDING) + this.#slack) ** 2 + LEAST_FLOAT32;
  }

  #hold(bytes: number): void {
    this.#heldBytes += bytes;
    this.#pages.budget.hold(bytes);
  }
}

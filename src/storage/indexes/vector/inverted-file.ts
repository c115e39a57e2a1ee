import type { Budget } from "../../../common/budget.ts";
import { CENTROIDS, PARTITIONS } from "../../pages/spaces.ts";
import { CentroidPage, PartitionPage } from "../../pages/vector-pages.ts";
import type { Draft } from "../../write/draft.ts";
import type { Quantizer } from "./quantizer.ts";

/** A partition is split past either of these. Large ones keep a cold search to few keys, and are quick to scan. */
const LARGEST_PARTITION = { bytes: 384 * 1024, entries: 4096 };
/** A partition is stale after this many changes, and two more for each entry that it began with. */
const FEW_CHANGES = 16;

export interface Partition {
  readonly page: number;
  readonly centroid: Float32Array;
  /** Set while it has no page. */
  isEmpty: boolean;
  /** Its centroid was chosen for the vectors that it is now being given. */
  isNew: boolean;
}

/** The pages of a vector index during one batch of changes. It moves entries, and notes which partitions go stale. */
export class InvertedFile {
  /** How many entries a partition should have at most. */
  readonly capacity: number;
  /** The size of each stale partition that this batch has touched. */
  readonly stale = new Map<Partition, number>();
  root: CentroidPage;
  /** In the root's order. */
  partitions: readonly Partition[];
  /** Of all the pages that it has put in the draft. */
  bytesPut = 0;
  readonly #draft: Draft;
  readonly #budget: Budget;
  readonly #rootNumber: number;
  readonly #quantizer: Quantizer;

  constructor(draft: Draft, rootNumber: number, root: CentroidPage, quantizer: Quantizer) {
    this.capacity = Math.min(LARGEST_PARTITION.entries, Math.floor(LARGEST_PARTITION.bytes / quantizer.entryBytes));
    this.root = root;
    this.partitions = root.partitions.map((page, at) => ({
      page,
      centroid: root.centroid(at),
      isEmpty: false,
      isNew: false,
    }));
    this.#draft = draft;
    this.#budget = draft.pages.budget;
    this.#rootNumber = rootNumber;
    this.#quantizer = quantizer;
  }

  /** Adds the entries at some positions of a list. */
  append(partition: Partition, from: Uint8Array, positions: readonly number[]): void {
    const old = this.read(partition);
    const entries = new Uint8Array(old.entries.length + positions.length * this.#quantizer.entryBytes);
    entries.set(old.entries);
    this.#quantizer.copyEntries(from, positions, entries, old.entries.length);
    this.#write(partition, old, entries);
  }

  /** Removes the entries that pass a test, and gives their ids. */
  takeOut(partition: Partition, test: (id: number, position: number) => boolean): Int32Array {
    const old = this.read(partition);
    const all = this.#quantizer.ids(old.entries);
    this.#budget.step(all.length >> 2);
    const kept: number[] = [];
    const taken = all.filter((id, position) => {
      const isTaken = test(id, position);
      if (!isTaken) kept.push(position);
      return isTaken;
    });
    if (taken.length === 0) return taken;
    this.#write(partition, old, this.#quantizer.entriesAt(old.entries, kept));
    return taken;
  }

  read({ page, isEmpty }: Partition): PartitionPage {
    return isEmpty ? new PartitionPage(null) : this.#draft.pages.peek(PARTITIONS, page);
  }

  #write(partition: Partition, old: PartitionPage, entries: Uint8Array): void {
    const { entryBytes } = this.#quantizer;
    const size = entries.length / entryBytes;
    const firstSize = partition.isNew || partition.isEmpty ? size : old.firstSize;
    const changes = partition.isNew ? 0 : old.changes + Math.abs(size - old.entries.length / entryBytes);
    const isStale = size > this.capacity || 4 * size < firstSize || changes > FEW_CHANGES + 2 * firstSize;
    if (isStale && size > 0) this.stale.set(partition, size);
    else this.stale.delete(partition);
    partition.isEmpty = size === 0;
    this.#budget.step(entries.length >> 8);
    this.bytesPut += entries.length;
    if (size === 0) this.#draft.free(PARTITIONS, partition.page);
    else this.#draft.put(PARTITIONS, partition.page, PartitionPage.of(firstSize, changes, entries));
    this.#draft.spillIfFull();
  }

  dropEmpty(): void {
    const filled = this.partitions.filter(({ isEmpty }) => !isEmpty);
    if (filled.length < this.partitions.length) this.setPartitions(filled);
  }

  /** Writes the root. Any that is empty must be filled, or dropped, before the batch ends. */
  setPartitions(partitions: readonly Partition[]): void {
    const pages = partitions.map(({ page }) => page);
    this.partitions = partitions;
    this.root = new CentroidPage(this.root.dimensions, pages, concatenated(partitions));
    this.#draft.put(CENTROIDS, this.#rootNumber, this.root);
  }
}

export function concatenated(partitions: readonly Partition[]): Float32Array<ArrayBuffer> {
  const width = partitions[0]?.centroid.length ?? 0;
  const centroids = new Float32Array(partitions.length * width);
  for (const [at, { centroid }] of partitions.entries()) centroids.set(centroid, at * width);
  return centroids;
}

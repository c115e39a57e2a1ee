import { bytesOf, pack, unpack } from "../codec/msgpack.ts";
import { PackedPage, Page } from "./page.ts";

/** The root of a vector index: its partitions, and the point that each is centred on. */
export class CentroidPage extends Page {
  /** The length of the vectors. It is 0 until the first comes, unless the index declares it. */
  readonly dimensions: number;
  /** The number of each partition's page. */
  readonly partitions: readonly number[];
  /** One after another, in the same order. */
  readonly centroids: Float32Array;

  constructor(dimensions: number, partitions: readonly number[] = [], centroids = new Float32Array()) {
    super(centroids.byteLength + 8 * partitions.length);
    this.dimensions = dimensions;
    this.partitions = partitions;
    this.centroids = centroids;
  }

  static decode(bytes: Uint8Array | null): CentroidPage {
    if (bytes === null) return new CentroidPage(0);
    const [dimensions, partitions, centroids] = unpack<[number, number[], Uint8Array]>(bytes);
    return new CentroidPage(dimensions, partitions, new Float32Array(new Uint8Array(centroids).buffer));
  }

  centroid(position: number): Float32Array {
    const width = this.centroids.length / this.partitions.length;
    return this.centroids.subarray(position * width, (position + 1) * width);
  }

  encode(): Uint8Array {
    return pack([this.dimensions, this.partitions, bytesOf(this.centroids)]);
  }
}

/** The entries of the vectors near one centroid, in no order. A stored partition has at least one. */
export class PartitionPage extends PackedPage {
  /** How many entries it had when its centroid was chosen. */
  readonly firstSize: number;
  /** How many have been added and removed since. */
  readonly changes: number;
  /** All of one length. `Quantizer` knows their layout. */
  readonly entries: Uint8Array;
  #ids: Int32Array | null = null;

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    [this.firstSize, this.changes, this.entries] =
      bytes === null ? [0, 0, new Uint8Array()] : unpack<[number, number, Uint8Array]>(bytes);
  }

  static of(firstSize: number, changes: number, entries: Uint8Array): PartitionPage {
    // msgpackr would grow its buffer for each of these large records, so it packs only what comes before the entries.
    const head = pack([firstSize, changes, null]);
    const bytes = new Uint8Array(head.length + 4 + entries.length);
    bytes.set(head);
    bytes[head.length - 1] = BINARY_32;
    new DataView(bytes.buffer).setUint32(head.length, entries.length);
    bytes.set(entries, head.length + 4);
    return new PartitionPage(bytes);
  }

  /** The entries' ids, which it keeps once `read` has picked them out. */
  ids(read: (entries: Uint8Array) => Int32Array): Int32Array {
    if (this.#ids === null) {
      this.#ids = read(this.entries);
      this.grow(this.#ids.byteLength);
    }
    return this.#ids;
  }
}

const BINARY_32 = 0xc6;

import { bytesOf, int32sOf, pack, unpack } from "./msgpack.ts";
import { Page } from "./page.ts";

/** A piece of a hub's run, sorted by neighbour and then by edge. */
export class ChunkPage extends Page {
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;

  constructor(neighbours: Int32Array, edges: Int32Array) {
    super(neighbours.byteLength + edges.byteLength);
    this.neighbours = neighbours;
    this.edges = edges;
  }

  static decode(bytes: Uint8Array | null): ChunkPage {
    if (bytes === null) return new ChunkPage(new Int32Array(0), new Int32Array(0));
    const [neighbours, edges] = unpack<Uint8Array[]>(bytes);
    return new ChunkPage(int32sOf(neighbours), int32sOf(edges));
  }

  encode(): Uint8Array | null {
    return this.edges.length === 0 ? null : pack([bytesOf(this.neighbours), bytesOf(this.edges)]);
  }
}

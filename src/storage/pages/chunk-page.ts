import { pack, unpack } from "../codec/msgpack.ts";
import { type Entries, readEntries, writeEntries } from "../codec/runs.ts";
import { ByteReader, ByteWriter } from "../codec/varint.ts";
import { Page } from "./page.ts";

/** A piece of a hub's run, sorted by neighbour and then by edge. */
export class ChunkPage extends Page implements Entries {
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;

  constructor(neighbours: Int32Array, edges: Int32Array) {
    super(neighbours.byteLength + edges.byteLength);
    this.neighbours = neighbours;
    this.edges = edges;
  }

  static decode(bytes: Uint8Array | null): ChunkPage {
    if (bytes === null) return new ChunkPage(new Int32Array(0), new Int32Array(0));
    const [count, entries] = unpack<[number, Uint8Array]>(bytes);
    const words = new Int32Array(2 * count);
    const page = new ChunkPage(words.subarray(0, count), words.subarray(count));
    readEntries(new ByteReader(entries), page, 0, count);
    return page;
  }

  encode(): Uint8Array {
    const output = new ByteWriter();
    output.reserve(4 * this.edges.length);
    writeEntries(output, this, 0, this.edges.length);
    return pack([this.edges.length, output.written()]);
  }
}

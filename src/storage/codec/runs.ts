import { ByteReader, type ByteWriter, unzigzag, zigzag } from "./varint.ts";

/**
 * Adjacency lists, delta-encoded as varints. A run is one node's edges of one label set, sorted by neighbour and then
 * by edge. The neighbours 500, 502, 510 by the edges 70, 71, 68 are written as the differences 500, 70; 2, 1; 8, −3.
 *
 * A run starts with its label set and its count. A count of 0 marks a hub, whose entries are in pages of their own.
 */

export interface Entries {
  readonly neighbours: Int32Array;
  readonly edges: Int32Array;
}

/** A longer run also gives its length in two bytes, so that a reader can step over it. */
const LONGEST_UNMEASURED_RUN = 4;

export function writeEntries(output: ByteWriter, { neighbours, edges }: Entries, start: number, end: number): void {
  for (let at = start, neighbour = 0, edge = 0; at < end; at++) {
    output.varint(neighbours[at] - neighbour);
    output.varint(zigzag(edges[at] - edge));
    neighbour = neighbours[at];
    edge = edges[at];
  }
}

/** Fills the positions from `start` to `end`. */
export function readEntries(input: ByteReader, { neighbours, edges }: Entries, start: number, end: number): void {
  for (let at = start, neighbour = 0, edge = 0; at < end; at++) {
    neighbour = (neighbour + input.varint()) | 0;
    edge = (edge + unzigzag(input.varint())) | 0;
    neighbours[at] = neighbour;
    edges[at] = edge;
  }
}

export function writeRun(output: ByteWriter, labelSet: number, entries: Entries, start: number, end: number): void {
  output.varint(labelSet);
  output.varint(end - start);
  const isMeasured = end - start > LONGEST_UNMEASURED_RUN;
  output.reserve(2);
  if (isMeasured) output.length += 2;
  const first = output.length;
  writeEntries(output, entries, start, end);
  if (!isMeasured) return;
  output.bytes[first - 2] = output.length - first;
  output.bytes[first - 1] = (output.length - first) >> 8;
}

const NO_BYTES = new Uint8Array(0);

/** Steps through the runs of one node, and decodes only those that it is asked to. */
export class RunReader {
  labelSet = 0;
  count = 0;
  /** The offsets of the current run, with its header. */
  start = 0;
  end = 0;
  readonly #input = new ByteReader(NO_BYTES);
  #entriesAt = 0;
  #limit = 0;

  open(bytes: Uint8Array, start: number, end: number): void {
    this.#input.bytes = bytes;
    this.end = start;
    this.#limit = end;
  }

  next(): boolean {
    if (this.end >= this.#limit) return false;
    const input = this.#input;
    this.start = input.position = this.end;
    this.labelSet = input.varint();
    this.count = input.varint();
    const at = input.position;
    if (this.count > LONGEST_UNMEASURED_RUN) {
      this.#entriesAt = at + 2;
      this.end = at + 2 + (input.bytes[at] | (input.bytes[at + 1] << 8));
    } else {
      this.#entriesAt = at;
      input.skipVarints(2 * this.count);
      this.end = input.position;
    }
    return true;
  }

  /** Writes the run's entries from the position `start` on. */
  decode(entries: Entries, start: number): void {
    this.#input.position = this.#entriesAt;
    readEntries(this.#input, entries, start, start + this.count);
  }
}

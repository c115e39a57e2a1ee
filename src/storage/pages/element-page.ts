import { ABSENT } from "../graph.ts";
import { bytesOf, pack, unpack } from "./msgpack.ts";
import { type EditablePage, Page } from "./page.ts";

export const NODE_SHIFT = 12;
export const NODE_MASK = (1 << NODE_SHIFT) - 1;
export const EDGE_SHIFT = 10;
export const EDGE_MASK = (1 << EDGE_SHIFT) - 1;

/** Label sets and their tombstones must fit in 16 bits, whatever the limits are set to. */
export const MOST_LABEL_SETS = 32_000;

/**
 * Turns a label set into the mark of an element that the open transaction has deleted, and back.
 * Marks are below ABSENT, and never reach a committed page.
 */
export function tombstone(labelSet: number): number {
  return -2 - labelSet;
}

const NO_ENDS = new Int32Array(0);

/** The label set of each element in a range of ids, and for edges their two nodes. */
export class ElementPage extends Page implements EditablePage {
  readonly labelSets: Int16Array;
  readonly sources: Int32Array;
  readonly targets: Int32Array;

  private constructor(labelSets: Int16Array, sources: Int32Array, targets: Int32Array) {
    super(labelSets.byteLength + sources.byteLength + targets.byteLength);
    this.labelSets = labelSets;
    this.sources = sources;
    this.targets = targets;
  }

  static decodeNodes(bytes: Uint8Array | null): ElementPage {
    return new ElementPage(new Int16Array(NODE_MASK + 1), NO_ENDS, NO_ENDS).#fill(bytes);
  }

  static decodeEdges(bytes: Uint8Array | null): ElementPage {
    const size = EDGE_MASK + 1;
    return new ElementPage(new Int16Array(size), new Int32Array(size), new Int32Array(size)).#fill(bytes);
  }

  copy(): ElementPage {
    return new ElementPage(this.labelSets.slice(), this.sources.slice(), this.targets.slice());
  }

  encode(): Uint8Array | null {
    const length = this.labelSets.findLastIndex((labelSet) => labelSet !== ABSENT) + 1;
    return length === 0 ? null : pack(this.#arrays().map((array) => bytesOf(array.subarray(0, length))));
  }

  #arrays(): (Int16Array | Int32Array)[] {
    return this.sources.length === 0 ? [this.labelSets] : [this.labelSets, this.sources, this.targets];
  }

  #fill(bytes: Uint8Array | null): this {
    this.labelSets.fill(ABSENT);
    if (bytes === null) return this;
    const stored = unpack<Uint8Array[]>(bytes);
    for (const [at, array] of this.#arrays().entries()) bytesOf(array).set(stored[at]);
    return this;
  }
}

import type { ElementKind, Value } from "../../values/value.ts";
import { int32sOf, unpack, unpackCopying } from "../codec/msgpack.ts";
import { memoryOf } from "../codec/sizes.ts";
import { type Packed, unpackText, unpackValue } from "../codec/value-codec.ts";
import { ABSENT } from "../graph.ts";
import { PackedPage } from "../pages/page.ts";
import { PARSING, type Space, space } from "../pages/space.ts";
import { firstReached } from "../search.ts";
import type { PagePrefix } from "./keys.ts";

/** The pages of format 1 that are read as they are, for elements that have not moved yet. */

export const OLD_EDGE_SHIFT = 10;

const ITEM_BYTES = 256;
const CELL_BYTES = 16;

/** `[label sets, sources, targets]` of 1,024 edges. */
class OldEdgePage extends PackedPage {
  readonly sources: Int32Array;
  readonly targets: Int32Array;

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    const [, sources = [], targets = []] = bytes === null ? [] : unpack<Uint8Array[]>(bytes);
    this.sources = int32sOf(new Uint8Array(sources));
    this.targets = int32sOf(new Uint8Array(targets));
    this.bytes += 2 * this.sources.byteLength;
  }
}

/** `[[number, bytes], …]`, of which each item is decoded when it is first wanted. */
abstract class OldItemsPage<Item> extends PackedPage {
  readonly #packed: ReadonlyMap<number, Uint8Array>;
  readonly #decoded = new Map<number, Item>();

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    this.#packed = new Map(bytes === null ? [] : unpack<[number, Uint8Array][]>(bytes));
    this.bytes += this.#packed.size * ITEM_BYTES;
  }

  protected abstract decode(bytes: Uint8Array): Item;

  numbers(): Iterable<number> {
    return this.#packed.keys();
  }

  get(number: number): Item | undefined {
    const bytes = this.#packed.get(number);
    if (bytes !== undefined && !this.#decoded.has(number)) this.#decoded.set(number, this.decode(bytes));
    return this.#decoded.get(number);
  }

  protected counted(values: Value[]): Value[] {
    this.grow(values.reduce((bytes: number, value) => bytes + CELL_BYTES + memoryOf(value), 0));
    return values;
  }
}

/** By column: the values of 256 nodes or 512 edges, from the first on or at the positions listed. */
class OldPropertyPage extends OldItemsPage<readonly (Value | undefined)[]> {
  protected decode(bytes: Uint8Array): Value[] {
    const [positions, packed] = unpackCopying<[number[] | null, Packed[]]>(bytes);
    const values = packed.map(unpackValue);
    if (positions === null) return this.counted(values);
    const spread = new Array<Value>(positions[positions.length - 1] + 1).fill(null);
    for (const [at, position] of positions.entries()) spread[position] = values[at];
    return this.counted(spread);
  }
}

/** By owner, which is twice an element's id, plus 1 for an edge: its large values by column. */
class OldOverflowPage extends OldItemsPage<ReadonlyMap<number, Value>> {
  protected decode(bytes: Uint8Array): Map<number, Value> {
    const cells = unpackCopying<[number, Packed][]>(bytes);
    const values = this.counted(cells.map(([, value]) => unpackValue(value)));
    return new Map(cells.map(([column], at) => [column, values[at]]));
  }
}

/**
 * A bucket of the `_id` table. Each entry is three words: a hash, an element, and where its id ends in one long text.
 */
class OldIdPage extends PackedPage {
  readonly #words: Int32Array;
  readonly #text: string;

  constructor(bytes: Uint8Array | null) {
    super(bytes);
    const [words, text] = bytes === null ? [new Uint8Array(0), ""] : unpack<[Uint8Array, Packed]>(bytes);
    this.#words = int32sOf(words);
    this.#text = unpackText(text);
    this.bytes += words.length + 2 * this.#text.length;
  }

  find(externalId: string, hash: number): number {
    const words = this.#words;
    const first = firstReached(0, words.length / 3, (entry) => words[3 * entry] >= hash);
    for (let at = 3 * first; words[at] === hash; at += 3) {
      if (this.#text.slice(at === 0 ? 0 : words[at - 1], words[at + 2]) === externalId) return words[at + 1];
    }
    return ABSENT;
  }
}

export const OLD_EDGES = space("oldEdges", "unrecorded", (bytes) => new OldEdgePage(bytes));
export const OLD_OVERFLOW = space("oldOverflow", "unrecorded", (bytes) => new OldOverflowPage(bytes), PARSING);

interface OldLayout {
  readonly properties: Space<OldPropertyPage>;
  /** An element's page of properties is its id shifted right by this. */
  readonly shift: number;
  readonly ids: Space<OldIdPage>;
}

export const OLD_LAYOUTS: Readonly<Record<ElementKind, OldLayout>> = {
  node: {
    properties: space("oldNodeProperties", "unrecorded", (bytes) => new OldPropertyPage(bytes), PARSING),
    shift: 8,
    ids: space("oldNodeIds", "unrecorded", (bytes) => new OldIdPage(bytes)),
  },
  edge: {
    properties: space("oldEdgeProperties", "unrecorded", (bytes) => new OldPropertyPage(bytes), PARSING),
    shift: 9,
    ids: space("oldEdgeIds", "unrecorded", (bytes) => new OldIdPage(bytes)),
  },
};

/** Each of these spaces, with the prefix of its keys. */
export const FORMAT_1_SPACES: ReadonlyMap<Space, PagePrefix> = new Map<Space, PagePrefix>([
  [OLD_EDGES, "e"],
  [OLD_OVERFLOW, "v"],
  [OLD_LAYOUTS.node.properties, "np"],
  [OLD_LAYOUTS.edge.properties, "ep"],
  [OLD_LAYOUTS.node.ids, "ni"],
  [OLD_LAYOUTS.edge.ids, "ei"],
]);

import { compositeKey } from "../../common/keys.ts";
import { pack, unpackCopying } from "../../storage/codec/msgpack.ts";
import { type Packed, packText, packValue, unpackText, unpackValue } from "../../storage/codec/value-codec.ts";
import { EdgeRef, isList, NodeRef, PathValue, StructValue, type Value } from "../../values/value.ts";
import { CELL_BYTES, cellBytes, type Reservation } from "../reservation.ts";

/** Tags beside those of stored values, which are not negative. A block never outlives its query. */
const LIST = -1;
const STRUCT = -2;
const NODE = -3;
const EDGE = -4;
const PATH = -5;
const SHARED = -6;

const LIST_BYTES = 40;
const SHORTEST_SHARED_LIST = 64;

/** Long lists that several rows share. They stay in memory, and a block only says which one it means. */
export class SharedLists {
  readonly #reservation: Reservation;
  readonly #seen = new WeakSet<readonly Value[]>();
  readonly #numbers = new Map<readonly Value[], number>();
  readonly #lists: (readonly Value[])[] = [];

  constructor(reservation: Reservation) {
    this.#reservation = reservation;
  }

  /** Undefined the first time that it meets the list. */
  numberOf(list: readonly Value[]): number | undefined {
    if (list.length < SHORTEST_SHARED_LIST) return undefined;
    if (this.#seen.has(list) && !this.#numbers.has(list)) {
      this.#reservation.add(cellBytes(list));
      this.#numbers.set(list, this.#lists.push(list) - 1);
    }
    this.#seen.add(list);
    return this.#numbers.get(list);
  }

  list(number: number): readonly Value[] {
    return this.#lists[number];
  }
}

type StoredBlock = [cells: Packed[], fieldNames: Packed[][]];

/** Gathers the values of one block. Unlike a page, it can hold elements and paths. */
export class BlockEncoder {
  /** What the values will take in memory when they are read back. */
  bytes = 0;
  readonly #shared: SharedLists;
  readonly #cells: Packed[] = [];
  readonly #fieldNames: Packed[][] = [];
  readonly #shapes = new Map<string, number>();

  constructor(shared: SharedLists) {
    this.#shared = shared;
  }

  add(value: Value): void {
    this.#cells.push(this.#pack(value));
  }

  encode(): Uint8Array {
    return pack([this.#cells, this.#fieldNames] satisfies StoredBlock);
  }

  #pack(value: Value): Packed {
    if (isList(value)) {
      this.bytes += LIST_BYTES;
      const number = this.#shared.numberOf(value);
      return number === undefined ? [LIST, this.#packAll(value)] : [SHARED, number];
    }
    if (value instanceof StructValue) {
      this.bytes += LIST_BYTES + CELL_BYTES;
      return [STRUCT, this.#packAll(value.values), this.#shapeOf(value.names)];
    }
    this.bytes += cellBytes(value);
    if (value instanceof NodeRef) return [NODE, value.node];
    if (value instanceof EdgeRef) return [EDGE, value.edge];
    return value instanceof PathValue ? [PATH, value.nodes, value.edges] : packValue(value);
  }

  #packAll(values: readonly Value[]): Packed[] {
    return values.map((value) => this.#pack(value));
  }

  #shapeOf(names: readonly string[]): number {
    const key = compositeKey(...names);
    if (!this.#shapes.has(key)) this.#shapes.set(key, this.#fieldNames.push(names.map(packText)) - 1);
    return this.#shapes.get(key) as number;
  }
}

export function decodeBlock(bytes: Uint8Array, shared: SharedLists): Value[] {
  const [cells, fieldNames] = unpackCopying<StoredBlock>(bytes);
  const shapes = fieldNames.map((names) => names.map(unpackText));
  const decode = (packed: Packed): Value => {
    if (!Array.isArray(packed)) return packed as Value;
    const [tag, first, second] = packed;
    switch (tag) {
      case LIST:
        return first.map(decode);
      case STRUCT:
        return new StructValue(shapes[second], first.map(decode));
      case NODE:
        return new NodeRef(first);
      case EDGE:
        return new EdgeRef(first);
      case PATH:
        return new PathValue(first, second);
      case SHARED:
        return shared.list(first);
    }
    return unpackValue(packed);
  };
  return cells.map(decode);
}

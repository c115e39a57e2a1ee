import { sizeOf } from "../../values/size.ts";
import type { ElementKind } from "../../values/value.ts";
import { pack, unpack, unpackCopying } from "./msgpack.ts";
import { type EditablePage, Page } from "./page.ts";
import type { Cells } from "./property-page.ts";
import { type Packed, packValue, unpackValue } from "./value-codec.ts";

const RECORD_OVERHEAD = 256;
const NO_CELLS: Cells = new Map();

/** Nodes and edges share overflow pages. */
export function overflowOwner(kind: ElementKind, id: number): number {
  return id * 2 + (kind === "node" ? 0 : 1);
}

export function encodeCells(cells: Cells): Uint8Array {
  return pack(Array.from(cells, ([column, value]) => [column, packValue(value)]));
}

/** The values that would make their elements too large for a property page: one record for each element. */
export class OverflowPage extends Page implements EditablePage {
  readonly #records: Map<number, Uint8Array>;
  readonly #decoded = new Map<number, Cells>();

  private constructor(records: Map<number, Uint8Array>) {
    super(records.size * RECORD_OVERHEAD);
    this.#records = records;
    this.bytes += this.storedBytes;
  }

  static decode(bytes: Uint8Array | null): OverflowPage {
    return new OverflowPage(new Map(bytes === null ? [] : unpack<[number, Uint8Array][]>(bytes)));
  }

  get storedBytes(): number {
    let bytes = 0;
    for (const record of this.#records.values()) bytes += record.length;
    return bytes;
  }

  owners(): Iterable<number> {
    return this.#records.keys();
  }

  cells(owner: number): Cells {
    const record = this.#records.get(owner);
    if (record === undefined) return NO_CELLS;
    let cells = this.#decoded.get(owner);
    if (cells === undefined) {
      cells = new Map(unpackCopying<[number, Packed][]>(record).map(([column, value]) => [column, unpackValue(value)]));
      this.#decoded.set(owner, cells);
      this.grow(RECORD_OVERHEAD + sizeOf([...cells.values()]));
    }
    return cells;
  }

  /** Null removes the record. */
  set(owner: number, record: Uint8Array | null): void {
    this.#decoded.delete(owner);
    if (record === null) this.#records.delete(owner);
    else this.#records.set(owner, record);
    this.grow(record === null ? 0 : RECORD_OVERHEAD + record.length);
  }

  copy(): OverflowPage {
    return new OverflowPage(new Map(this.#records));
  }

  encode(): Uint8Array | null {
    return this.#records.size === 0 ? null : pack([...this.#records]);
  }

  /** Decoded afresh, to let go of the bytes of the version that it was copied from. */
  override stored(bytes: Uint8Array | null): OverflowPage {
    return OverflowPage.decode(bytes);
  }
}

import { pack, unpack } from "../../codec/msgpack.ts";
import { ByteReader, ByteWriter, unzigzag, zigzag } from "../../codec/varint.ts";
import { Page } from "../../pages/page.ts";

/** The length of a property that holds no text. */
export const NO_TEXT = -1;
/** The stamp of an element that is not in the index. It is later than any other, so all its postings are outdated. */
export const NOT_INDEXED = 2 ** 31 - 1;

/** For the elements of one group: the stamp with which each was last indexed, and how many words each property has. */
export class DocumentsPage extends Page {
  readonly propertyCount: number;
  /** By slot. */
  readonly stamps: Int32Array;
  /** By slot, and then by property. */
  readonly lengths: Int32Array;

  constructor(slots: number, propertyCount: number) {
    super(4 * slots * (1 + propertyCount));
    this.propertyCount = propertyCount;
    this.stamps = new Int32Array(slots).fill(NOT_INDEXED);
    this.lengths = new Int32Array(slots * propertyCount).fill(NO_TEXT);
  }

  static decode(bytes: Uint8Array | null): DocumentsPage {
    if (bytes === null) return new DocumentsPage(0, 0);
    const [slots, propertyCount, entries] = unpack<[number, number, Uint8Array]>(bytes);
    const page = new DocumentsPage(slots, propertyCount);
    const input = new ByteReader(entries);
    for (let slot = 0, stamp = 0; input.position < entries.length; ) {
      slot += input.varint();
      stamp += unzigzag(input.varint());
      page.stamps[slot] = stamp;
      for (let at = 0; at < propertyCount; at++) page.lengths[slot * propertyCount + at] = input.varint() - 1;
    }
    return page;
  }

  get isEmpty(): boolean {
    return this.stamps.every((stamp) => stamp === NOT_INDEXED);
  }

  /** A copy to change, with at least this many slots. */
  copy(slots: number, propertyCount: number): DocumentsPage {
    const page = new DocumentsPage(Math.max(slots, this.stamps.length), propertyCount);
    page.stamps.set(this.stamps);
    page.lengths.set(this.lengths);
    return page;
  }

  encode(): Uint8Array {
    const { stamps, lengths, propertyCount } = this;
    const output = new ByteWriter();
    for (let slot = 0, lastSlot = 0, lastStamp = 0; slot < stamps.length; slot++) {
      if (stamps[slot] === NOT_INDEXED) continue;
      output.varint(slot - lastSlot);
      output.varint(zigzag(stamps[slot] - lastStamp));
      for (let at = 0; at < propertyCount; at++) output.varint(lengths[slot * propertyCount + at] + 1);
      lastSlot = slot;
      lastStamp = stamps[slot];
    }
    return pack([stamps.length, propertyCount, output.written()]);
  }
}

/** Stands for the page of a group that has none. */
export const NO_DOCUMENTS = new DocumentsPage(0, 0);

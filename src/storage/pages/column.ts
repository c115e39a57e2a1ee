import type { Value } from "../../values/value.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import { NumberList, type PackedNumbers, packIntegers } from "../codec/numbers.ts";
import { memoryOf, storedSizeOf } from "../codec/sizes.ts";
import { NOT_FOUND } from "../codec/slot-set.ts";
import { type Owner, openVector, type PackedVector, packVector, type Reading } from "../codec/vector.ts";
import { lowerBound } from "../search.ts";
import type { CellList } from "./segment-page.ts";

/** A pointer to a segment page: its first and last slot, how many values it has, and their `storedSizeOf`. */
export interface Segment {
  readonly page: number;
  readonly first: number;
  readonly last: number;
  readonly count: number;
  readonly size: number;
}

type StoredSegment = [page: number, first: number, last: number, count: number, size: number];
/** Each slot is stored less its index, so that consecutive slots take no room. */
type StoredCells = [slots: PackedNumbers, values: PackedVector];
export type StoredColumn = [number: number, segments: StoredSegment[], weight: number, inline: Uint8Array | null];

const COLUMN_BYTES = 256;
const SEGMENT_BYTES = 64;
const SLOT_BYTES = 8;
/** Larger values are kept by their segment, so that a group's page stays a small part of the cache. */
const LARGEST_IN_MEMO = 512;
const NO_MEMO: (Value | undefined)[] = newMemo(0);
const NO_OWNER: Owner = { grow: () => {} };

/**
 * One column of one group. Most of its values are in segment pages. The latest changes are inline, in the group's own
 * page, and override the segments: an inline NULL hides a value there.
 */
export class Column {
  readonly number: number;
  /** In order of slot. */
  segments: readonly Segment[];
  /** What the inline cells cost: their own stored size, and about that of the values that they hide. */
  weight: number;
  /** The page that may change this column in place. A copy of that page shares it until then. */
  readonly owner: Owner;
  /** By slot: the small values that have been read, once the column is read often. Undefined is one not yet read. */
  memo: (Value | undefined)[] = NO_MEMO;
  #reads = 0;
  /** Null once a cell has changed. */
  #packed: Uint8Array | null;
  #isUnpacked: boolean;
  #slots: number[] = [];
  #values: Value[] = [];

  constructor([number, segments, weight, inline]: StoredColumn, owner: Owner) {
    this.number = number;
    this.segments = segments.map(([page, first, last, count, size]) => ({ page, first, last, count, size }));
    this.weight = weight;
    this.owner = owner;
    this.#packed = inline;
    this.#isUnpacked = inline === null;
    owner.grow(COLUMN_BYTES + segments.length * SEGMENT_BYTES);
  }

  get isEmpty(): boolean {
    return this.segments.length === 0 && !this.#hasInline;
  }

  get #hasInline(): boolean {
    return !this.#isUnpacked || this.#slots.length > 0;
  }

  /** Undefined if the segments have the answer. */
  inline(slot: number): Value | undefined {
    if (!this.#hasInline) return undefined;
    if (!this.#isUnpacked) this.#unpack();
    const index = this.#indexOf(slot);
    return index === NOT_FOUND ? undefined : this.#values[index];
  }

  inlineCells(): CellList {
    if (!this.#isUnpacked) this.#unpack();
    return { slots: this.#slots, values: this.#values };
  }

  /** The last segment that starts at or before the slot, or else the first. −1 if there is none. */
  segmentIndexFor(slot: number): number {
    const { segments } = this;
    let low = 0;
    let high = segments.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (segments[middle].first <= slot) low = middle;
      else high = middle - 1;
    }
    return high;
  }

  /** The segment that may hold a value for the slot. */
  segmentAt(slot: number): Segment | null {
    if (this.segments.length === 0) return null;
    const segment = this.segments[this.segmentIndexFor(slot)];
    return slot >= segment.first && slot <= segment.last ? segment : null;
  }

  /** Notes a value that was not in the memo. */
  remember(slot: number, value: Value, reading: Reading): void {
    if (this.memo === NO_MEMO) {
      const span = Math.max(slot, this.segments.at(-1)?.last ?? 0, this.#slots.at(-1) ?? 0) + 1;
      if (!reading.shouldUnpack(++this.#reads, span)) return;
      reading.budget.step(span >> 5);
      this.memo = newMemo(span);
      this.owner.grow(span * SLOT_BYTES);
    }
    const bytes = memoryOf(value);
    if (slot >= this.memo.length || bytes > LARGEST_IN_MEMO) return;
    this.memo[slot] = value;
    if (bytes > SLOT_BYTES) this.owner.grow(bytes - SLOT_BYTES);
  }

  weightOf(slot: number, value: Value): number {
    const hidden = this.segmentAt(slot);
    return storedSizeOf(value) + (hidden === null ? 0 : Math.ceil(hidden.size / hidden.count));
  }

  set(slot: number, value: Value): void {
    if (!this.#isUnpacked) this.#unpack();
    if (slot < this.memo.length) this.memo[slot] = undefined;
    const slots = this.#slots;
    const isLast = slots.length === 0 || slots[slots.length - 1] < slot;
    const index = isLast ? slots.length : lowerBound(slots, 0, slots.length, slot);
    const isInline = !isLast && slots[index] === slot;
    if (value === null && this.segmentAt(slot) === null) {
      if (isInline) this.removeInline(index, index + 1);
      return;
    }
    if (isLast) {
      slots.push(slot);
      this.#values.push(value);
    } else if (isInline) {
      this.#count(index, -1);
      this.#values[index] = value;
    } else {
      slots.splice(index, 0, slot);
      this.#values.splice(index, 0, value);
    }
    this.#count(index, 1);
  }

  /** Call before the segments that these cells lie over are changed. */
  removeInline(start: number, end: number): void {
    for (let index = start; index < end; index++) this.#count(index, -1);
    this.#slots.splice(start, end - start);
    this.#values.splice(start, end - start);
  }

  /** What those cells hid shows again. */
  removeInlineWhere(test: (slot: number, value: Value) => boolean): void {
    const { slots, values } = this.inlineCells();
    const kept: number[] = [];
    for (let index = 0; index < slots.length; index++) {
      if (test(slots[index], values[index])) this.#count(index, -1);
      else kept.push(index);
    }
    this.memo = NO_MEMO;
    this.#slots = kept.map((index) => slots[index]);
    this.#values = kept.map((index) => values[index]);
  }

  /** For a segment that has lost some of its values, or all. */
  replaceSegment(old: Segment, smaller: Segment | null): void {
    this.segments = this.segments.flatMap((segment) => (segment.page === old.page ? (smaller ?? []) : segment));
    this.removeInlineWhere((slot, value) => value === null && this.segmentAt(slot) === null);
    this.#weigh();
  }

  copyFor(owner: Owner): Column {
    const copy = new Column([this.number, [], this.weight, this.#packed], owner);
    copy.segments = this.segments;
    return copy;
  }

  stored(): StoredColumn {
    const segments = this.segments.map(
      ({ page, first, last, count, size }): StoredSegment => [page, first, last, count, size],
    );
    if (!this.#hasInline) return [this.number, segments, 0, null];
    this.#packed ??= pack([
      packIntegers(this.#slots.map((slot, index) => slot - index)),
      packVector(this.#values, { compressesStrings: false }),
    ]);
    return [this.number, segments, this.weight, this.#packed];
  }

  #indexOf(slot: number): number {
    const slots = this.#slots;
    // Where it is if no slot before it is left out.
    const guess = slot - slots[0];
    if (guess < 0) return NOT_FOUND;
    if (guess < slots.length && slots[guess] === slot) return guess;
    const index = lowerBound(slots, 0, slots.length, slot);
    return index < slots.length && slots[index] === slot ? index : NOT_FOUND;
  }

  #count(index: number, sign: 1 | -1): void {
    const value = this.#values[index];
    this.#packed = null;
    this.weight += sign * this.weightOf(this.#slots[index], value);
    this.owner.grow(sign * (SLOT_BYTES + memoryOf(value)));
  }

  #weigh(): void {
    this.weight = this.#slots.reduce((sum, slot, index) => sum + this.weightOf(slot, this.#values[index]), 0);
  }

  #unpack(): void {
    const [slots, vector] = unpack<StoredCells>(this.#packed as Uint8Array);
    const offsets = new NumberList(slots);
    this.#values = [...openVector(vector, NO_OWNER).all()];
    this.#slots = this.#values.map((_, index) => offsets.integerAt(index) + index);
    this.#isUnpacked = true;
    // The stored weight may be another release's estimate.
    this.#weigh();
    this.owner.grow(this.#values.reduce((bytes: number, value) => bytes + SLOT_BYTES + memoryOf(value), 0));
  }
}

function newMemo(length: number): (Value | undefined)[] {
  return new Array<Value | undefined>(length).fill(undefined);
}

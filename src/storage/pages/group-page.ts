import type { Budget } from "../../common/budget.ts";
import type { Value } from "../../values/value.ts";
import { pack, unpack } from "../codec/msgpack.ts";
import { ByteReader, ByteWriter } from "../codec/varint.ts";
import { ABSENT } from "../graph.ts";
import { firstReached } from "../search.ts";
import { Column, type StoredColumn } from "./column.ts";
import { ColumnsBySlot } from "./columns-by-slot.ts";
import { GROUP_SLOTS, Page } from "./page.ts";

/** Label sets and their tombstones must fit in 16 bits, whatever the limits are set to. */
export const MOST_LABEL_SETS = 32_000;

/**
 * Turns a label set into the mark of an element that the open transaction has deleted, and back.
 * Marks are below ABSENT, and never reach a committed page.
 */
export function tombstone(labelSet: number): number {
  return -2 - labelSet;
}

/** With no more than this, reading an element just tries each column. */
const FEW_COLUMNS = 64;

/** The label sets are run-length encoded, as varints: a run's length, then its label set plus 1. */
type StoredGroup = [labelSets: Uint8Array, columns: StoredColumn[]];

/** For a group that the catalogue lists though it holds nothing, as during an upgrade. */
export const EMPTY_GROUP = pack([new Uint8Array(0), []]);

/** 4,096 nodes or edges: the label set of each, and the columns that hold their values. */
export class GroupPage extends Page {
  readonly labelSets: Int16Array;
  /** In order of number. */
  readonly columns: Column[] = [];
  /** In a transaction's copy: about how many elements have changed since its cells were last flushed. */
  changedElements = 0;
  #lastChanged = ABSENT;
  /** Made when a group of many columns is first read by element. */
  #bySlot: ColumnsBySlot | null = null;
  readonly #byNumber: (Column | null)[] = [];

  private constructor(labelSets: Int16Array, storedBytes: number) {
    super(labelSets.byteLength + storedBytes);
    this.labelSets = labelSets;
  }

  static decode(bytes: Uint8Array | null): GroupPage {
    const page = new GroupPage(new Int16Array(GROUP_SLOTS).fill(ABSENT), bytes?.length ?? 0);
    if (bytes === null) return page;
    const [labelSets, columns] = unpack<StoredGroup>(bytes);
    for (let slot = 0, runs = new ByteReader(labelSets); runs.position < labelSets.length; ) {
      const end = slot + runs.varint();
      page.labelSets.fill(runs.varint() - 1, slot, end);
      slot = end;
    }
    for (const column of columns) page.#add(new Column(column, page), page.columns.length);
    return page;
  }

  column(number: number): Column | null {
    return number < this.#byNumber.length ? this.#byNumber[number] : null;
  }

  /** At least the columns that have a value for the slot, in order. */
  columnsAt(slot: number, budget: Budget): readonly Column[] {
    if (this.columns.length <= FEW_COLUMNS) return this.columns;
    this.#bySlot ??= new ColumnsBySlot(this.columns, this, budget);
    return this.#bySlot.numbersAt(slot).map((number) => this.#byNumber[number] as Column);
  }

  /** The slots that have a tombstone, in order. */
  deletedSlots(): Int32Array {
    const slots: number[] = [];
    for (let slot = 0; slot < GROUP_SLOTS; slot++) if (this.labelSets[slot] < ABSENT) slots.push(slot);
    return Int32Array.from(slots);
  }

  /** For a transaction's own copy of the page, as are the next two. */
  set(column: number, slot: number, value: Value): void {
    this.editColumn(column).set(slot, value);
    if (value !== null) this.#bySlot?.add(slot, column);
  }

  noteChange(slot: number): void {
    if (slot !== this.#lastChanged || this.changedElements === 0) this.changedElements++;
    this.#lastChanged = slot;
  }

  editColumn(number: number): Column {
    const existing = this.column(number);
    if (existing?.owner === this) return existing;
    const column = existing?.copyFor(this) ?? new Column([number, [], 0, null], this);
    this.#add(
      column,
      firstReached(0, this.columns.length, (at) => this.columns[at].number >= number),
    );
    return column;
  }

  /** Shares the columns, each of which `editColumn` copies before its first change. */
  copy(): GroupPage {
    const copy = new GroupPage(this.labelSets.slice(), 0);
    for (const column of this.columns) copy.#add(column, copy.columns.length);
    copy.bytes = this.bytes;
    return copy;
  }

  encode(): Uint8Array | null {
    const runs = this.#labelSetRuns();
    const columns = this.columns.filter((column) => !column.isEmpty).map((column) => column.stored());
    return runs.length === 0 && columns.length === 0 ? null : pack([runs, columns]);
  }

  /** Decoded afresh, since a written string may be a slice that keeps a whole request body alive. */
  override stored(bytes: Uint8Array): GroupPage {
    return GroupPage.decode(bytes);
  }

  #labelSetRuns(): Uint8Array {
    const { labelSets } = this;
    const runs = new ByteWriter();
    for (let start = 0, end = 0; start < GROUP_SLOTS; start = end) {
      const labelSet = labelSets[start];
      while (end < GROUP_SLOTS && labelSets[end] === labelSet) end++;
      if (end === GROUP_SLOTS && labelSet === ABSENT) break;
      runs.varint(end - start);
      runs.varint(labelSet + 1);
    }
    return runs.written();
  }

  #add(column: Column, position: number): void {
    const added = Math.max(0, column.number + 1 - this.#byNumber.length);
    while (this.#byNumber.length <= column.number) this.#byNumber.push(null);
    if (this.#byNumber[column.number] === null) this.columns.splice(position, 0, column);
    else this.columns[position] = column;
    this.#byNumber[column.number] = column;
    this.grow(added * 8);
  }
}

/*
 * Rows that come from a sort, an index or a grouping name their elements in no stored order. If the pages outgrow the
 * cache, each row of the result then costs a page for each column. Once that is seen to happen, rows are gathered into a
 * window, and what the result reads of their elements is loaded in order of id, with one visit to each page.
 */

import { isElementType } from "../plan/build.ts";
import { slotsRead } from "../plan/dependencies.ts";
import type { Expr, Slot } from "../plan/expression.ts";
import { isPropertyRead } from "../plan/reads.ts";
import { operandsOf } from "../plan/traverse.ts";
import { ABSENT, type Preload } from "../storage/graph.ts";
import type { ElementKind } from "../values/value.ts";
import type { Cursor, Run } from "./cursor.ts";
import { idOf } from "./expressions/element.ts";
import { CELL_BYTES, Reservation } from "./reservation.ts";
import { RowStore } from "./row-store.ts";

/** Reading ahead starts when this many rows have cost a page for every few of them. */
const ROWS_WATCHED = 512;
const ROWS_FOR_A_PAGE = 4;
const FIRST_WINDOW_ROWS = 4096;
/** Of `queryMemoryBytes`: for the values that are loaded, and for the window's own rows and their ids. */
const SHARE_FOR_VALUES = 1 / 2;
const SHARE_FOR_ROWS = 1 / 8;
/** Rows that are slow to find are not kept waiting for longer than this. */
const MOST_WINDOW_STEPS = 2_000_000;

/** What the result reads of one kind of element. */
interface Use {
  readonly slots: Set<Slot>;
  /** Null for all of it. */
  names: string[] | null;
}

/** Passes on the rows of a query that only reads, whose result is `columns`. */
export class ReadAheadCursor implements Cursor {
  readonly #input: Cursor;
  readonly #columns: readonly Expr[];
  readonly #run: Run;
  #rowsWatched = 0;
  /** The keys read between a row's being given and the next one's being asked for, and the count when it was given. */
  #lateReads = 0;
  #readsBefore = 0;
  #window: Window | null = null;

  constructor(input: Cursor, columns: readonly Expr[], run: Run) {
    this.#input = input;
    this.#columns = columns;
    this.#run = run;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    if (this.#window !== null) return this.#window.next();
    const { counters } = this.#run.graph;
    if (this.#rowsWatched++ > 0) this.#lateReads += counters.storageReads - this.#readsBefore;
    if (this.#rowsWatched > ROWS_WATCHED) {
      if (this.#lateReads * ROWS_FOR_A_PAGE >= ROWS_WATCHED)
        this.#window = new Window(this.#input, this.#columns, this.#run);
      this.#rowsWatched = this.#lateReads = 0;
      return this.next();
    }
    const found = this.#input.next();
    this.#readsBefore = counters.storageReads;
    return found;
  }
}

class Window {
  readonly #input: Cursor;
  readonly #run: Run;
  readonly #uses = new Map<ElementKind, Use>();
  readonly #rows: RowStore;
  readonly #reservation: Reservation;
  #wantedRows = FIRST_WINDOW_ROWS;
  #position = 0;
  /** How the input ended. An error waits for the rows before it. */
  #end: { error?: unknown } | null = null;

  constructor(input: Cursor, columns: readonly Expr[], run: Run) {
    const slots = slotsRead(columns);
    this.#input = input;
    this.#run = run;
    this.#rows = new RowStore(run, [...slots]);
    this.#reservation = new Reservation(run.budget);
    for (const column of columns) this.#noteUses(column, slots);
  }

  next(): boolean {
    if (this.#position === this.#rows.size) this.#fill();
    if (this.#position < this.#rows.size) {
      this.#rows.restore(this.#position++);
      return true;
    }
    if (this.#end !== null && "error" in this.#end) throw this.#end.error;
    return false;
  }

  #noteUses(expr: Expr, rowSlots: ReadonlySet<Slot>): void {
    const column = isPropertyRead(expr) ? expr.element : expr;
    if (column.kind !== "column") {
      if (expr.kind !== "subplan") for (const operand of operandsOf(expr)) this.#noteUses(operand, rowSlots);
    } else if (isElementType(column.type) && rowSlots.has(column.slot)) {
      const kind = column.type.kind === "NODE" ? "node" : "edge";
      const use = this.#uses.get(kind) ?? { slots: new Set(), names: [] };
      use.slots.add(column.slot);
      use.names = isPropertyRead(expr) && use.names !== null ? [...use.names, ...expr.names] : null;
      this.#uses.set(kind, use);
    }
  }

  #fill(): void {
    const { budget, frame, graph } = this.#run;
    const { queryMemoryBytes } = budget.limits;
    const lastStep = budget.steps + MOST_WINDOW_STEPS;
    const wanted = [...this.#uses].map(([kind, { slots, names }]) => ({ kind, slots, names, ids: [] as number[] }));
    const idBytes = wanted.reduce((sum, { slots }) => sum + slots.size * CELL_BYTES, 0);
    graph.preload([], 0);
    this.#reservation.clear();
    this.#rows.clear();
    this.#position = 0;
    while (this.#end === null && this.#readRow()) {
      for (const { slots, ids } of wanted) for (const slot of slots) ids.push(idOf(frame[slot]));
      this.#reservation.add(idBytes);
      const bytes = this.#rows.bytes + this.#reservation.bytes;
      const isFull = this.#rows.size >= this.#wantedRows || bytes > queryMemoryBytes * SHARE_FOR_ROWS;
      if (isFull || budget.steps > lastStep) break;
    }
    if (this.#rows.size > 0) this.#preload(wanted.map((use) => ({ ...use, ids: sortedIds(use.ids) })));
  }

  #readRow(): boolean {
    try {
      if (this.#input.next()) this.#rows.save();
      else this.#end = {};
    } catch (error) {
      this.#end = { error };
    }
    return this.#end === null;
  }

  /** Takes what memory is free, and sizes the next window to fill most of it. */
  #preload(wanted: readonly Preload[]): void {
    const { budget, graph } = this.#run;
    let room = budget.limits.queryMemoryBytes * SHARE_FOR_VALUES;
    while (room >= 1 && !budget.tryReserve(1.25 * room)) room /= 2;
    if (room < 1) return;
    budget.release(1.25 * room);
    const bytes = graph.preload(wanted, room);
    this.#reservation.add(Math.min(bytes, 1.25 * room));
    this.#wantedRows = Math.ceil(this.#rows.size * (bytes >= room ? 0.5 : Math.min(8, (0.9 * room) / bytes)));
  }
}

function sortedIds(ids: readonly number[]): Int32Array {
  return Int32Array.from(ids.filter((id) => id !== ABSENT)).sort();
}

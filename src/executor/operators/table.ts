import type { Physical } from "../../plan/plan.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { loadRow, RelationReader } from "../relation-reader.ts";
import { Reservation } from "../reservation.ts";

export class WithTableCursor implements Cursor {
  readonly #input: Cursor;
  readonly #source: RelationReader;
  readonly #reservation: Reservation;
  #rows: Value[][] | null = null;

  constructor(plan: Physical<"withTable">, run: Run) {
    this.#source = new RelationReader(plan.source, run);
    this.#input = run.cursor(plan.input);
    this.#reservation = new Reservation(run.budget);
    run.tables.set(plan.table, () => {
      this.#rows ??= this.#readSource();
      return this.#rows;
    });
  }

  open(): void {
    this.#rows = null;
    this.#reservation.clear();
    this.#input.open();
  }

  next(): boolean {
    return this.#input.next();
  }

  #readSource(): Value[][] {
    const rows: Value[][] = [];
    this.#source.open();
    for (let row = this.#source.next(); row !== null; row = this.#source.next()) {
      this.#reservation.addRow(row);
      rows.push(row);
    }
    return rows;
  }
}

export class TableScanCursor implements Cursor {
  readonly #plan: Physical<"tableScan">;
  readonly #run: Run;
  #rows: readonly (readonly Value[])[] | undefined;
  #position = 0;

  constructor(plan: Physical<"tableScan">, run: Run) {
    this.#plan = plan;
    this.#run = run;
  }

  open(): void {
    this.#rows = undefined;
    this.#position = 0;
  }

  next(): boolean {
    const { tables, budget, frame } = this.#run;
    this.#rows ??= tables.get(this.#plan.table)?.();
    if (this.#rows === undefined) throw new Error(`Expected table ${this.#plan.table} to be defined around its scan`);
    budget.step();
    if (this.#position === this.#rows.length) return false;
    loadRow(this.#rows[this.#position++], this.#plan.slots, frame);
    return true;
  }
}

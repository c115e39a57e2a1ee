import type { Physical } from "../../plan/plan.ts";
import type { Cursor, Run } from "../cursor.ts";
import { RelationReader } from "../relation-reader.ts";
import { RowTable } from "../spill/row-table.ts";

export class WithTableCursor implements Cursor {
  readonly #input: Cursor;
  readonly #source: RelationReader;
  readonly #rows: RowTable;
  #isFilled = false;

  constructor(plan: Physical<"withTable">, run: Run) {
    this.#source = new RelationReader(plan.source, run);
    this.#input = run.cursor(plan.input);
    this.#rows = new RowTable(plan.source.columns.length, run);
    run.tables.set(plan.table, () => {
      if (!this.#isFilled) this.#fill();
      return this.#rows;
    });
  }

  open(): void {
    this.#isFilled = false;
    this.#rows.clear();
    this.#input.open();
  }

  next(): boolean {
    return this.#input.next();
  }

  #fill(): void {
    this.#rows.clear();
    this.#source.open();
    for (let row = this.#source.next(); row !== null; row = this.#source.next()) this.#rows.add(row);
    this.#isFilled = true;
  }
}

export class TableScanCursor implements Cursor {
  readonly #plan: Physical<"tableScan">;
  readonly #run: Run;
  #rows: RowTable | undefined;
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
    if (this.#position === this.#rows.size) return false;
    const { slots } = this.#plan;
    for (let column = 0; column < slots.length; column++) frame[slots[column]] = this.#rows.at(this.#position, column);
    this.#position++;
    return true;
  }
}

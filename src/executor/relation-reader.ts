import type { Evaluator } from "../functions/callable.ts";
import type { Slot } from "../plan/expression.ts";
import type { PhysicalPlan, Relation } from "../plan/plan.ts";
import type { Value } from "../values/value.ts";
import type { Cursor, Run } from "./cursor.ts";

/** Reads a relation's rows as arrays, for whoever keeps them or sends them on. */
export class RelationReader {
  readonly #rows: Cursor;
  readonly #columns: readonly Evaluator[];
  readonly #run: Run;

  constructor(relation: Relation<PhysicalPlan>, run: Run, rows = run.cursor(relation.plan)) {
    this.#rows = rows;
    this.#columns = relation.columns.map((column) => run.evaluator(column));
    this.#run = run;
  }

  open(): void {
    this.#rows.open();
  }

  next(): Value[] | null {
    if (!this.#rows.next()) return null;
    this.#run.budget.step(1 + (this.#columns.length >> 1));
    return this.#columns.map((column) => column());
  }
}

export function loadRow(row: readonly Value[], slots: readonly Slot[], frame: Value[]): void {
  for (let index = 0; index < slots.length; index++) frame[slots[index]] = row[index];
}

export function saveRow(frame: readonly Value[], slots: readonly Slot[], into: Value[]): Value[] {
  for (let index = 0; index < slots.length; index++) into[index] = frame[slots[index]];
  return into;
}

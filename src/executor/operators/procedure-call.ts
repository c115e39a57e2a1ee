import type { Dialect } from "../../common/dialect.ts";
import { located } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Physical } from "../../plan/plan.ts";
import type { CallSite, Memory } from "../../procedures/procedure.ts";
import { equalValues } from "../../values/compare.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { loadRow } from "../relation-reader.ts";
import { Reservation, rowBytes } from "../reservation.ts";

export class ProcedureCallCursor implements Cursor, CallSite {
  readonly dialect: Dialect;
  readonly #plan: Physical<"procedureCall">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #args: readonly Evaluator[];
  #rows: Iterator<readonly Value[]> | null = null;
  #kept: { readonly key: readonly Value[]; readonly result: unknown } | null = null;
  readonly #keptMemory: Reservation;

  constructor(plan: Physical<"procedureCall">, run: Run) {
    this.dialect = run.dialect;
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#args = plan.args.map((argument) => run.evaluator(argument));
    this.#keptMemory = new Reservation(run.budget);
  }

  open(): void {
    this.#input.open();
    this.#rows = null;
    // Writes happen only as an operator opens, so the graph stays as it is from here to the last row.
    if (!this.#plan.graphIsFixed) this.#forget();
  }

  next(): boolean {
    const { procedure, slots, place } = this.#plan;
    const { graph, budget, frame } = this.#run;
    try {
      for (;;) {
        budget.step();
        const row = this.#rows?.next();
        if (row?.done === false) {
          loadRow(row.value, slots, frame);
          return true;
        }
        if (!this.#input.next()) return false;
        const args = this.#args.map((argument) => argument());
        this.#rows = procedure.run(args, graph, budget, this)[Symbol.iterator]();
      }
    } catch (error) {
      throw located(error, place);
    }
  }

  isRead(column: string): boolean {
    return this.#plan.columnsRead.includes(column);
  }

  reuse<Result>(key: readonly Value[], build: (memory: Memory) => Result): Result {
    const keyBytes = rowBytes(key);
    this.#run.budget.step(keyBytes >> 6);
    const isSame = (value: Value, index: number): boolean =>
      value === key[index] || equalValues(value, key[index], this.dialect) === true;
    if (this.#kept === null || !this.#kept.key.every(isSame)) {
      this.#forget();
      this.#kept = { key, result: build(this.#keptMemory) };
      this.#keptMemory.add(keyBytes);
    }
    return this.#kept.result as Result;
  }

  #forget(): void {
    this.#kept = null;
    this.#keptMemory.clear();
  }
}

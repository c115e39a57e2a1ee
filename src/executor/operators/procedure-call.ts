import { located } from "../../common/errors.ts";
import type { Evaluator } from "../../functions/callable.ts";
import type { Physical } from "../../plan/plan.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { loadRow } from "../relation-reader.ts";

export class ProcedureCallCursor implements Cursor {
  readonly #plan: Physical<"procedureCall">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #args: readonly Evaluator[];
  #rows: Iterator<readonly Value[]> | null = null;

  constructor(plan: Physical<"procedureCall">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#args = plan.args.map((argument) => run.evaluator(argument));
  }

  open(): void {
    this.#input.open();
    this.#rows = null;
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
        this.#rows = procedure.run(args, graph, budget)[Symbol.iterator]();
      }
    } catch (error) {
      throw located(error, place);
    }
  }
}

import type { Scan } from "../../plan/operators/scan.ts";
import { ABSENT, type IdCursor } from "../../storage/graph.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileAccess } from "./access.ts";
import { LabelTest } from "./label-test.ts";

export class ScanCursor implements Cursor {
  readonly #slot: number;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #label: LabelTest;
  /** A plain scan gives only the wanted labels already. */
  readonly #checksLabel: boolean;
  readonly #access: () => IdCursor;
  #ids: IdCursor | null = null;

  constructor(plan: Scan, run: Run) {
    this.#slot = plan.slot;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#label = new LabelTest(plan.element, plan.label, run);
    this.#checksLabel = plan.access.kind !== "all";
    this.#access = compileAccess(plan, this.#label, run);
  }

  open(): void {
    this.#input.open();
    this.#ids = null;
  }

  next(): boolean {
    for (;;) {
      this.#run.budget.step();
      const id = this.#ids === null ? ABSENT : this.#ids.next();
      if (id === ABSENT) {
        if (!this.#input.next()) return false;
        this.#label.refresh();
        this.#ids = this.#access();
      } else if (!this.#checksLabel || this.#label.accepts(id)) {
        this.#run.frame[this.#slot] = id;
        return true;
      }
    }
  }
}

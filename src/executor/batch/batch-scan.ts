import type { Budget } from "../../common/budget.ts";
import { conjuncts } from "../../plan/build.ts";
import type { Slot } from "../../plan/expression.ts";
import type { BatchScan } from "../../plan/operators/batch-scan.ts";
import type { ScanCursor } from "../../storage/graph.ts";
import { FALSE, IdBatch, NULL, TRUE } from "../../values/number-batch.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { compileFilter } from "../expressions/logic.ts";
import { LabelTest } from "../graph/label-test.ts";
import { BATCH_BYTES, type Kernel, Kernels } from "./kernels.ts";

/** Gives its rows one at a time, or to an operator that asks for them so, a batch at a time. */
export class BatchScanCursor implements Cursor {
  readonly kernels: Kernels;
  readonly slot: Slot;
  readonly #input: Cursor;
  readonly #startScan: () => ScanCursor;
  readonly #frame: Value[];
  readonly #budget: Budget;
  readonly #condition: (() => boolean) | null;
  /** For the first few parts of the condition. */
  readonly #tests: readonly Kernel[];
  readonly #testsAll: boolean;
  readonly #batch = new IdBatch();
  /** By row: 1 if the kernels have not settled it, and the condition must be evaluated. */
  readonly #doubts = new Uint8Array(this.#batch.ids.length);
  #scan: ScanCursor | null = null;
  #row = 0;

  constructor({ input, element, slot, label, condition }: BatchScan, run: Run) {
    const labelTest = new LabelTest(element, label, run);
    const parts = conjuncts(condition);
    run.budget.carry(BATCH_BYTES);
    this.kernels = new Kernels(slot, run);
    this.slot = slot;
    this.#input = run.cursor(input);
    this.#startScan = () => run.graph.scan(element, labelTest.refresh().filter);
    this.#frame = run.frame;
    this.#budget = run.budget;
    this.#condition = condition && compileFilter(condition, run);
    this.#tests = this.kernels.leading(parts);
    this.#testsAll = this.#tests.length === parts.length;
  }

  open(): void {
    this.#input.open();
    this.#scan = null;
    this.#row = this.#batch.size = 0;
  }

  next(): boolean {
    const batch = this.#batch;
    while (this.#row < batch.size || this.#fill()) {
      this.#budget.step();
      const row = this.#row++;
      this.#frame[this.slot] = batch.ids[row];
      if (this.#doubts[row] === 0 || this.#condition?.()) return true;
    }
    return false;
  }

  /** The rows that pass, or null after the last. It is not mixed with calls of `next`. */
  nextBatch(): IdBatch | null {
    const batch = this.#batch;
    const { ids } = batch;
    while (this.#fill()) {
      if (this.#condition === null) return batch;
      let kept = 0;
      for (let row = 0; row < batch.size; row++) {
        if (this.#doubts[row] === 1) {
          this.#budget.step();
          this.#frame[this.slot] = ids[row];
          if (!this.#condition()) continue;
        }
        ids[kept++] = ids[row];
      }
      batch.size = kept;
      if (kept > 0) return batch;
    }
    return null;
  }

  /** Takes the next batch that the kernels leave some rows of. */
  #fill(): boolean {
    const batch = this.#batch;
    this.#row = 0;
    for (;;) {
      while (!this.#scan?.nextBatch(batch)) {
        this.#budget.step();
        if (!this.#input.next()) return false;
        this.#scan = this.#startScan();
      }
      this.#doubts.fill(0, 0, batch.size);
      for (const test of this.#tests) if (batch.size > 0) this.#dropFailures(test(batch).tags);
      if (!this.#testsAll) this.#doubts.fill(1, 0, batch.size);
      if (batch.size > 0) return true;
    }
  }

  /** A row in doubt stays, since an earlier part of the condition may have an error to raise on it. */
  #dropFailures(verdicts: Uint8Array): void {
    const { ids, size } = this.#batch;
    const doubts = this.#doubts;
    let kept = 0;
    for (let row = 0; row < size; row++) {
      const verdict = verdicts[row];
      const fails = Number(verdict === FALSE) | Number(verdict === NULL);
      const doubt = doubts[row] | (Number(verdict !== TRUE) & ~fails);
      ids[kept] = ids[row];
      doubts[kept] = doubt;
      kept += doubt | (fails ^ 1);
    }
    this.#batch.size = kept;
  }
}

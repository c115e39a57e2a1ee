import type { Evaluator } from "../../functions/callable.ts";
import { isElementType } from "../../plan/build.ts";
import type { Expr, Slot } from "../../plan/expression.ts";
import type { Physical } from "../../plan/plan.ts";
import { isSameRead } from "../../plan/reads.ts";
import type { Value } from "../../values/value.ts";
import type { Cursor, Run } from "../cursor.ts";
import { type SortOrder, sortOrder } from "../sort-order.ts";
import { Cutoff } from "../sorting/cutoff.ts";
import type { RowSource } from "../sorting/merge.ts";
import { Sorter } from "../sorting/sorter.ts";
import { compileRowCount } from "./limit.ts";

/** For no more rows than this, properties are cheaper to read at random after the sort than to carry through it. */
const FEW_ROWS = 1024;

/** A slot that the sort sets, from a column of its rows. */
interface Output {
  readonly slot: Slot;
  readonly column: number;
}

/** A row is its keys, and then whatever else its outputs need. */
interface Layout {
  readonly sorter: Sorter;
  readonly others: readonly Evaluator[];
  readonly outputs: readonly Output[];
  /** Read once the outputs are set. */
  readonly lateReads: readonly { readonly slot: Slot; readonly read: Evaluator }[];
}

export class SortCursor implements Cursor {
  readonly #plan: Physical<"sort">;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #order: SortOrder;
  readonly #top: readonly (() => number)[] | undefined;
  readonly #cutoff: Cutoff | undefined;
  readonly #layouts: { few?: Layout; many?: Layout } = {};
  #layout: Layout | null = null;
  #rows: RowSource | null = null;

  constructor(plan: Physical<"sort">, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#order = sortOrder(plan.keys, run);
    this.#top = plan.top?.map((count) => compileRowCount(count, run));
    this.#cutoff = plan.cutoff === undefined ? undefined : new Cutoff(plan.cutoff, plan.keys[0].descending, run);
  }

  open(): void {
    this.#input.open();
    this.#forget();
  }

  next(): boolean {
    this.#rows ??= this.#sortInput();
    const row = this.#rows();
    if (row === null) {
      this.#forget();
      return false;
    }
    const { frame } = this.#run;
    const { outputs, lateReads } = this.#layout as Layout;
    for (let at = 0; at < outputs.length; at++) frame[outputs[at].slot] = row[outputs[at].column];
    for (let at = 0; at < lateReads.length; at++) frame[lateReads[at].slot] = lateReads[at].read();
    return true;
  }

  #forget(): void {
    this.#layout?.sorter.clear();
    this.#rows = null;
  }

  #sortInput(): RowSource {
    const wanted = this.#top?.reduce((sum, count) => sum + count(), 0) ?? Number.POSITIVE_INFINITY;
    const size = wanted <= FEW_ROWS ? "few" : "many";
    this.#layouts[size] ??= this.#layOut(size === "few");
    this.#layout = this.#layouts[size];
    const { sorter, others } = this.#layout;
    const order = this.#order;
    const keyCount = order.keys.length;
    const { presortedKeys } = this.#plan;
    const comparesAllKeys = keyCount === Math.max(1, presortedKeys);
    const row: Value[] = [];
    sorter.start(wanted);
    this.#cutoff?.start(wanted);
    while (wanted > 0 && this.#input.next()) {
      if (sorter.lastWanted !== null) {
        let lead = order.compareCurrent(0, sorter.lastWanted);
        for (let key = 1; lead === 0 && key < presortedKeys; key++) lead = order.compareCurrent(key, sorter.lastWanted);
        if (lead > 0 || (lead === 0 && comparesAllKeys)) {
          if (presortedKeys > 0) break;
          continue;
        }
      }
      order.evaluate(row);
      for (let at = 0; at < others.length; at++) row[keyCount + at] = others[at]();
      this.#cutoff?.add(row[0]);
      sorter.add(row);
    }
    return sorter.sorted();
  }

  #layOut(readsLate: boolean): Layout {
    const run = this.#run;
    const { keys, carry, reads } = this.#plan;
    const others: Evaluator[] = [];
    const outputs: Output[] = [];
    const lateReads: Layout["lateReads"][number][] = [];
    const keyLike = (test: (key: Expr) => boolean): number => keys.findIndex(({ value }) => test(value));
    const carried = new Set(carry);
    for (const { slot, value } of reads) {
      const key = keyLike((other) => isSameRead(other, value));
      if (key >= 0) outputs.push({ slot, column: key });
      else if (!readsLate) outputs.push({ slot, column: keys.length + others.push(run.evaluator(value)) - 1 });
      else {
        lateReads.push({ slot, read: run.evaluator(value) });
        carried.add(value.element.slot);
      }
    }
    for (const slot of carried) {
      const key = keyLike((other) => other.kind === "column" && other.slot === slot && !isElementType(other.type));
      outputs.push({ slot, column: key >= 0 ? key : keys.length + others.push(() => run.frame[slot]) - 1 });
    }
    return { sorter: new Sorter(this.#order, keys.length + others.length, run), others, outputs, lateReads };
  }
}

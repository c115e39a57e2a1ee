import type { Evaluator } from "../functions/callable.ts";
import type { Expr } from "../plan/expression.ts";
import type { GroupKey } from "../values/hash.ts";
import type { Value } from "../values/value.ts";
import type { Run } from "./cursor.ts";
import { compileUnboxed } from "./expressions/element.ts";
import { keyOfRow } from "./key-set.ts";

/** The values that rows are grouped or told apart by. Rows often come in runs, which are hashed only once. */
export class RowKeys {
  /** Of the row last read. Elements are bare ids. */
  readonly values: Value[];
  readonly #evaluators: readonly Evaluator[];
  readonly #run: Run;
  #started = false;

  constructor(keys: readonly Expr[], run: Run) {
    this.#evaluators = keys.map((key) => compileUnboxed(key, run));
    this.values = keys.map(() => null);
    this.#run = run;
  }

  reset(): void {
    this.#started = false;
  }

  /** Reads the current row. False means that it surely has the same keys as the row before. */
  read(): boolean {
    const { values } = this;
    let changed = !this.#started;
    this.#started = true;
    for (let index = 0; index < values.length; index++) {
      const value = this.#evaluators[index]();
      if (value !== values[index]) {
        values[index] = value;
        changed = true;
      }
    }
    return changed;
  }

  hash(): GroupKey {
    const key = keyOfRow(this.values, this.#run.dialect);
    this.#run.budget.step(typeof key === "string" ? this.values.length + (key.length >> 5) : 1);
    return key;
  }
}

/*
 * Factorized counting, and the semi-join. In `MATCH (a)-[:KNOWS]->(b)-[:LIKES]->(c) RETURN a, COUNT(*)` nothing reads
 * c, so the branch `(b)-[:LIKES]->(c)` is counted once for each b and the number is remembered. A row (a, b) then
 * stands for that many rows. Where only the existence of a match matters, the branch stops at its first.
 */

import { absorbError } from "../../common/budget.ts";
import type { Deferral } from "../../plan/expression.ts";
import type { Factor } from "../../plan/operators/factor.ts";
import { ABSENT } from "../../storage/graph.ts";
import { weightOf } from "../aggregates/counts.ts";
import type { Cursor, Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { type BranchCounts, HopSum, summedHop } from "./hop-sum.ts";
import { NodeMap } from "./node-map.ts";

export class FactorCursor implements Cursor, BranchCounts {
  readonly #plan: Factor;
  readonly #run: Run;
  readonly #input: Cursor;
  readonly #body: Cursor;
  /** Counts by anchor node. */
  readonly #known: NodeMap;
  readonly #sum: HopSum | null;

  constructor(plan: Factor, run: Run) {
    this.#plan = plan;
    this.#run = run;
    this.#input = run.cursor(plan.input);
    this.#body = run.cursor(plan.body);
    this.#known = new NodeMap(run.budget);
    const hop = summedHop(plan);
    // PROFILE wraps each cursor, and so still sees every row.
    this.#sum = hop !== null && this.#body instanceof FactorCursor ? new HopSum(hop, this.#body, run) : null;
  }

  open(): void {
    this.#input.open();
  }

  next(): boolean {
    const { deferral, countSlot, optional } = this.#plan;
    const { frame, budget } = this.#run;
    while (this.#input.next()) {
      budget.step();
      const count = deferral === null ? this.#countForRow() : this.#countDeferringErrors(deferral);
      if (count === 0 && !optional) continue;
      if (countSlot !== null) frame[countSlot] = Math.max(count, 1);
      return true;
    }
    return false;
  }

  knownAt(node: number): number | undefined {
    return this.#known.get(node);
  }

  countAt(node: number): number {
    let count = this.#known.get(node);
    if (count === undefined) {
      count = this.#count();
      this.#known.set(node, count);
    }
    return count;
  }

  #countDeferringErrors(deferral: Deferral): number {
    const { deferredErrors, budget } = this.#run;
    try {
      deferredErrors[deferral] = null;
      return this.#countForRow();
    } catch (error) {
      deferredErrors[deferral] = absorbError(error, budget);
      return 1;
    }
  }

  #countForRow(): number {
    const { anchor } = this.#plan;
    const node = anchor === null ? ABSENT : idOf(this.#run.frame[anchor]);
    return node === ABSENT ? this.#count() : this.countAt(node);
  }

  #count(): number {
    if (this.#sum !== null) return this.#sum.count();
    const { countSlot, weights } = this.#plan;
    this.#body.open();
    if (countSlot === null) return this.#body.next() ? 1 : 0;
    let count = 0;
    while (this.#body.next()) count += weightOf(weights, this.#run.frame);
    return count;
  }
}

/*
 * The inner loop of counting a chain. In `(a)-[:R]->(b)-[:S]->(c)`, a's matches are the sum of what is remembered for
 * each of its b. This adds those up straight from a's runs, where cursors would pass a row along for each.
 */

import type { Expand } from "../../plan/operators/expand.ts";
import type { Factor } from "../../plan/operators/factor.ts";
import { ABSENT } from "../../storage/graph.ts";
import type { Run } from "../cursor.ts";
import { idOf } from "../expressions/element.ts";
import { Hops } from "./hops.ts";
import { LabelTest } from "./label-test.ts";
import { isPlainExpand } from "./plain-expand.ts";

/** The matches of the branch that hangs from a hop's far node. */
export interface BranchCounts {
  knownAt(node: number): number | undefined;
  /** The node must be in its slot. */
  countAt(node: number): number;
}

/** The hop, if a factor's body is no more than one plain hop and a branch that its far node alone decides. */
export function summedHop({ body, countSlot, weights }: Factor): Expand | null {
  if (countSlot === null || body.kind !== "factor" || body.optional || body.deferral !== null) return null;
  const hop = body.input;
  if (hop.kind !== "expand" || hop.input.kind !== "single" || hop.to.bound || !isPlainExpand(hop)) return null;
  return body.anchor === hop.to.slot && weights.length === 1 && weights[0] === body.countSlot ? hop : null;
}

export class HopSum {
  readonly #plan: Expand;
  readonly #branch: BranchCounts;
  readonly #run: Run;
  readonly #hops: Hops;
  readonly #arrival: LabelTest;

  constructor(plan: Expand, branch: BranchCounts, run: Run) {
    this.#plan = plan;
    this.#branch = branch;
    this.#run = run;
    this.#hops = new Hops(plan, run);
    this.#arrival = new LabelTest("node", plan.to.label, run);
  }

  /** For the current row. */
  count(): number {
    const hops = this.#hops;
    const from = idOf(this.#run.frame[this.#plan.from]);
    if (from === ABSENT) return 0;
    let count = 0;
    for (hops.seek(from); hops.nextRun(); ) {
      const { neighbours, start, end } = hops.list;
      this.#run.budget.step(2 * (end - start));
      for (let position = start; position < end; position++) {
        const node = neighbours[position];
        // Only a node that has the label is ever known.
        if (node !== hops.skip) count += this.#branch.knownAt(node) ?? this.#countAt(node);
      }
    }
    return count;
  }

  #countAt(node: number): number {
    if (!this.#arrival.refresh().accepts(node)) return 0;
    this.#run.frame[this.#plan.to.slot] = node;
    return this.#branch.countAt(node);
  }
}

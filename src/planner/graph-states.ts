/*
 * A write reads all of its input before it changes anything, and has finished before it gives a row. So the writes cut
 * a query into stretches, in each of which the graph stands still:
 *
 *   MATCH (a) WHERE …   SET a.x = 1   MATCH (b) WHERE … RETURN b
 *   original            changing      changed
 *
 * The exception is a stretch that writes for each of its rows, as FOREACH does.
 */

import { ownDependencies, planDependencies } from "../plan/dependencies.ts";
import type { Plan } from "../plan/plan.ts";

/** The graph while an operator runs. Only the `original` is sure to agree with the planner's catalogue. */
export type GraphState = "original" | "changed" | "changing";

/** For the operators on the chain of inputs from the root. Any other has the state of the one that runs it. */
export function graphStates(root: Plan): Map<Plan, GraphState> {
  const chain = [root];
  for (const plan of chain) if ("input" in plan) chain.push(plan.input);
  const states = new Map<Plan, GraphState>();
  let stretch: Plan[] = [];
  let settled: GraphState = "original";
  const endStretch = (): void => {
    const state = stretch.some(mayWrite) ? "changing" : settled;
    for (const plan of stretch) states.set(plan, state);
    stretch = [];
    settled = "changed";
  };
  for (const plan of chain.reverse()) {
    if (plan.kind === "write") {
      endStretch();
      states.set(plan, "changing");
    } else {
      stretch.push(plan);
    }
  }
  endStretch();
  return states;
}

function mayWrite(plan: Plan): boolean {
  return ("input" in plan ? ownDependencies(plan) : planDependencies(plan)).volatile;
}

import type { CompileBudget } from "../common/compile-budget.ts";

/**
 * The binder and the planner spend their time walking plans, at times once for each condition or each candidate order.
 * Counting the walks themselves bounds every pass, including one that nobody thought could be slow.
 */
let current: CompileBudget | null = null;

/** Charges the walks that `work` makes to the budget. */
export function meteringTraversals<Result>(budget: CompileBudget, work: () => Result): Result {
  current = budget;
  try {
    return work();
  } finally {
    stopMetering();
  }
}

/** A request that is killed for its CPU time skips `finally`, so the engine also calls this whenever it is entered. */
export function stopMetering(): void {
  current = null;
}

export function countTraversal(steps = 1): void {
  current?.step(steps);
}

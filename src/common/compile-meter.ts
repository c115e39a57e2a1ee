import type { CompileBudget } from "./compile-budget.ts";

/**
 * The binder and the planner spend their time in helpers that have no budget at hand, above all in walking plans, at
 * times once for each condition or each candidate order. Counting there bounds every pass, including one that nobody
 * thought could be slow.
 */
let current: CompileBudget | null = null;

export function metering<Result>(budget: CompileBudget, work: () => Result): Result {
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

/** Charges the statement that is being bound or planned, if there is one. */
export function countCompileSteps(steps = 1): void {
  current?.step(steps);
}

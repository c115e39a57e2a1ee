import type { Budget } from "../../common/budget.ts";

const MEMORY_SHARE = 0.5;

/** For what is kept only to save time, and so must leave queries the memory that they need. False if it would not. */
export function tryHoldSpare(budget: Budget, bytes: number): boolean {
  return budget.heldBytes + bytes <= budget.limits.queryMemoryBytes * MEMORY_SHARE && budget.tryReserve(bytes);
}

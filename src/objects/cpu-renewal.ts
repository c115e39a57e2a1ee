import type { Budget } from "../common/budget.ts";

/**
 * Lets work that is as long as its graph, an export or an integrity check, go on in steps. The platform renews an
 * object's CPU time for each request that arrives, but not for a stream's chunks. So after each step the object makes
 * a request to itself.
 */
export class CpuRenewal {
  readonly #budget: Budget;
  readonly #stepsPerRequest: number;
  readonly #callSelf: () => Promise<unknown>;
  #renewedAt = 0;

  /** `querySteps` is what one query may do. A step takes half of that. */
  constructor(budget: Budget, querySteps: number, callSelf: () => Promise<unknown>) {
    this.#budget = budget;
    this.#stepsPerRequest = querySteps / 2;
    this.#callSelf = callSelf;
  }

  /** Gives something to wait for if a step's work has been done. */
  pause(): Promise<unknown> | undefined {
    if (this.#budget.steps - this.#renewedAt < this.#stepsPerRequest) return undefined;
    this.#renewedAt = this.#budget.steps;
    // It fails only if the object is overloaded, and then other requests are arriving anyway.
    return this.#callSelf().catch(() => {});
  }
}

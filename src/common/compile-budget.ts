import type { Budget } from "./budget.ts";
import { type Limits, limitExceeded } from "./limits.ts";

/**
 * What one request may spend on parsing, binding and planning its statements. These steps are kept out of a reply's
 * `stats`: they depend on what is cached, and so would tell one tenant which texts another has sent.
 */
export class CompileBudget {
  readonly limits: Limits;
  readonly #memory: Budget | undefined;
  #steps = 0;

  /** `memory` is told of the charts and plans under way, so that the isolate's caches make room for them. */
  constructor(limits: Limits, memory?: Budget) {
    this.limits = limits;
    this.#memory = memory;
  }

  get steps(): number {
    return this.#steps;
  }

  step(count: number): void {
    this.#steps += count;
    if (this.#steps > this.limits.compileSteps) throw limitExceeded("compileSteps", this.limits);
  }

  carry(bytes: number): void {
    this.#memory?.carry(bytes);
  }
}

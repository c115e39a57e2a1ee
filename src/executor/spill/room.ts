import type { Run } from "../cursor.ts";

/** An operator leaves a third as much as it holds for the rest of the query, and for its own blocks. */
const HEADROOM = 1 / 3;
/** Of `queryMemoryBytes`: an operator that holds less would gain little by spilling. */
const LEAST_SHARE = 1 / 32;
const SHARE_BETWEEN_CHECKS = 1 / 256;

/**
 * Tells an operator when to stop taking memory, and spill. That is never where there is no storage to spill to: it then
 * goes on until a limit stops it.
 */
export class Room {
  readonly #run: Run;
  #nextCheck = 0;

  constructor(run: Run) {
    this.#run = run;
    this.reset();
  }

  /** For when the operator has let go of what it held. */
  reset(): void {
    this.#nextCheck = this.#run.budget.limits.queryMemoryBytes * LEAST_SHARE;
  }

  /** `bytes` is what the operator holds, and `extra` what more it will need to finish. */
  isFull(bytes: number, extra = 0): boolean {
    const total = bytes + extra;
    if (total < this.#nextCheck) return false;
    const { budget, scratch } = this.#run;
    const wanted = Math.ceil(extra + bytes * HEADROOM);
    if (budget.tryReserve(wanted)) budget.release(wanted);
    else if (scratch !== null) return true;
    this.#nextCheck = total + budget.limits.queryMemoryBytes * SHARE_BETWEEN_CHECKS;
    return false;
  }
}

import { type GqlError, isRuntimeError } from "./errors.ts";
import { type Limits, limitExceeded } from "./limits.ts";
import { type Share, Tally } from "./tally.ts";

/** Building an error's stack trace costs as much as this many steps. */
export const CAUGHT_ERROR_STEPS = 100;

const workingMemory = new Tally();

type StepLimit = "steps" | "importSteps";

interface BudgetOptions {
  readonly spansAwaits?: boolean;
  readonly stepLimit?: StepLimit;
}

/**
 * What one request may spend. Every loop whose length the query or the data decides calls `step`, and whatever
 * keeps rows calls `hold`. A step is up to about 100 ns of work. Whoever makes a budget must `close` it.
 */
export class Budget {
  readonly limits: Limits;
  readonly #stepLimitName: StepLimit;
  readonly #stepLimit: number;
  readonly #bytes: Share;
  #steps = 0;

  constructor(limits: Limits, { spansAwaits = false, stepLimit = "steps" }: BudgetOptions = {}) {
    this.limits = limits;
    this.#stepLimitName = stepLimit;
    this.#stepLimit = limits[stepLimit];
    this.#bytes = workingMemory.share(spansAwaits ? this : undefined);
  }

  get steps(): number {
    return this.#steps;
  }

  get heldBytes(): number {
    return this.#bytes.amount;
  }

  step(count = 1): void {
    this.#steps += count;
    if (this.#steps > this.#stepLimit) throw limitExceeded(this.#stepLimitName, this.limits);
  }

  hold(bytes: number): void {
    const isolateBytes = this.#bytes.add(bytes);
    if (this.#bytes.amount > this.limits.queryMemoryBytes) throw limitExceeded("queryMemoryBytes", this.limits);
    if (isolateBytes > this.limits.isolateMemoryBytes) throw limitExceeded("isolateMemoryBytes", this.limits);
  }

  release(bytes: number): void {
    this.#bytes.add(-Math.min(bytes, this.#bytes.amount));
  }

  /** Call before building a string or an array of about this size. */
  allowValue(bytes: number): void {
    if (bytes > this.limits.valueBytes) throw limitExceeded("valueBytes", this.limits);
    this.step(Math.ceil(bytes / 16));
  }

  close(): void {
    this.#bytes.clear();
  }
}

/** For a `catch` that goes on after a run-time error: charges for it and gives it back. Any other is thrown again. */
export function absorbError(error: unknown, budget: Budget): GqlError {
  if (!isRuntimeError(error)) throw error;
  budget.step(CAUGHT_ERROR_STEPS);
  return error;
}

import { type Limits, limitExceeded } from "./limits.ts";

/** Working memory held by all queries in this isolate. A count, and so nothing of any tenant's. */
let isolateBytes = 0;

/**
 * What one request may spend. Every loop whose length the query or the data decides calls `step`, and whatever
 * keeps rows calls `hold`. A step is up to about 100 ns of work. Whoever makes a budget must `close` it.
 */
export class Budget {
  readonly limits: Limits;
  readonly #stepLimit: number;
  #steps = 0;
  #bytes = 0;

  constructor(limits: Limits) {
    this.limits = limits;
    this.#stepLimit = limits.steps;
  }

  get steps(): number {
    return this.#steps;
  }

  get heldBytes(): number {
    return this.#bytes;
  }

  step(count = 1): void {
    this.#steps += count;
    if (this.#steps > this.#stepLimit) throw limitExceeded("steps", this.limits);
  }

  hold(bytes: number): void {
    this.#bytes += bytes;
    isolateBytes += bytes;
    if (this.#bytes > this.limits.queryMemoryBytes) throw limitExceeded("queryMemoryBytes", this.limits);
    if (isolateBytes > this.limits.isolateMemoryBytes) throw limitExceeded("isolateMemoryBytes", this.limits);
  }

  release(bytes: number): void {
    const released = Math.min(bytes, this.#bytes);
    this.#bytes -= released;
    isolateBytes -= released;
  }

  /** Call before building a string or an array of about this size. */
  allowValue(bytes: number): void {
    if (bytes > this.limits.valueBytes) throw limitExceeded("valueBytes", this.limits);
    this.step(Math.ceil(bytes / 16));
  }

  close(): void {
    this.release(this.#bytes);
  }
}

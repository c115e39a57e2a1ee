import type { Counters } from "../storage/index.ts";
import { type Env, wholeNumberIn } from "./env.ts";
import type { Trace } from "./rpc.ts";

/** About a second of CPU. Time itself cannot be measured, since production's clock stands still during a query. */
const COSTLY_STEPS = 10_000_000;
const COSTLY_KEYS = 10_000;

/** Logs the queries that take long or bill much. A query's text can hold values, so it is left out. */
export class CostLog {
  readonly #steps: number;
  readonly #keys: number;

  constructor(env: Env) {
    this.#steps = wholeNumberIn(env, "LOG_STEPS", COSTLY_STEPS);
    this.#keys = wholeNumberIn(env, "LOG_KEYS", COSTLY_KEYS);
  }

  /** Call when a query has ended, whether or not it succeeded. */
  note(trace: Trace | undefined, steps: number, { storageReads, storageWrites }: Counters): void {
    if (steps < this.#steps && storageReads + storageWrites < this.#keys) return;
    console.warn(JSON.stringify({ event: "costly query", ...trace, steps, storageReads, storageWrites }));
  }
}

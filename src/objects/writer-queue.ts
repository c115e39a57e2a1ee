import { GqlError } from "../common/errors.ts";

/** Twice the CPU time that a request may use. A writer that has shown no progress for this long was terminated. */
const LONGEST_SILENCE_MS = 60_000;

interface Turn {
  activeAt: number;
}

/**
 * Takes writers one at a time. Only an import, a creation, a drop or an integrity check keeps its turn across an await.
 * Any other needs no more than to find it free, and so leaves nothing to give back if it is terminated.
 */
export class WriterQueue {
  readonly #longestWaitMs: number;
  readonly #waiting = new Set<() => void>();
  #turn: Turn | null = null;

  constructor(longestWaitMs: number) {
    this.#longestWaitMs = longestWaitMs;
  }

  get isTaken(): boolean {
    return this.#turn !== null && Date.now() - this.#turn.activeAt < LONGEST_SILENCE_MS;
  }

  /** For a writer that keeps its turn for long: notes that it is getting on. */
  touch(): void {
    if (this.#turn !== null) this.#turn.activeAt = Date.now();
  }

  async inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const deadline = this.isTaken ? Date.now() + this.#longestWaitMs : 0;
    while (this.isTaken) await this.#wait(deadline);
    const result = work();
    if (!(result instanceof Promise)) return result;
    const turn = { activeAt: Date.now() };
    this.#turn = turn;
    try {
      return await result;
    } finally {
      if (this.#turn === turn) this.#turn = null;
      // They go on in the order in which they came, and those behind one that keeps the turn wait again.
      for (const resume of this.#waiting) resume();
    }
  }

  #wait(deadline: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const resume = (): void => {
        this.#waiting.delete(resume);
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        if (!this.isTaken) return resume();
        this.#waiting.delete(resume);
        reject(new GqlError("unavailable", "The graph is busy with an import or a check, and nothing was written"));
      }, deadline - Date.now());
      this.#waiting.add(resume);
    });
  }
}

import { GqlError } from "../common/errors.ts";

/** Takes writers one at a time. Only an import, a creation or a drop keeps its turn across an await. */
export class WriterQueue {
  readonly #longestWaitMs: number;
  readonly #waiting = new Set<() => void>();
  #isTaken = false;

  constructor(longestWaitMs: number) {
    this.#longestWaitMs = longestWaitMs;
  }

  get isTaken(): boolean {
    return this.#isTaken;
  }

  async inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    if (this.#isTaken) await this.#wait();
    this.#isTaken = true;
    try {
      return await work();
    } finally {
      const [next] = this.#waiting;
      this.#isTaken = next !== undefined;
      next?.();
    }
  }

  #wait(): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        this.#waiting.delete(start);
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        this.#waiting.delete(start);
        reject(new GqlError("unavailable", "The graph is busy with an import, and nothing was written"));
      }, this.#longestWaitMs);
      this.#waiting.add(start);
    });
  }
}

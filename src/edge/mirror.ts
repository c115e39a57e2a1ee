import type { Limits } from "../common/limits.ts";
import type { PulledPages } from "../objects/rpc.ts";
import { Replica, type Version } from "../storage/index.ts";

/** How a request reaches the graph's object, and keeps work alive past its own end. */
export interface Origin {
  pull(known: Version | null, keys: readonly number[], maxBytes: number): Promise<PulledPages>;
  keepAlive(work: Promise<unknown>): void;
}

/** A pull belongs to the request that began it, and may never settle if the runtime cancels that request. */
const LONGEST_SHARED_WAIT_MS = 2000;

/** A Worker's replica of one graph. It has one pull under way at a time, which concurrent misses share. */
export class Mirror {
  readonly replica: Replica;
  /** A moment at which the replica's commit was still the latest. */
  currentAt = Number.NEGATIVE_INFINITY;
  #pulling: Promise<unknown> | null = null;

  constructor(limits: Limits) {
    this.replica = new Replica(limits);
  }

  /** Moves to the latest commit and pulls the pages. Null if it only waited for another request's pull. */
  async refresh(origin: Origin, keys: readonly number[], maxBytes: number): Promise<PulledPages | null> {
    if (this.#pulling !== null) {
      await this.#waitFor(this.#pulling);
      return null;
    }
    const pull = this.#pull(origin, keys, maxBytes);
    const settled: Promise<unknown> = pull.catch(() => {}).then(() => this.#forget(settled));
    this.#pulling = settled;
    origin.keepAlive(settled);
    await settled;
    return pull;
  }

  async #pull(origin: Origin, keys: readonly number[], maxBytes: number): Promise<PulledPages> {
    const known = this.replica.version;
    const askedAt = Date.now();
    const pulled = await origin.pull(known, keys, maxBytes).catch((error) => {
      // The graph may be gone, so nothing more is served until the object has been heard from.
      this.currentAt = Number.NEGATIVE_INFINITY;
      throw error;
    });
    if (!this.replica.advance(known, pulled.update)) throw new Error("Another pull overtook this one");
    this.replica.install(pulled.update.version, pulled.pages);
    this.currentAt = askedAt;
    return pulled;
  }

  async #waitFor(pulling: Promise<unknown>): Promise<void> {
    const timeout = Promise.withResolvers<void>();
    const timer = setTimeout(timeout.resolve, LONGEST_SHARED_WAIT_MS);
    await Promise.race([pulling, timeout.promise]);
    clearTimeout(timer);
    this.#forget(pulling);
  }

  #forget(pulling: Promise<unknown>): void {
    if (this.#pulling === pulling) this.#pulling = null;
  }
}

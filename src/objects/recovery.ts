import { Budget } from "../common/budget.ts";
import { badRequest, unsupported } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import { renewIncarnation } from "../storage/catalog/generated-ids.ts";
import type { GraphStore } from "../storage/index.ts";
import type { Lifecycle } from "./lifecycle.ts";
import { platformLimitIn } from "./platform-errors.ts";
import type { GraphAddress, RecoveredGraph, RecoveryTarget } from "./rpc.ts";

/**
 * The platform's point-in-time recovery, which rewinds an object's whole storage at its next start. The Worker calls
 * `prepare`, `restart` and `finish` in turn, since the object cannot store a note of what is left to do.
 */
export class Recovery {
  readonly #ctx: DurableObjectState;
  readonly #limits: Limits;
  readonly #store: GraphStore;
  readonly #lifecycle: Lifecycle;
  #awaitsRestart = false;

  constructor(ctx: DurableObjectState, limits: Limits, store: GraphStore, lifecycle: Lifecycle) {
    this.#ctx = ctx;
    this.#limits = limits;
    this.#store = store;
    this.#lifecycle = lifecycle;
  }

  /** Gives the platform's bookmark of the present, which undoes the recovery. */
  async prepare(address: GraphAddress, target: RecoveryTarget): Promise<string> {
    const { storage } = this.#ctx;
    const bookmark = "at" in target ? await storage.getBookmarkForTime(target.at).catch(refusal) : target.undo;
    if ("at" in target && target.at > Date.now()) throw badRequest("at: must be in the past");
    // The graph may not have existed then, or may not exist now.
    await this.#lifecycle.unsettle(address);
    const undo = await storage.onNextSessionRestoreBookmark(bookmark).catch(refusal);
    this.#awaitsRestart = true;
    return undo;
  }

  restart(): void {
    if (this.#awaitsRestart) this.#ctx.abort("The graph is being recovered");
  }

  /** Commit numbers have gone back, so replicas and bookmarks must be told that this is another history. */
  async finish(address: GraphAddress): Promise<RecoveredGraph> {
    this.restart();
    const name = this.#store.name;
    const graph = await this.#lifecycle.whileUnsettled({ tenant: address.tenant, graph: name ?? address.graph }, () => {
      if (name === null) return { name: address.graph, exists: this.#store.hasRemains };
      const transaction = this.#store.begin(new Budget(this.#limits));
      try {
        renewIncarnation(transaction.catalog);
        transaction.commit();
      } finally {
        transaction.rollback();
      }
      this.#store.forget();
      return { name, exists: true, bookmark: bookmarkOf(this.#store.version) };
    });
    await this.#lifecycle.announceTenant();
    return graph;
  }
}

function refusal(error: unknown): never {
  if (!(error instanceof Error) || "retryable" in error || platformLimitIn(error) !== null) throw error;
  if (/does not implement point-in-time recovery/i.test(error.message))
    throw unsupported("Recovery on this server", undefined, "It needs Cloudflare's storage. Restore a backup instead.");
  const hint = "The platform keeps the last 30 days.";
  throw badRequest(`The platform cannot recover that state: ${error.message.slice(0, 200)}`, undefined, hint);
}

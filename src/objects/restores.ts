import { InvalidBackup, noProgress, Restorer } from "../backup/index.ts";
import { Budget } from "../common/budget.ts";
import { GqlError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { bookmarkOf } from "../protocol/bookmark.ts";
import { EXTRA_PREFIX, GraphStore, type KeyValueStore } from "../storage/index.ts";
import { publishStaged, staged } from "../storage/staging.ts";
import { type Env, limitsOf } from "./env.ts";
import type { Lifecycle } from "./lifecycle.ts";
import { ATTEMPT_KEY, attemptIn, type RestoreAttempt } from "./restore-attempt.ts";
import { type CopyRequest, callGraph, type RestoreReply, type RestoreRequest } from "./rpc.ts";
import type { SizeGuard } from "./size-guard.ts";

/** The key of the attempt that made the graph, so that a retry of its last part succeeds. */
const MADE_BY_KEY = `${EXTRA_PREFIX}restored`;
const ABANDONED_AFTER_MS = 5 * 60 * 1000;
/** A part of random edges rewrites most of the adjacency, so fewer parts cost less. This much takes a few seconds. */
const COPY_PART_BYTES = 8 * 1024 * 1024;
/** The limits that the same part, or a smaller one, may get past another time. */
const PASSING_LIMITS = /^(?:isolate\w+|openStreams|streamIdleMs|importSteps|platformCpu)$/;
const MOST_COPY_RESTARTS = 3;
/** A line is read once it has ended, and the last line of a backup has no newline of its own. */
const NEWLINE = Uint8Array.of(10);

/** Storage now belongs to a later writer, so this restore must clear nothing away. */
class Superseded extends GqlError {
  constructor() {
    super("unavailable", "The restore stalled, and another write to the graph took its place");
  }
}

/** The bytes of one part, and then whether it was the last. */
interface PartSource {
  chunks(attempt: RestoreAttempt): AsyncIterable<Uint8Array>;
  isLast(restorer: Restorer): boolean;
}

/**
 * Builds an object's graph from a backup, one part and one commit at a time. The graph is staged until the last part,
 * so nobody sees less than all of it. The caller holds the writer's turn.
 */
export class Restores {
  readonly #storage: DurableObjectStorage;
  readonly #records: KeyValueStore;
  readonly #env: Env;
  readonly #limits: Limits;
  readonly #store: GraphStore;
  readonly #lifecycle: Lifecycle;
  readonly #sizeGuard: SizeGuard;

  constructor(
    storage: DurableObjectStorage,
    records: KeyValueStore,
    env: Env,
    store: GraphStore,
    lifecycle: Lifecycle,
    sizeGuard: SizeGuard,
  ) {
    this.#storage = storage;
    this.#records = records;
    this.#env = env;
    this.#limits = limitsOf(env);
    this.#store = store;
    this.#lifecycle = lifecycle;
    this.#sizeGuard = sizeGuard;
  }

  restore(request: RestoreRequest, body: AsyncIterable<Uint8Array>): Promise<RestoreReply> {
    return this.#take(request, async (attempt) => {
      try {
        return await this.#apply(attempt, { chunks: () => body, isLast: () => !request.hasMore });
      } catch (error) {
        if (error instanceof Superseded) throw error;
        if (attempt.parts === 0 || !mayPass(error)) await this.#lifecycle.erase();
        throw error;
      }
    });
  }

  /** Erases an attempt that this first part replaces. Any later, that would erase the received part too. */
  async clearReplaced({ key, part }: RestoreRequest): Promise<void> {
    const stored = attemptIn(this.#storage.kv);
    const isReplaced = part === 0 && stored !== undefined && (stored.key !== key || stored.parts === 0);
    if (isReplaced) await this.#lifecycle.drop(stored.address, undefined);
  }

  /** As `restore`, but this object fetches each part from the source's, and mends what a client would. */
  copy(request: CopyRequest, onProgress: () => void): Promise<RestoreReply> {
    const source = {
      chunks: (attempt: RestoreAttempt) => this.#fetchPart(request, attempt, onProgress),
      isLast: ({ progress }: Restorer) => progress.hasEnded,
    };
    return this.#take(request, async (attempt) => {
      try {
        return await this.#apply(attempt, source);
      } catch (error) {
        if (error instanceof Superseded) throw error;
        const { code, limit } = error instanceof GqlError ? error : {};
        const { parts, partBytes, restarts } = attempt;
        if (limit === "importSteps" && partBytes > 1) {
          return this.#keep({ ...attempt, parts: parts + 1, partBytes: partBytes >> 2 || 1 });
        }
        if (parts === 0 || !mayPass(error)) await this.#lifecycle.erase();
        if (code !== "not_found" || restarts === MOST_COPY_RESTARTS) throw error;
        return this.#keep({ ...attempt, parts: parts + 1, progress: noProgress(), restarts: restarts + 1 });
      }
    });
  }

  /** For the alarm: frees the storage of an attempt that was abandoned. */
  async expire(): Promise<void> {
    const attempt = attemptIn(this.#storage.kv);
    if (attempt === undefined) return;
    if (attempt.expiresAt > Date.now()) await this.#storage.setAlarm(attempt.expiresAt);
    else await this.#lifecycle.drop(attempt.address, undefined);
  }

  /** Answers a part that has been applied already, and refuses one that is out of turn. */
  async #take(
    { key, part, ...address }: Omit<RestoreRequest, "hasMore">,
    apply: (attempt: RestoreAttempt) => Promise<RestoreReply>,
  ): Promise<RestoreReply> {
    const { kv } = this.#storage;
    if (this.#store.hasRemains) {
      if (kv.get(MADE_BY_KEY) === key) return this.#finished();
      throw new GqlError("constraint_violation", `A graph named ${address.graph} exists already`, {
        hint: "Choose another name, or drop that graph first.",
      });
    }
    const stored = attemptIn(kv);
    const attempt = stored?.key === key ? stored : undefined;
    if (attempt !== undefined && part < attempt.parts) return { name: address.graph, nextPart: attempt.parts };
    if (part !== (attempt?.parts ?? 0)) {
      throw new GqlError("constraint_violation", `Part ${part} does not follow a part that this graph has`, {
        hint: "The restore failed, was abandoned or was replaced by another. Start it again.",
      });
    }
    return this.#lifecycle.admitted(address, async () => {
      if (attempt !== undefined && part > 0) return apply(attempt);
      if (stored !== undefined) await this.#lifecycle.erase();
      const { tenant, graph } = address;
      const first = { address: { tenant, graph }, key, parts: 0, progress: noProgress(), expiresAt: 0 };
      const begun = { ...first, partBytes: COPY_PART_BYTES, restarts: 0 };
      await this.#keep(begun);
      return apply(begun);
    });
  }

  async #apply(attempt: RestoreAttempt, source: PartSource): Promise<RestoreReply> {
    const { tenant, graph } = attempt.address;
    const stagedStore = new GraphStore(staged(this.#records), this.#limits);
    this.#lifecycle.stage(stagedStore);
    const isSuperseded = (): boolean => this.#lifecycle.stagedStore !== stagedStore;
    const budget = new Budget(this.#limits, { stepLimit: "importSteps", spansAwaits: true, tenant });
    const transaction = stagedStore.begin(budget, graph);
    const restorer = new Restorer(transaction, attempt.progress);
    let isLast: boolean;
    try {
      for await (const chunk of source.chunks(attempt)) {
        budget.touch();
        restorer.push(chunk);
      }
      isLast = source.isLast(restorer);
      restorer.commit(isLast, () => {
        this.#sizeGuard.check();
        this.#record({ ...attempt, parts: attempt.parts + Number(!isLast), progress: restorer.progress });
      });
    } catch (error) {
      throw isSuperseded() ? new Superseded() : error;
    } finally {
      transaction.rollback();
      if (!isSuperseded()) this.#lifecycle.stage(null);
      budget.close();
    }
    if (!isLast) return { name: graph, nextPart: attempt.parts + 1 };
    this.#storage.transactionSync(() => {
      publishStaged(this.#records);
      this.#storage.kv.delete(ATTEMPT_KEY);
      this.#storage.kv.put(MADE_BY_KEY, attempt.key);
    });
    this.#store.forget();
    await this.#storage.deleteAlarm();
    return this.#finished();
  }

  async *#fetchPart(
    { tenant, from }: CopyRequest,
    { progress, partBytes }: RestoreAttempt,
    onProgress: () => void,
  ): AsyncGenerator<Uint8Array> {
    const source = { tenant, graph: from };
    let after = progress.mark;
    for (let length = 0; length < partBytes; ) {
      const { bytes, next } = await callGraph(this.#env, source, true, (graph) => graph.readBackup(tenant, after));
      onProgress();
      yield bytes;
      if (next === null) return yield NEWLINE;
      length += bytes.length;
      after = next;
    }
  }

  async #keep(attempt: RestoreAttempt): Promise<RestoreReply> {
    this.#record(attempt);
    await this.#storage.setAlarm(Date.now() + ABANDONED_AFTER_MS);
    return { name: attempt.address.graph, nextPart: attempt.parts };
  }

  #record(attempt: RestoreAttempt): void {
    this.#storage.kv.put(ATTEMPT_KEY, { ...attempt, expiresAt: Date.now() + ABANDONED_AFTER_MS });
  }

  #finished(): RestoreReply {
    const { name, nodeCount, edgeCount } = this.#store.summary();
    return { name, nodeCount, edgeCount, bookmark: bookmarkOf(this.#store.version) };
  }
}

/** Whether the parts so far are worth keeping. Any other `bad_request` is an upload that broke off. */
function mayPass(error: unknown): boolean {
  if (!(error instanceof GqlError) || error instanceof InvalidBackup) return false;
  return error.code === "unavailable" || error.code === "bad_request" || PASSING_LIMITS.test(error.limit ?? "");
}

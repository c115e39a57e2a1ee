import { GqlError } from "../common/errors.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { EXTRA_PREFIX } from "../storage/index.ts";
import type { Database } from "./database.ts";
import type { Spool } from "./spool.ts";
import type { SizeQuota } from "./tenant-rpc.ts";

const KEY = `${EXTRA_PREFIX}quota`;
const NO_QUOTA: SizeQuota = { revision: 0, bytes: null };

/**
 * Refuses growth past the tenant's quota or the limit `graphBytes`. A graph keeps its own copy of the quota, which the
 * tenant's object sends it, so that no write has to ask.
 */
export class SizeGuard {
  readonly #kv: SyncKvStorage;
  readonly #database: Database;
  readonly #limits: Limits;
  readonly #spool: Spool;
  #known: SizeQuota | undefined;

  constructor(kv: SyncKvStorage, database: Database, limits: Limits, spool: Spool) {
    this.#spool = spool;
    this.#kv = kv;
    this.#database = database;
    this.#limits = limits;
  }

  /** Takes the quota unless a later one is known. `stores` is false for a missing graph, which stores nothing. */
  adopt(quota: SizeQuota | undefined, stores: boolean): void {
    if (quota !== undefined && quota.revision > this.#quota.revision) this.#known = quota;
    const kv = this.#kv;
    if (stores && this.#quota.revision > (kv.get<SizeQuota>(KEY)?.revision ?? 0)) kv.put(KEY, this.#quota);
  }

  /** Call inside the commit of a write that adds something, once its pages are written. */
  check(): void {
    if (!this.isFull) return;
    const { bytes } = this.#quota;
    if (bytes === null || bytes > this.#limits.graphBytes) throw limitExceeded("graphBytes", this.#limits);
    throw quotaExceeded("graphBytes", "The size of the graph", bytes, "Reads and deletes still work.");
  }

  get isFull(): boolean {
    const most = Math.min(this.#quota.bytes ?? Number.POSITIVE_INFINITY, this.#limits.graphBytes);
    const size = this.#database.bytes - this.#spool.bytes;
    // The journal holds old pages only until the commit and its readers have ended.
    return size > most && size - this.#database.journalBytes() > most;
  }

  get #quota(): SizeQuota {
    this.#known ??= this.#kv.get<SizeQuota>(KEY) ?? NO_QUOTA;
    return this.#known;
  }
}

export function quotaExceeded(limit: string, subject: string, quota: number, advice: string): GqlError {
  return new GqlError("limit_exceeded", `${subject} would be over the tenant's quota ${limit} (${quota})`, {
    limit,
    hint: `${advice} The admin token can change the quota.`,
  });
}

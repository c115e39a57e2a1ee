import type { GqlError } from "./errors.ts";
import { chooseVictims, type Demand, isWithinShare, mayOverdraw, type Pool } from "./fair-share.ts";
import { DEFAULT_LIMITS, type Limits, limitExceeded, memoryTotal } from "./limits.ts";

const MIB = 1024 * 1024;
/** The code and its tables, and what a request makes and drops between two counts. */
const UNCOUNTED_BYTES = 20 * MIB;
/** Leases leave this much to the caches, without which no query could get on. */
const CACHE_FLOOR_BYTES = 8 * MIB;
const SWEEP_INTERVAL_MS = 1000;

/** Module-level state that outlives requests. It has a bound of its own, and gives way to leases below that. */
export interface LedgerCache {
  readonly bytes: number;
  /** Lets go of what it can, down to this size. It may be called in the middle of any query. */
  shrinkTo(bytes: number): void;
}

/** Who holds a lease, and for how long. */
export interface Holder {
  readonly tenant?: string;
  /** Whether it keeps its memory while other requests run, as a stream or an upload does. */
  readonly spansAwaits?: boolean;
  /**
   * Drops every reference to the memory, which another request needs. It runs inside that request, so it may do no
   * I/O. A lease without it is never revoked.
   */
  readonly onRevoked?: (reason: GqlError) => void;
}

/** Memory that one request holds. */
export class Lease {
  readonly limits: Limits;
  readonly holder: Holder;
  readonly pool: Pool;
  /** All that it holds, and the part of that which also counts towards its pool's limit. */
  bytes = 0;
  pooledBytes = 0;
  activeAt = 0;

  constructor(limits: Limits, holder: Holder, pool: Pool = "isolateBytes") {
    this.limits = limits;
    this.holder = holder;
    this.pool = pool;
  }

  /** Makes room by shrinking caches, and then by revoking leases. It throws `limit_exceeded` if there is none. */
  resize(bytes: number, pooledBytes = 0): void {
    for (const shortage of ledger.shortages(this, bytes, pooledBytes)) {
      const victims = chooseVictims(shortage);
      if (victims === null && !mayOverdraw(shortage)) throw limitExceeded(shortage.pool, this.limits);
      for (const victim of victims ?? []) ledger.revoke(victim, shortage.pool);
    }
    ledger.record(this, bytes, pooledBytes);
  }

  /** For a holder that can do with less. It revokes no lease, and keeps its tenant within its share. */
  tryResize(bytes: number, pooledBytes = 0): boolean {
    const isShort = !ledger.shortages(this, bytes, pooledBytes).next().done;
    if (isShort || !ledger.demands(this, bytes, pooledBytes).every(isWithinShare)) return false;
    ledger.record(this, bytes, pooledBytes);
    return true;
  }

  /** For memory that is in use already and cannot be refused. Its tenant's other leases make room for it too. */
  force(bytes: number): void {
    for (const shortage of ledger.shortages(this, bytes, 0)) {
      for (const victim of chooseVictims(shortage, { takesOwn: true }) ?? []) ledger.revoke(victim, shortage.pool);
    }
    ledger.record(this, bytes, 0);
  }

  /** Notes progress. A lease that makes none is revoked sooner, and in the end expires. */
  touch(): void {
    this.activeAt = Date.now();
  }

  /** The lease may be used again afterwards. */
  close(): void {
    if (this.bytes > 0) ledger.record(this, 0, 0);
  }
}

/**
 * The isolate's memory: the leases of requests and all caches, within the one total `isolateBytes`.
 *
 * The platform can stop a request at any point without running its `finally` blocks, so nothing here waits to be
 * given back. Totals are summed from the leases whenever they are needed. Only one request runs at a time, so a lease
 * that spans no await ends when another is used. One that spans awaits expires once it has long made no progress.
 */
class Ledger {
  #limits = DEFAULT_LIMITS;
  readonly #caches: LedgerCache[] = [];
  readonly #lasting = new Set<Lease>();
  #running: Lease | null = null;
  #sweptAt = 0;

  get leasedBytes(): number {
    let bytes = this.#running?.bytes ?? 0;
    for (const lease of this.#lasting) bytes += lease.bytes;
    return bytes;
  }

  get cachedBytes(): number {
    return this.#caches.reduce((bytes, cache) => bytes + cache.bytes, 0);
  }

  /** What leases and caches may take together. */
  get capacity(): number {
    return memoryTotal("isolateBytes", this.#limits) - UNCOUNTED_BYTES;
  }

  /** Call once for each cache, as its module loads. */
  track<Cache extends LedgerCache>(cache: Cache): Cache {
    this.#caches.push(cache);
    return cache;
  }

  /** For module-level state of a fixed greatest size, too small to be worth taking back. */
  setAside(bytes: number): void {
    this.track({ bytes, shrinkTo: () => {} });
  }

  /** How much more the caches may take. */
  get freeBytes(): number {
    return this.capacity - this.leasedBytes - this.cachedBytes;
  }

  /** Shrinks the caches, largest first, until everything fits. Call it after a cache has grown. */
  balance(): void {
    if (this.freeBytes >= 0) return;
    for (const cache of this.#caches.toSorted((a, b) => b.bytes - a.bytes)) {
      const free = this.freeBytes;
      if (free < 0) cache.shrinkTo(Math.max(0, cache.bytes + free));
    }
  }

  emptyCaches(): void {
    for (const cache of this.#caches) cache.shrinkTo(0);
  }

  /** Forgets what the requests that never finished were holding. */
  beginRequest(limits: Limits): void {
    this.#limits = limits;
    this.#running = null;
    if (this.#lasting.size === 0) return;
    const now = Date.now();
    if (Math.abs(now - this.#sweptAt) < SWEEP_INTERVAL_MS) return;
    this.#sweptAt = now;
    for (const lease of this.#lasting) {
      // No live holder waits for longer than both of these together.
      if (now - lease.activeAt > lease.limits.streamIdleMs + lease.limits.writerWaitMs) {
        this.revoke(lease, "streamIdleMs");
      }
    }
  }

  /** What a lease of this size would ask of its own pool and of the total. For `Lease`, like the methods below. */
  demands(lease: Lease, bytes: number, pooledBytes: number): Demand[] {
    const demands = [];
    if (pooledBytes > lease.pooledBytes) demands.push(this.#demand(lease, lease.pool, pooledBytes));
    if (bytes > lease.bytes) demands.push(this.#demand(lease, "isolateBytes", bytes));
    return demands;
  }

  /** The demands that do not fit. Each is worked out afresh, since meeting the first may have met the second. */
  *shortages(lease: Lease, bytes: number, pooledBytes: number): Generator<Demand> {
    for (const { pool, wanted } of this.demands(lease, bytes, pooledBytes)) {
      const demand = this.#demand(lease, pool, wanted);
      if (demand.missing > 0) yield demand;
    }
  }

  record(lease: Lease, bytes: number, pooledBytes: number): void {
    lease.bytes = bytes;
    lease.pooledBytes = pooledBytes;
    if (bytes === 0) {
      this.#lasting.delete(lease);
      if (this.#running === lease) this.#running = null;
      return;
    }
    this.#limits = lease.limits;
    this.#running = lease.holder.spansAwaits ? null : lease;
    if (lease.holder.spansAwaits) {
      lease.touch();
      this.#lasting.add(lease);
    }
    this.balance();
  }

  revoke(lease: Lease, limit: Pool | "streamIdleMs"): void {
    const reason = limitExceeded(limit, lease.limits);
    // The holder keeps it while its client dawdles. A stack trace would keep alive the functions that are running now,
    // and with them the memory of the request that took the holder's place.
    reason.stack = undefined;
    lease.holder.onRevoked?.(reason);
    lease.close();
  }

  #demand(lease: Lease, pool: Pool, wanted: number): Demand {
    const isTotal = pool === "isolateBytes";
    const size = isTotal ? memoryTotal(pool, lease.limits) - UNCOUNTED_BYTES - CACHE_FLOOR_BYTES : lease.limits[pool];
    const others = [...this.#lasting]
      .filter((other) => other !== lease && (isTotal || other.pool === pool))
      .map((other) => ({ lease: other, bytes: isTotal ? other.bytes : other.pooledBytes }));
    const missing = others.reduce((sum, other) => sum + other.bytes, wanted - size);
    return { lease, pool, size, wanted, missing, others };
  }
}

export const ledger = new Ledger();

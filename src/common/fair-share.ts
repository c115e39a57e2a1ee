import type { Lease } from "./ledger.ts";

/**
 * Who gives way when the isolate's memory is short. A tenant's share is a third of each pool. It may borrow beyond
 * that while there is room, and gives that up when another tenant needs it. An idle holder gives way to anyone.
 *
 * Say tenant A has four unread streams of 11 MB in a pool of 48, and B starts a sort of 20. A is over its 16, so two of
 * its streams end with an error, and B's sort runs. A fifth stream of A's own would have been refused instead.
 */

/** The limits that leases count towards. Every lease counts towards the first. */
export type Pool = "isolateBytes" | "isolateMemoryBytes" | "isolateBodyBytes";

const SHARES_PER_POOL = 3;

interface Holding {
  readonly lease: Lease;
  readonly bytes: number;
}

/** A lease's wish to hold `wanted` bytes of a pool in all. */
export interface Demand {
  readonly lease: Lease;
  readonly pool: Pool;
  readonly size: number;
  readonly wanted: number;
  /** By how much the pool falls short. Zero or less if it fits. */
  readonly missing: number;
  readonly others: readonly Holding[];
}

type Tenant = string | undefined;

/** What each tenant would hold if the demand were met. */
function bytesByTenant({ lease, wanted, others }: Demand): Map<Tenant, number> {
  const held = new Map<Tenant, number>([[lease.holder.tenant, wanted]]);
  for (const { lease: other, bytes } of others) {
    held.set(other.holder.tenant, (held.get(other.holder.tenant) ?? 0) + bytes);
  }
  return held;
}

/** A tenant's only lease always is, and so is one that ends before any other request runs. */
export function isWithinShare(demand: Demand): boolean {
  const { holder } = demand.lease;
  if (!holder.spansAwaits) return true;
  return (bytesByTenant(demand).get(holder.tenant) ?? 0) <= Math.max(demand.wanted, demand.size / SHARES_PER_POOL);
}

/** The leases to revoke, or null if all those that may be revoked would not be enough. */
export function chooseVictims(demand: Demand, { takesOwn = false } = {}): Lease[] | null {
  const { holder, limits } = demand.lease;
  const held = bytesByTenant(demand);
  // Between two lasting holders, the smaller tenant wins, or they would take the memory from each other in turn.
  const allowed = Math.max(demand.size / SHARES_PER_POOL, holder.spansAwaits ? (held.get(holder.tenant) ?? 0) : 0);
  const now = Date.now();
  const reasons: ((lease: Lease) => boolean)[] = [
    ({ holder: { tenant } }) => tenant !== holder.tenant && (held.get(tenant) ?? 0) > allowed,
    ({ activeAt }) => now - activeAt >= limits.idleHolderMs,
    ({ holder: { tenant } }) => takesOwn && tenant === holder.tenant,
  ];
  const candidates = demand.others
    .filter(({ lease, bytes }) => bytes > 0 && lease.holder.onRevoked !== undefined)
    .sort((a, b) => b.bytes - a.bytes || a.lease.activeAt - b.lease.activeAt);
  const victims = new Set<Lease>();
  let missing = demand.missing;
  for (const mustYield of reasons) {
    for (const { lease, bytes } of candidates) {
      if (victims.has(lease) || !mustYield(lease)) continue;
      victims.add(lease);
      held.set(lease.holder.tenant, (held.get(lease.holder.tenant) ?? 0) - bytes);
      missing -= bytes;
      if (missing <= 0) return [...victims];
    }
  }
  return null;
}

/**
 * Whether a tenant within its share may go past a pool's limit, because another has borrowed what it cannot give back
 * yet, such as the bodies of requests that are being answered. The total is never overdrawn.
 */
export function mayOverdraw(demand: Demand): boolean {
  const share = demand.size / SHARES_PER_POOL;
  const held = bytesByTenant(demand);
  if (demand.pool === "isolateBytes" || (held.get(demand.lease.holder.tenant) ?? 0) > share) return false;
  return [...held.values()].reduce((borrowed, bytes) => borrowed + Math.max(0, bytes - share), 0) >= demand.missing;
}

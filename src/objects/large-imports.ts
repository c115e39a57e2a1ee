import { Lease } from "../common/ledger.ts";
import { type Limits, limitExceeded } from "../common/limits.ts";
import { sleep } from "../common/timers.ts";

export const LARGE_IMPORT_BYTES = 1024 * 1024;
/** The part of the body that is being read, as bytes and as text. */
const READING_BYTES = 3 * 1024 * 1024;
const WAITING_BYTES = 1024;
/** The imports that it waits for are in other objects, whose promises it may not await. */
const POLL_MS = 50;
/** One that has not asked again for this long is gone. */
const LONGEST_POLL_MS = 2000;

/** In order of arrival. An entry counts only while it has its lease, which the ledger ends if its request is gone. */
const entries = new Set<LargeImport>();

/** How many imports divide `transactionBytes`. */
export function runningLargeImports(): number {
  return [...entries].filter((entry) => entry.isRunning).length;
}

/** A large import's place among the isolate's `largeImports`. */
export class LargeImport {
  readonly #lease: Lease;
  #hasStarted = false;

  constructor(limits: Limits, tenant: string) {
    this.#lease = new Lease(limits, { tenant, spansAwaits: true });
  }

  get isRunning(): boolean {
    return this.#hasStarted && this.#lease.bytes > 0;
  }

  get #isWaiting(): boolean {
    return !this.#hasStarted && this.#lease.bytes > 0 && Date.now() - this.#lease.activeAt < LONGEST_POLL_MS;
  }

  async start(): Promise<void> {
    const { limits } = this.#lease;
    for (const entry of entries) if (entry.#lease.bytes === 0) entries.delete(entry);
    this.#lease.resize(WAITING_BYTES);
    entries.add(this);
    for (let waited = 0; !this.#mayStart(); waited += POLL_MS) {
      if (waited >= limits.writerWaitMs) throw limitExceeded("largeImports", limits);
      await sleep(POLL_MS);
      this.touch();
    }
    this.#lease.resize(READING_BYTES);
    this.#hasStarted = true;
  }

  touch(): void {
    this.#lease.touch();
  }

  end(): void {
    this.#lease.close();
    entries.delete(this);
  }

  /**
   * A tenant may use all the free places, but to another tenant it takes up only one. Of those that wait, the next is
   * from the tenant with the fewest imports, running or waiting.
   */
  #mayStart(): boolean {
    const { holder, limits } = this.#lease;
    const tenantOf = (entry: LargeImport): string | undefined => entry.#lease.holder.tenant;
    const live = [...entries].filter((entry) => entry === this || entry.isRunning || entry.#isWaiting);
    const running = live.filter((entry) => entry.isRunning).map(tenantOf);
    const taken = running.includes(holder.tenant) ? running.length : new Set(running).size;
    if (taken >= limits.largeImports) return false;
    const byTenant = Map.groupBy(live, tenantOf);
    const rankOf = (entry: LargeImport): number =>
      (running.includes(tenantOf(entry)) ? live.length : 0) + (byTenant.get(tenantOf(entry))?.length ?? 0);
    return live.filter((entry) => !entry.isRunning).sort((a, b) => rankOf(a) - rankOf(b))[0] === this;
  }
}

import { GqlError } from "../common/errors.ts";
import type { GraphStore } from "../storage/index.ts";
import type { Env } from "./env.ts";
import { attemptIn } from "./restore-attempt.ts";
import { callTenant, type GraphAddress } from "./rpc.ts";
import type { SizeGuard } from "./size-guard.ts";
import type { Applicant, KeyedCommand } from "./tenant-rpc.ts";

/** Stands for the incarnation of a graph that is too damaged to tell it. */
const DAMAGED = "damaged";

/** Creates and drops an object's graph, and keeps its tenant's list right. The caller holds the writer's turn. */
export class Lifecycle {
  /** The store that a restore is writing to now. */
  stagedStore: GraphStore | null = null;
  readonly #ctx: DurableObjectState;
  readonly #env: Env;
  readonly #store: GraphStore;
  readonly #sizeGuard: SizeGuard;

  constructor(ctx: DurableObjectState, env: Env, store: GraphStore, sizeGuard: SizeGuard) {
    this.#ctx = ctx;
    this.#env = env;
    this.#store = store;
    this.#sizeGuard = sizeGuard;
  }

  /** This and `drop` give whether they changed anything, or whether the first attempt with their key did. */
  async create(address: GraphAddress, key: string | undefined): Promise<boolean> {
    const found = await this.#once(address, key, "create", async () => {
      if (!this.#store.exists) await this.creating(address, () => this.#store.create(address.graph));
    });
    return found === null;
  }

  async drop({ tenant, graph }: GraphAddress, key: string | undefined): Promise<boolean> {
    const address = { tenant, graph: this.#store.name ?? graph };
    const wasStaged = this.isStaged;
    const found = await this.#once(address, key, "drop", async () => {
      if (this.#store.hasRemains || wasStaged) await this.whileUnsettled(address, () => this.erase());
    });
    return found !== null || (wasStaged && !this.isStaged);
  }

  /** Whether storage holds the pages of a restore or a copy that has not finished. */
  get isStaged(): boolean {
    return attemptIn(this.#ctx.storage.kv) !== undefined;
  }

  /** Runs work that may bring the graph into being. A restore keeps the name for as long as its parts keep coming. */
  creating<Result>(address: GraphAddress, work: () => Result | Promise<Result>): Promise<Result> {
    const attempt = attemptIn(this.#ctx.storage.kv);
    if (attempt !== undefined && attempt.parts > 0 && attempt.expiresAt > Date.now()) {
      throw new GqlError("constraint_violation", `A graph named ${address.graph} is being restored`, {
        hint: "Wait for that to end, or drop the graph to cancel it.",
      });
    }
    return this.admitted(address, async () => {
      if (attempt !== undefined) await this.erase();
      return work();
    });
  }

  /** Runs the work if the tenant may have this graph. */
  admitted<Result>(address: GraphAddress, work: () => Promise<Result>): Promise<Result> {
    return this.whileUnsettled(address, work, { tenant: address.tenant, generation: address.generation });
  }

  /** The tenant's list is marked first. Whatever then fails, listing asks this object, and so is right. */
  async whileUnsettled<Result>(
    address: GraphAddress,
    change: () => Result | Promise<Result>,
    applicant?: Applicant,
  ): Promise<Result> {
    await this.unsettle(address, applicant);
    try {
      return await change();
    } finally {
      const { hasRemains } = this.#store;
      this.#sizeGuard.adopt(undefined, hasRemains);
      const listing = hasRemains ? "listed" : this.isStaged ? "unsettled" : "unlisted";
      await callTenant(this.#env, address.tenant, (list) => list.setListing(address.graph, listing)).catch(() => {});
    }
  }

  async unsettle({ tenant, graph }: GraphAddress, applicant?: Applicant): Promise<void> {
    const quota = await callTenant(this.#env, tenant, (list) => list.setListing(graph, "unsettled", applicant));
    this.#sizeGuard.adopt(quota, false);
  }

  /** A restore that stalls for long loses the writer's turn. Its store must not write over what comes after it. */
  stage(store: GraphStore | null): void {
    this.stagedStore?.forget();
    this.stagedStore = store;
  }

  /** Nothing else runs between the two steps, so no reader finds the cache without its storage. */
  async erase(): Promise<void> {
    await this.#ctx.blockConcurrencyWhile(async () => {
      this.stage(null);
      await this.#ctx.storage.deleteAll();
      this.#store.forget();
    });
  }

  /** Makes the tenant of a graph that is recovered, or from the first release, known to the directory. */
  async announceTenant(): Promise<void> {
    const tenant = this.#ctx.id.name?.split("/")[0];
    if (tenant !== undefined) await callTenant(this.#env, tenant, (list) => list.announce(tenant)).catch(() => {});
  }

  /**
   * Runs a command once for its key, and gives the incarnation that the first attempt found. That is recorded first,
   * so a retry finishes an attempt that died, but never touches a graph that has been made since.
   */
  async #once(
    { tenant, graph }: GraphAddress,
    key: string | undefined,
    command: KeyedCommand["command"],
    run: () => Promise<void>,
  ): Promise<string | null> {
    const found = this.#incarnation();
    if (key === undefined) return run().then(() => found);
    const keyed = { graph, key, command };
    const first = await callTenant(this.#env, tenant, (list) => list.recordCommand(keyed, { found, isDone: false }));
    if (first.isDone || first.found !== found) return first.found;
    await run();
    await callTenant(this.#env, tenant, (list) => list.recordCommand(keyed, { found, isDone: true }));
    return found;
  }

  #incarnation(): string | null {
    if (!this.#store.hasRemains) return null;
    return this.#store.name === null ? DAMAGED : this.#store.version.incarnation;
  }
}

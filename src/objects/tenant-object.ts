import { DurableObject } from "cloudflare:workers";
import { GqlError } from "../common/errors.ts";
import { asOutcome, type Failure } from "../protocol/failure.ts";
import { newCounters } from "../storage/index.ts";
import type { Env } from "./env.ts";
import { GraphList } from "./graph-list.ts";
import { pageOf } from "./key-pages.ts";
import { Receipt } from "./receipts.ts";
import { callDirectory } from "./rpc.ts";
import type {
  Applicant,
  CommandRecord,
  GraphSize,
  KeyedCommand,
  Listing,
  Page,
  Quota,
  SizeQuota,
  TenantRpc,
  TokenRecord,
} from "./tenant-rpc.ts";
import { TokenRegister } from "./token-register.ts";

const QUOTA_KEY = "quota";
const ENROLLED_KEY = "enrolled";
const DIRECTORY_PREFIX = "tenant/";
const TENANTS_PER_PAGE = 1000;

interface StoredQuota {
  readonly revision: number;
  readonly quota: Quota;
}

/**
 * A tenant's graphs, tokens and quota. No query waits on it. One more object of this class is the directory, which
 * lists the tenants and holds nothing else.
 */
export class TenantObject extends DurableObject<Env> implements TenantRpc {
  readonly #kv = this.ctx.storage.kv;
  readonly #graphs = new GraphList(this.#kv, this.env);
  readonly #tokens = new TokenRegister(this.#kv);

  setListing(graph: string, listing: Listing, applicant?: Applicant): Promise<SizeQuota | undefined | Failure> {
    return asOutcome(async () => {
      if (applicant === undefined) {
        this.#graphs.set(graph, listing);
        return this.#sizeQuota;
      }
      // A Worker may go on trusting a removed tenant's token for a while, but not so far as to bring the tenant back.
      if (this.#hasEnded(applicant)) throw new GqlError("unauthorized", "The token has been revoked");
      await this.#graphs.admit({ tenant: applicant.tenant, graph }, this.#stored.quota.graphs);
      await this.#enrol(applicant.tenant);
      return this.#sizeQuota;
    });
  }

  listGraphs(tenant: string): Promise<string[] | Failure> {
    return asOutcome(async () => {
      await this.announce(tenant);
      return this.#graphs.names(tenant);
    });
  }

  /** A drop empties its graph's storage, so the receipts of creations and drops are kept here. */
  recordCommand({ graph, key, command }: KeyedCommand, record: CommandRecord): Promise<CommandRecord | Failure> {
    return asOutcome(() => {
      const receipt = new Receipt(this.#kv, graph, `${graph.toLowerCase()}/${key}`, command);
      const earlier = record.isDone ? undefined : receipt.earlierReply();
      return JSON.parse((earlier ?? receipt.file(newCounters(), () => JSON.stringify(record))) as string);
    });
  }

  recordToken(tenant: string, token: TokenRecord): Promise<number | Failure> {
    return asOutcome(async () => {
      await this.#enrol(tenant);
      this.#tokens.record(token);
      return this.#tokens.generation;
    });
  }

  async listTokens(after?: string): Promise<Page<TokenRecord>> {
    return this.#tokens.list(after);
  }

  async revokeToken(id: string, forgetAfter: number): Promise<void> {
    this.#tokens.revoke(id, forgetAfter);
  }

  async isRevoked(id: string, holder?: Applicant): Promise<boolean> {
    if (this.#tokens.isRevoked(id) || this.#hasEnded({ generation: holder?.generation ?? 0 })) return true;
    if (holder !== undefined) await this.announce(holder.tenant);
    return false;
  }

  /** The first release kept no directory, so its tenants join as they are used. A failure is left to the next time. */
  async announce(tenant: string): Promise<void> {
    if (!this.#graphs.isEmpty) await this.#enrol(tenant).catch(() => {});
  }

  async quota(): Promise<Quota> {
    return this.#stored.quota;
  }

  setQuota(tenant: string, quota: Quota): Promise<undefined | Failure> {
    return asOutcome(async () => {
      await this.#enrol(tenant);
      this.#storeQuota(quota);
      return undefined;
    });
  }

  measureGraphs(tenant: string, after?: string): Promise<Page<GraphSize> | Failure> {
    return asOutcome(async () => {
      await this.announce(tenant);
      const { items, next } = await this.#graphs.callEach(tenant, after, (graph, address) => graph.measure(address));
      return { items: items.filter((size) => size !== null), next };
    });
  }

  spreadQuota(tenant: string, after?: string): Promise<Page<void> | Failure> {
    return asOutcome(() => this.#graphs.callEach(tenant, after, (graph) => graph.adoptQuota(this.#sizeQuota)));
  }

  dropGraphs(tenant: string): Promise<string[] | Failure> {
    return asOutcome(() => this.#graphs.dropSome(tenant));
  }

  async endTokens(): Promise<number> {
    return this.#tokens.endAll();
  }

  finishRemoval(tenant: string): Promise<boolean | Failure> {
    return asOutcome(async () => {
      if (!this.#tokens.clearSome() || !this.#graphs.isEmpty) return false;
      if (this.#stored.revision > 0) this.#storeQuota({});
      this.#kv.delete(ENROLLED_KEY);
      await this.#tellDirectory(tenant, false);
      return true;
    });
  }

  async setInDirectory(tenant: string, isListed: boolean): Promise<void> {
    if (isListed) this.#kv.put(DIRECTORY_PREFIX + tenant, true);
    else this.#kv.delete(DIRECTORY_PREFIX + tenant);
  }

  async listTenants(after?: string): Promise<Page<string>> {
    const { items, next } = pageOf(this.#kv, DIRECTORY_PREFIX, after, TENANTS_PER_PAGE);
    return { items: items.map(([name]) => name), next };
  }

  get #stored(): StoredQuota {
    return this.#kv.get<StoredQuota>(QUOTA_KEY) ?? { revision: 0, quota: {} };
  }

  get #sizeQuota(): SizeQuota {
    const { revision, quota } = this.#stored;
    return { revision, bytes: quota.graphBytes ?? null };
  }

  #storeQuota(quota: Quota): void {
    this.#kv.put<StoredQuota>(QUOTA_KEY, { revision: this.#stored.revision + 1, quota });
  }

  #hasEnded({ generation }: Pick<Applicant, "generation">): boolean {
    return generation !== undefined && generation < this.#tokens.generation;
  }

  async #enrol(tenant: string): Promise<void> {
    if (this.#kv.get(ENROLLED_KEY) !== undefined) return;
    await this.#tellDirectory(tenant, true);
    this.#kv.put(ENROLLED_KEY, true);
  }

  /** Nothing else runs meanwhile, so the directory hears of a tenant's comings and goings in their order. */
  async #tellDirectory(tenant: string, isListed: boolean): Promise<void> {
    const tell = (): Promise<void> => callDirectory(this.env, (list) => list.setInDirectory(tenant, isListed));
    // An error inside the block would reset this object.
    const [outcome] = await this.ctx.blockConcurrencyWhile(() => Promise.allSettled([tell()]));
    if (outcome.status === "rejected") throw outcome.reason;
  }
}

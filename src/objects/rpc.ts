import { GqlError } from "../common/errors.ts";
import { type Failure, unwrap } from "../protocol/failure.ts";
import type { ReplyBody } from "../protocol/formats.ts";
import type { Call } from "../protocol/statements.ts";
import type { GraphSummary, ImportMode, IntegrityReport, PageImage, ReplicaUpdate, Version } from "../storage/index.ts";
import type { Env } from "./env.ts";

/** During a deploy a new Worker may call an old object, so these shapes only ever gain optional fields. */

export interface GraphAddress {
  readonly tenant: string;
  /** As the caller spelled it. */
  readonly graph: string;
}

export interface ImportRequest extends GraphAddress {
  readonly contentType: string;
  readonly mode: ImportMode;
  readonly options: readonly (readonly [string, string])[];
  readonly idempotencyKey?: string;
}

export interface GraphDetails extends GraphSummary {
  readonly sizeBytes: number;
  readonly openStreams: number;
  readonly bookmark: string;
}

export interface PulledPages {
  readonly update: ReplicaUpdate;
  readonly pages: readonly PageImage[];
  readonly storageReads: number;
}

type Outcome<Result> = Promise<Result | Failure>;

export interface GraphRpc {
  run(call: Call): Outcome<ReplyBody | ReadableStream<Uint8Array>>;
  /** Each gives whether it changed anything. */
  create(address: GraphAddress): Outcome<boolean>;
  drop(address: GraphAddress): Outcome<boolean>;
  exists(): Outcome<boolean>;
  describe(): Outcome<GraphDetails>;
  importElements(request: ImportRequest, body: ReadableStream<Uint8Array> | null): Outcome<ReplyBody>;
  exportElements(): Outcome<ReadableStream<Uint8Array>>;
  checkIntegrity(): Outcome<IntegrityReport & { readonly cacheBytes: number }>;
  pull(known: Version | null, keys: readonly number[], maxBytes: number): Outcome<PulledPages>;
}

/** `unsettled`: the graph is being created or dropped, or was when something failed. Only it knows which came about. */
export type Listing = "listed" | "unsettled" | "unlisted";

export interface TenantRpc {
  setListing(graph: string, listing: Listing): Outcome<void>;
  listGraphs(tenant: string): Outcome<string[]>;
  revokeToken(id: string, forgetAfter: number): Outcome<void>;
  isRevoked(id: string): Outcome<boolean>;
}

/** Neither name can hold a slash, so no two addresses share an object. */
export function objectName({ tenant, graph }: GraphAddress): string {
  return `${tenant}/${graph.toLowerCase()}`;
}

/** `repeatable`: running it twice does no more than running it once. */
export function callGraph<Result>(
  env: Env,
  address: GraphAddress,
  repeatable: boolean,
  invoke: (graph: GraphRpc) => Outcome<Result>,
): Promise<Result> {
  return callObject(env.GRAPHS, objectName(address), repeatable, invoke);
}

export function callTenant<Result>(
  env: Env,
  tenant: string,
  invoke: (tenant: TenantRpc) => Outcome<Result>,
): Promise<Result> {
  return callObject(env.TENANTS, tenant, true, invoke);
}

const ATTEMPTS = 3;
const FIRST_BACKOFF_MS = 50;

interface StubError {
  readonly retryable?: boolean;
  readonly overloaded?: boolean;
  readonly durableObjectReset?: boolean;
}

async function callObject<Rpc, Result>(
  namespace: DurableObjectNamespace,
  name: string,
  repeatable: boolean,
  invoke: (object: Rpc) => Outcome<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      // An error can leave a stub broken, so each attempt has its own.
      return unwrap(await invoke(namespace.get(namespace.idFromName(name)) as unknown as Rpc));
    } catch (error) {
      const { retryable, overloaded, durableObjectReset } = (error ?? {}) as StubError;
      if (overloaded) throw new GqlError("unavailable", "The graph has more requests than it can take");
      if (!retryable && !durableObjectReset) throw error;
      if (!retryable || !repeatable || attempt === ATTEMPTS) {
        const hint = repeatable ? undefined : "A write may have been applied. Send an Idempotency-Key to retry safely.";
        throw new GqlError("unavailable", "The graph's object could not be reached", { hint });
      }
      await new Promise((resume) => setTimeout(resume, FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (1 + Math.random())));
    }
  }
}
